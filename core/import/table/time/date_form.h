#pragma once

// The ways in which a written date can be read.

#include "core/import/table/time/stamp.h"

namespace lucilia {

/// What the fields of a date mean, in the order of the answers to `Topic::Dates`.
enum class DateForm : std::uint8_t {
    YearMonthDay,
    DayMonthYear,
    MonthDayYear,
    DayMonth,
    MonthDay,
    YearMonth,
    MonthYear,
    Week,
    Quarter,
    DayOfYear,
    Season, ///< such as 2019/20
    HourMinute,
    MinuteSecond,
    Unix,
    Number
};

QString wordOf(DateForm form);

/// The date that a `Stamp` gives when it is read in one form.
struct DateParts {
    std::optional<int> year = {};
    bool lacksCentury = false;
    int month = 1;
    int day = 1;
    int week = 0;
    int daysOn = 0; ///< days after that day, or after the start of that week
    double seconds = 0;
};

/// Reads a stamp in one form, if that fits. `month` is the number of the month that it names.
std::optional<DateParts> partsOf(const Stamp& stamp, int month, DateForm form);

} // namespace lucilia
