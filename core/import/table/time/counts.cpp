#include "core/import/table/time/counts.h"

#include "core/import/table/decimal_mark.h"

#include <QRegularExpression>

#include <cmath>

namespace lucilia {
namespace {

/// Reads times that are plain numbers, or that have a unit, as in 36 h and day 3.
ColumnTimes countsOf(const TableColumn& column, CellKind kind, Inquiry& inquiry)
{
    static const QRegularExpression mark(R"((?:\*|\(\D+\))$)");
    static const QRegularExpression start("(?i)^(?:baseline|pre[- ]?dose)$");
    const TimeHeading heading(column.heading);
    ColumnTimes times{
        {}, ColumnTimes::Kind::Count, heading.isPlain() ? unitOf(heading.part) : std::nullopt};
    std::optional<bool> hasComma;
    bool hasOwnUnit = false;
    double last = NAN;
    // In Day-1, Day-2 the dash is a hyphen, not a minus.
    bool isHyphenated = kind == CellKind::Date;
    for (const int row : column.chosen.rows) {
        const QString& cell = column.cells[row];
        const Numeral numeral(cell);
        if (numeral.isAmbiguous() && !hasComma) {
            hasComma = hasDecimalComma(column, row, inquiry);
        }
        double value = NAN;
        if (numeral.hasNumber() && (numeral.unit.isEmpty() || cell.contains(mark)) &&
            numeral.bound == Numeral::Bound::None) {
            value = numeral.value(hasComma.value_or(false));
            // A missing time may have the same code as a missing value.
            const bool isGap = value == -999 || value == -9999;
            value = isGap && inquiry.given(Topic::Gap, cell) != "none" &&
                            !(std::abs(value - last) < 100)
                        ? NAN
                        : value;
            last = std::isnan(value) ? last : value;
        } else if (cell.contains(start)) {
            value = 0;
        } else if (const std::optional<Duration> duration = Duration::of(cell)) {
            times.unit = hasOwnUnit || times.unit ? times.unit : duration->unit;
            hasOwnUnit = true;
            value = duration->seconds / secondsIn(times.unit.value_or(duration->unit));
        } else if (const std::optional<Stamp> stamp = Stamp::of(cell);
                   hasOwnUnit && stamp && stamp->count == 0) {
            // A time such as 1h30, which follows 1h, is a duration too.
            value = stamp->clock.value_or(NAN) / secondsIn(times.unit.value_or(TimeUnit::Hours));
        }
        isHyphenated =
            isHyphenated && (std::isnan(value) || (cell[0].isLetter() && cell.contains('-')));
        times.values.push_back(value);
    }
    const bool isPast = hasWord(column.heading, "bp ago ybp");
    if (isPast) {
        inquiry.note(Note::Kind::Assumption, column.name() + " counts backwards from the present");
    }
    std::ranges::for_each(times.values,
                          [&](double& each) { each = isHyphenated != isPast ? 0 - each : each; });
    return times;
}

/// Reads numbers such as 0830 or 8.30 as times of day if the user says so. It asks if their steps
/// are even only when they are read that way.
void readAsClock(ColumnTimes& times, const TableColumn& column, Inquiry& inquiry)
{
    const std::vector<double>& numbers = times.values;
    const bool isGiven = inquiry.given(Topic::Dates) == wordOf(DateForm::HourMinute);
    static const QRegularExpression dotted(R"([.,]\d\d$|[.,][1-9])");
    const double scale = column.cells.mid(0, sampledRows).filter(dotted).empty() ? 1 : 100;
    std::vector<double> seconds;
    std::set<double> plainSteps;
    std::set<double> clockSteps;
    for (std::size_t i = 0; i < numbers.size() && (isGiven || clockSteps.size() < 2); ++i) {
        seconds.push_back(secondsOnClock(std::round(scale * numbers[i])));
        if (!isGiven && !(std::abs(std::round(scale * numbers[i]) - (scale * numbers[i])) < 1e-9 &&
                          seconds[i] >= 0)) {
            return;
        }
        if (i > 0 && !isGiven) {
            plainSteps.insert(std::round(scale * (numbers[i] - numbers[i - 1])));
            clockSteps.insert(
                std::fmod(seconds[i] - seconds[i - 1] + secondsPerDay, secondsPerDay));
        }
    }
    const bool isOfHours = !times.unit || times.unit == TimeUnit::Hours;
    constexpr std::size_t fewestRows = 4;
    if (!isGiven &&
        (clockSteps.size() != 1 || plainSteps.size() < 2 || numbers.size() < fewestRows ||
         !isOfHours || (scale == 1 && std::ranges::max(numbers) < 100))) {
        return;
    }
    const int row = column.chosen.rows[0];
    if (inquiry.settle({Topic::Dates,
                        {{"hm", "as hours and minutes"}, {"number", "as plain numbers"}},
                        {},
                        column.cellText(row) + " and those below it step as a clock does"}) ==
        "hm") {
        times = {seconds, ColumnTimes::Kind::Clock, TimeUnit::Days, secondsPerDay};
    }
}

} // namespace

double secondsOnClock(double number)
{
    const double minutes = std::fmod(number, 100);
    return number >= 0 && number <= 2400 && minutes < 60
               ? (36 * (number - minutes)) + (60 * minutes)
               : NAN;
}

ColumnTimes timesIn(const TableColumn& column, CellKind kind, std::optional<DateForm> form,
                    Inquiry& inquiry)
{
    const auto first =
        kind == CellKind::Date ? std::ranges::find(column.cells, kind, kindOf) : column.cells.end();
    const bool isCounted = kind == CellKind::Date
                               ? !form && first != column.cells.end() && Duration::of(*first)
                               : inquiry.given(Topic::Dates) == wordOf(DateForm::HourMinute);
    if (std::optional<ColumnTimes> dates =
            isCounted ? std::nullopt : datesOf(column, kind, form, inquiry)) {
        return std::move(*dates);
    }
    ColumnTimes counts = countsOf(column, kind, inquiry);
    if (kind == CellKind::Number) {
        readAsClock(counts, column, inquiry);
    }
    return counts;
}

} // namespace lucilia
