#pragma once

// A column of dates → times. Every form that the cells might have is tried. Those that a cell
// contradicts or that put ordered rows out of order are dropped, and if several remain, it asks.

#include "core/import/table/column.h"
#include "core/import/table/time/date_reading.h"

namespace lucilia {

struct ColumnTimes {
    enum class Kind : std::uint8_t {
        Count,    ///< numbers, in `unit` if that is known
        Clock,    ///< seconds
        Yearless, ///< seconds, as for `Calendar`, in a year that stands for any
        Calendar  ///< seconds since the start of Julian day 0
    };

    std::vector<double> values; ///< for each chosen row; NaN where it has none
    Kind kind = Kind::Count;
    /// Of a count. For the others it is the step of their form: days, weeks, months or years.
    std::optional<TimeUnit> unit = {};
    double period = 0; ///< after which the values begin again, if they must
};

/// None if the cells are plain numbers. `form` is given where the column was joined from several.
std::optional<ColumnTimes> datesOf(const TableColumn& column, CellKind kind,
                                   std::optional<DateForm> form, Inquiry& inquiry);

} // namespace lucilia
