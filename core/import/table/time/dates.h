#pragma once

// Reads a column of dates as times. Every form that the cells might have is tried. Forms that a
// cell contradicts, or that put the rows out of order, are dropped. If several remain, it asks.

#include "core/import/table/column.h"
#include "core/import/table/time/date_reading.h"

namespace lucilia {

struct ColumnTimes {
    enum class Kind : std::uint8_t {
        Count,    ///< numbers, in `unit` if that is known
        Clock,    ///< seconds
        Yearless, ///< seconds, as for `Calendar`, in a stand-in year
        Calendar  ///< seconds since the start of Julian day 0
    };

    std::vector<double> values; ///< for each chosen row; NaN where it has none
    Kind kind = Kind::Count;
    /// The unit of a count. For dates it is the step of their form: days, weeks, months or years.
    std::optional<TimeUnit> unit = {};
    double period = 0; ///< the values start again after this, as a clock's do; 0 if they do not
};

/// Reads a column as dates. None if the cells are plain numbers. `form` is given if the column was
/// joined from several.
std::optional<ColumnTimes> datesOf(const TableColumn& column, CellKind kind,
                                   std::optional<DateForm> form, Inquiry& inquiry);

} // namespace lucilia
