#include "core/import/table/time/date_reading.h"

#include "core/import/table/time/weeks.h"

#include <QLocale>

#include <cmath>

namespace lucilia {
namespace {

using enum DateForm;

/// Dates without a year are put into one of these.
constexpr int commonYear = 2001;
constexpr int leapYear = 2000;

double secondsAt(QDate date)
{
    return date.isValid() ? secondsPerDay * static_cast<double>(date.toJulianDay()) : NAN;
}

/// Years of two digits get the centuries that bring them closest together, and the last of them
/// lies between 1950 and 2049.
void addCenturies(std::vector<std::optional<DateParts>>& parts)
{
    std::set<int> years;
    for (const std::optional<DateParts>& each : parts) {
        if (each && each->lacksCentury) {
            years.insert(each->year.value_or(0));
        }
    }
    int last = 0;
    int widest = 0;
    for (auto year = years.begin(); year != years.end(); ++year) {
        const int next = std::next(year) == years.end() ? *years.begin() + 100 : *std::next(year);
        last = next - *year >= widest ? *year : last;
        widest = std::max(widest, next - *year);
    }
    for (std::optional<DateParts>& each : parts) {
        if (each && each->lacksCentury) {
            each->year = *each->year + (last < 50 ? 2000 : 1900) - (each->year > last ? 100 : 0);
        }
    }
}

} // namespace

QDate dateAt(double seconds)
{
    constexpr double lastDay = 1e8;
    const double day = std::floor(seconds / secondsPerDay);
    return std::abs(day) < lastDay ? QDate::fromJulianDay(static_cast<qint64>(day)) : QDate();
}

QString isoText(double seconds)
{
    const double ofDay = seconds - secondsAt(dateAt(seconds));
    const QTime time = QTime(0, 0).addMSecs(static_cast<int>(std::lround(1000 * ofDay)));
    return dateAt(seconds).toString(Qt::ISODate) + time.toString(ofDay == 0        ? ""
                                                                 : time.msec() > 0 ? " hh:mm:ss.zzz"
                                                                 : time.second() > 0 ? " hh:mm:ss"
                                                                                     : " hh:mm");
}

double monthsAt(double seconds)
{
    const QDate date = dateAt(seconds);
    const double since = seconds - secondsAt(QDate(date.year(), date.month(), 1));
    return (12 * date.year()) + date.month() - 1 + (since / secondsPerDay / date.daysInMonth());
}

bool isOneOf(DateForm form, std::initializer_list<DateForm> forms)
{
    return std::ranges::find(forms, form) != forms.end();
}

DateReading::DateReading(DateForm own, std::vector<std::optional<DateParts>> ofCells)
    : form(own)
    , parts(std::move(ofCells))
{
    addCenturies(parts);
    const bool hasLeapDay = std::ranges::any_of(
        parts, [](const auto& each) { return each && each->month == 2 && each->day == 29; });
    place(hasLeapDay ? leapYear : commonYear);
}

DateReading::DateReading(DateForm own, const QStringList& cells) : form(own)
{
    // As seconds, a greater value would lie beyond the year 5000, so it counts milliseconds.
    constexpr double latest = 1e11;
    for (const QString& cell : cells) {
        double value = Numeral(cell).value();
        if (form == Unix) {
            value /= value > latest ? 1000 : 1;
            value = value >= 0 && value <= latest ? secondsAt(QDate(1970, 1, 1)) + value : NAN;
        }
        seconds.push_back(value);
    }
}

void DateReading::place(int unwritten)
{
    year = unwritten;
    seconds.clear();
    for (const std::optional<DateParts>& each : parts) {
        if (!each || isOneOf(form, {HourMinute, MinuteSecond})) {
            seconds.push_back(each ? each->seconds : NAN);
            continue;
        }
        const int own = each->year.value_or(year);
        const QDate date = (form == Week ? QDate::fromJulianDay(firstWeek(own))
                                         : QDate(own, each->month, each->day))
                               .addDays((form == Week ? 7 * (each->week - 1) : 0) + each->daysOn);
        seconds.push_back(secondsAt(date) + each->seconds);
    }
}

void DateReading::settleFebruary(const QString& name, Inquiry& inquiry)
{
    // Counts how often each step between rows occurs, if the dates lie in a given year.
    const auto stepsIn = [&](int unwritten) {
        place(unwritten);
        std::map<double, int> steps;
        for (std::size_t i = 1; i < seconds.size(); ++i) {
            if (const double step = seconds[i] - seconds[i - 1]; !std::isnan(step)) {
                ++steps[std::remainder(step, secondsPerDay * QDate(year, 1, 1).daysInYear())];
            }
        }
        return steps;
    };
    if (year == leapYear) {
        return;
    }
    const std::map<double, int> leap = stepsIn(leapYear);
    const std::map<double, int> common = stepsIn(commonYear);
    if (leap == common) {
        return;
    }
    const bool isShown =
        leap.size() != common.size() && 2 * std::min(leap.size(), common.size()) < seconds.size();
    const QString days =
        inquiry.settle({Topic::February,
                        {{"28", "28 days"}, {"29", "29 days, as in a leap year"}},
                        !isShown                      ? ""
                        : leap.size() < common.size() ? "29"
                                                      : "28",
                        name + " has no years, and its steps do not show how long February is"});
    inquiry.note(Note::Kind::Assumption,
                 name + " has no years, and February is taken to have " + days + " days");
    place(days == "29" ? leapYear : commonYear);
}

qsizetype DateReading::failures() const
{
    return std::ranges::count_if(seconds, [](double each) { return std::isnan(each); });
}

double DateReading::span() const
{
    double first = NAN;
    double last = NAN;
    for (const double each : seconds) {
        first = std::fmin(first, each);
        last = std::fmax(last, each);
    }
    return last - first;
}

QString DateReading::meaningOf(const QString& cell, int row) const
{
    const DateParts own = parts.empty() ? DateParts() : parts[row].value_or(DateParts());
    const QString ofYear = QString::number(own.year.value_or(0));
    const auto as = [&](const char* format) {
        return quoted(cell) + " is " + QLocale::c().toString(dateAt(seconds[row]), format);
    };
    switch (form) {
    case DayMonth:
    case MonthDay:
        return as("d MMMM");
    case YearMonth:
    case MonthYear:
        return as(own.year ? "MMMM yyyy" : "MMMM");
    case Week:
        return quoted(cell) + " is week " + QString::number(own.week) + " of " + ofYear;
    case Quarter:
        return quoted(cell) + " is quarter " + QString::number((own.month + 2) / 3) + " of " +
               ofYear;
    case Season:
        return quoted(cell) + " is the season that starts in " + ofYear;
    case HourMinute:
        return quoted(cell) + " has hours and minutes";
    case MinuteSecond:
        return quoted(cell) + " has minutes and seconds";
    case Number:
        return quoted(cell) + " is a plain number";
    default:
        return as("d MMMM yyyy");
    }
}

std::vector<int> mendYears(std::vector<std::optional<DateParts>>& parts)
{
    std::vector<int> moved;
    const auto move = [&](std::size_t row, std::optional<int> year) {
        if (std::exchange(parts[row]->year, year) != year) {
            moved.push_back(static_cast<int>(row));
        }
    };
    for (std::size_t i = 1; i + 1 < parts.size(); ++i) {
        const auto& [before, own, after] = std::tie(parts[i - 1], parts[i], parts[i + 1]);
        if (before && own && after && after->year == before->year.value_or(0) + 1 &&
            before->week >= 51 && after->week <= 2) {
            move(i, own->week >= 52 ? before->year : own->week == 1 ? after->year : own->year);
        }
    }
    // The first and the latest row of a season, as they are written.
    DateParts first;
    DateParts last;
    bool isPastNewYear = false;
    const auto placeOf = [](const DateParts& each) { return std::max(each.week, each.month); };
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (!parts[i]) {
            continue;
        }
        const DateParts own = *parts[i];
        first = own.year == first.year ? first : own;
        const bool turns = placeOf(own) == 1 && placeOf(last) >= (own.week > 0 ? 52 : 12);
        isPastNewYear = (isPastNewYear || turns) && placeOf(own) < placeOf(first);
        move(i, own.year.value_or(0) + (isPastNewYear ? 1 : 0));
        last = own;
    }
    return moved;
}

} // namespace lucilia
