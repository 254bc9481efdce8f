#pragma once

// Reads one column as times, whether it has plain numbers, numbers with units, or dates.

#include "core/import/table/time/dates.h"

namespace lucilia {

/// `form` is given if the column was joined from several, such as a year and a week.
ColumnTimes timesIn(const TableColumn& column, CellKind kind, std::optional<DateForm> form,
                    Inquiry& inquiry);

/// Converts a logger's 830 for half past eight into seconds. NaN if it is not a time of day.
double secondsOnClock(double number);

} // namespace lucilia
