#pragma once

#include "core/import/table/time/dates.h"

namespace lucilia {

/// Makes times go on where a clock passes midnight, or a count of weeks, months or days passes New
/// Year. Asks where the rows could as well be replicates, or out of order.
void carryOverRestarts(ColumnTimes& times, const TableColumn& column, Inquiry& inquiry);

} // namespace lucilia
