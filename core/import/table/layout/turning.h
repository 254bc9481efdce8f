#pragma once

// Tables whose time runs from left to right.

#include "core/import/table/data_table.h"

namespace lucilia {

/// Gives a table a row for each time, if it has a column for each time or for each month of the
/// year. `headingRow` is the line of its headings, or 0. A column that is `wanted` for the time
/// settles a doubt.
void turn(DataTable& table, int headingRow, const QString& wanted, Inquiry& inquiry);

} // namespace lucilia
