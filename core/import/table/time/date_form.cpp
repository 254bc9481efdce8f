#include "core/import/table/time/date_form.h"

#include "core/import/table/inquiry.h"

#include <numeric>

namespace lucilia {
namespace {

using Field = Stamp::Field;

/// Cuts a number such as 20240228 into fields with the given counts of digits.
std::optional<Stamp> cut(Stamp stamp, std::initializer_list<int> digits)
{
    Field whole = stamp.fields[0];
    // A spreadsheet drops the zero of 04032020.
    const int missing = std::accumulate(digits.begin(), digits.end(), 0) - whole.digits;
    if (missing != 0 && (missing != 1 || *digits.begin() != 2 || digits.size() != 3)) {
        return std::nullopt;
    }
    stamp.count = static_cast<int>(digits.size());
    for (int i = stamp.count - 1; i >= 0; --i) {
        const int own = digits.begin()[i];
        const qint64 size = own == 4 ? 10'000 : own == 3 ? 1000 : own == 2 ? 100 : 10;
        stamp.fields.at(i) = {whole.value % size, own};
        whole.value /= size;
    }
    return stamp;
}

std::optional<Stamp> cutFor(const Stamp& stamp, DateForm form)
{
    using enum DateForm;
    const bool isLong = stamp.fields[0].digits > 6;
    switch (form) {
    case YearMonthDay:
        return cut(stamp, {isLong ? 4 : 2, 2, 2});
    case DayMonthYear:
    case MonthDayYear:
        return cut(stamp, {2, 2, isLong ? 4 : 2});
    case Week:
        // Week 1 is 20201 where the year and the week were pasted together.
        return cut(stamp,
                   {stamp.fields[0].digits == 4 ? 2 : 4, stamp.fields[0].digits == 5 ? 1 : 2});
    case YearMonth:
    case Season:
        return cut(stamp, {4, 2});
    case Quarter:
        return cut(stamp, {4, 1});
    case DayOfYear:
        return cut(stamp, {4, 3});
    default:
        return std::nullopt;
    }
}

/// The role of each field, as a letter: year (y), month (m), day (d), week (w), quarter (q), day of
/// the year (j), day of the week (u), or the next year (n).
std::string_view rolesIn(const Stamp& stamp, DateForm form)
{
    using enum DateForm;
    const auto isLongYear = [&](int i) { return stamp.fields.at(i).digits == 4; };
    const auto isNamed = [&](int i) { return stamp.fields.at(i).digits == 0; };
    switch (form) {
    case YearMonthDay:
    case DayMonthYear:
    case MonthDayYear:
        // A date that shows its own order is read in that order, whatever the form.
        return isLongYear(0)                            ? "ymd"
               : isNamed(0)                             ? "mdy"
               : form == YearMonthDay && !isLongYear(2) ? "ymd"
               : isNamed(1) || form == DayMonthYear     ? "dmy"
               : form == MonthDayYear                   ? "mdy"
                                                        : "";
    case DayMonth:
        return "dm";
    case MonthDay:
        return "md";
    case YearMonth:
        return "ym";
    case MonthYear:
        return stamp.count == 1 && isNamed(0) ? "m" : "my";
    case Week:
        return stamp.count == 3 && stamp.mark == TimePart::Week ? "ywu"
               : isLongYear(1)                                  ? "wy"
                                                                : "yw";
    case Quarter:
        return stamp.fields[0].digits == 1 ? "qy" : "yq";
    case DayOfYear:
        return "yj";
    case Season:
        return "yn";
    default:
        return "";
    }
}

bool fitsMark(const Stamp& stamp, DateForm form)
{
    switch (stamp.mark) {
    case TimePart::Week:
        return form == DateForm::Week;
    case TimePart::Quarter:
        return form == DateForm::Quarter;
    case TimePart::DayOfYear:
        return form == DateForm::DayOfYear;
    case TimePart::Month:
        return form == DateForm::YearMonth || form == DateForm::MonthYear;
    default:
        return true;
    }
}

bool takeField(char role, Field field, int month, DateParts& parts)
{
    const auto value = static_cast<int>(field.digits == 0 ? month : field.value);
    const auto isUpTo = [&](int most) { return value >= 1 && value <= most && field.digits <= 2; };
    if (field.digits > 4 || (field.digits == 0 && role != 'm')) {
        return false;
    }
    switch (role) {
    case 'y':
        parts.year = value;
        parts.lacksCentury = field.digits == 2;
        return field.digits == 2 || (field.digits == 4 && value > 0);
    case 'm':
        parts.month = value;
        return isUpTo(12);
    case 'd':
        parts.day = value;
        return isUpTo(31);
    case 'w':
        parts.week = value;
        return value <= 53 && field.digits <= 2;
    case 'q':
        parts.month = (3 * value) - 2;
        return isUpTo(4);
    case 'j':
    case 'u':
        parts.daysOn = value - 1;
        return value >= 1 && value <= (role == 'j' ? 366 : 7);
    default:
        return value == (parts.year.value_or(0) + 1) % (field.digits == 4 ? 10'000 : 100);
    }
}

} // namespace

QString wordOf(DateForm form)
{
    static const QStringList words = QString(nameOf(Topic::Dates).answers).split('|');
    return words.at(static_cast<int>(form));
}

std::optional<DateParts> partsOf(const Stamp& stamp, int month, DateForm form)
{
    DateParts parts{.seconds = stamp.clock.value_or(0)};
    if (form == DateForm::HourMinute || form == DateForm::MinuteSecond) {
        parts.seconds /= form == DateForm::MinuteSecond && !stamp.hasSeconds ? 60 : 1;
        return stamp.count == 0 ? std::optional(parts) : std::nullopt;
    }
    if (stamp.count == 1 && stamp.fields[0].digits >= 4) {
        const std::optional<Stamp> fields = cutFor(stamp, form);
        return fields ? partsOf(*fields, month, form) : std::nullopt;
    }
    const std::string_view roles = rolesIn(stamp, form);
    if (roles.empty() || std::ssize(roles) != stamp.count || !fitsMark(stamp, form)) {
        return std::nullopt;
    }
    for (std::size_t i = 0; i < roles.size(); ++i) {
        if (!takeField(roles[i], stamp.fields.at(i), month, parts)) {
            return std::nullopt;
        }
    }
    return parts;
}

} // namespace lucilia
