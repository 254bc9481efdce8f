#pragma once

// The ways in which a date that is written can be read.

#include "core/import/table/time/stamp.h"

namespace lucilia {

/// In the order of the answers to `Topic::Dates`.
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

/// What a stamp says in one form.
struct DateParts {
    std::optional<int> year = {};
    bool lacksCentury = false;
    int month = 1;
    int day = 1;
    int week = 0;
    int daysOn = 0; ///< from that day, or from the start of that week
    double seconds = 0;
};

/// `month` is the number of the stamp's named month. None if the form does not fit.
std::optional<DateParts> partsOf(const Stamp& stamp, int month, DateForm form);

} // namespace lucilia
