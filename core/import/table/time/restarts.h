#pragma once

#include "core/import/table/time/dates.h"

namespace lucilia {

/// Keeps times rising where a clock passes midnight, or a count of weeks, months or days passes New
/// Year. It asks where the rows could as well be replicates, or out of order.
void carryOverRestarts(ColumnTimes& times, const TableColumn& column, Inquiry& inquiry);

} // namespace lucilia
