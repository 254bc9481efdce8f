#pragma once

// One column → times, whether it has plain numbers, numbers with their units, or dates.

#include "core/import/table/time/dates.h"

namespace lucilia {

/// `form` is given where the column was joined from several.
ColumnTimes timesIn(const TableColumn& column, CellKind kind, std::optional<DateForm> form,
                    Inquiry& inquiry);

/// Loggers write 830 for half past eight. NaN if it is no time of the day.
double secondsOnClock(double number);

} // namespace lucilia
