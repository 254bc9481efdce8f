#pragma once

// Reshapes tables whose time runs from left to right.

#include "core/import/table/data_table.h"

namespace lucilia {

/// Gives a table a row for each time, if it has a column for each time, month or year. `headingRow`
/// is the line of its headings, or 0. `wanted` is the heading that the user gave for the time, if
/// any, and settles a doubtful layout.
void turn(DataTable& table, int headingRow, const QString& wanted, Inquiry& inquiry);

} // namespace lucilia
