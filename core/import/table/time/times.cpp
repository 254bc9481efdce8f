#include "core/import/table/time/times.h"

#include "core/base/input_error.h"
#include "core/import/table/time/counts.h"
#include "core/import/table/time/restarts.h"

#include <cmath>
#include <span>

namespace lucilia {
namespace {

/// In the name of a time, this stands between the unit and the first date.
constexpr const char* since = " since ";

std::optional<TimeUnit> unitNamed(const QString& name)
{
    const auto* const unit = std::ranges::find(timeUnitNames, name);
    return unit == timeUnitNames.end()
               ? std::nullopt
               : std::optional(static_cast<TimeUnit>(unit - timeUnitNames.begin()));
}

QString nameOf(TimeUnit unit)
{
    return timeUnitNames.at(static_cast<std::size_t>(unit));
}

/// Fills empty cells from above, as a spreadsheet often has a year or a date only on its first row.
TableColumn filledDown(TableColumn column)
{
    for (qsizetype row = 1; row < column.cells.size(); ++row) {
        column.cells[row] = column.cells[row].isEmpty() ? column.cells[row - 1] : column.cells[row];
    }
    return column;
}

/// Whether one of a column's first cells is like the one above it.
bool hasRepeats(const DataTable& table, int column)
{
    const std::span rows = std::span(table.rows).first(std::min(table.rows.size(), sampledRows));
    return std::ranges::adjacent_find(
               rows, {}, [&](const TableRow& row) { return row.cells[column]; }) != rows.end();
}

/// The seconds that a part adds to a coarser one.
std::vector<double> secondsOf(const TableColumn& column, TimePart part)
{
    std::vector<double> seconds;
    for (const int row : column.chosen.rows) {
        const QString& cell = column.cells[row];
        const double value = Numeral(cell).value();
        if (const std::optional<TimeUnit> unit = unitOf(part)) {
            const std::optional<Duration> duration =
                std::isnan(value) ? Duration::of(cell) : std::nullopt;
            seconds.push_back(duration ? duration->seconds : value * secondsIn(*unit));
        } else if (!std::isnan(value)) {
            seconds.push_back(secondsOnClock(value));
        } else {
            const std::optional<Stamp> stamp = Stamp::of(cell);
            seconds.push_back(stamp && stamp->count == 0 ? stamp->clock.value_or(NAN) : NAN);
        }
    }
    return seconds;
}

/// Adds a day wherever the clock passes midnight but the date, that of the run's start, stays.
void passMidnight(std::vector<double>& seconds, const std::vector<double>& days,
                  const TableColumn& clock, Inquiry& inquiry)
{
    RowSelection runs = clock.chosen;
    for (std::size_t i = 1, run = 0; i < days.size(); ++i) {
        run +=
            days[i] != days[i - 1] || clock.chosen.groups[i] != clock.chosen.groups[i - 1] ? 1 : 0;
        runs.groups[i] = static_cast<int>(run);
    }
    const double hour = secondsIn(TimeUnit::Hours);
    ColumnTimes hours{seconds, ColumnTimes::Kind::Count, TimeUnit::Hours};
    std::ranges::for_each(hours.values, [&](double& each) { each /= hour; });
    const std::vector<double> before = hours.values;
    carryOverRestarts(hours, {clock.table, runs, clock.heading, clock.cells}, inquiry);
    for (std::size_t i = 0; i < seconds.size(); ++i) {
        seconds[i] += hour * std::round(hours.values[i] - before[i]);
    }
}

/// Writes a whole number without decimals, such as 47 for 47.0.
QString wholeIn(const QString& cell)
{
    const double value = cell.size() > 2 ? Numeral(cell).value() : NAN;
    return value == std::round(value) && value < 1e4 && cell.back().isDigit()
               ? QString::number(value)
               : cell;
}

/// Joins the parts of a date into cells that `datesOf` reads, and returns their form if known.
std::optional<DateForm> joinDate(TableColumn& date,
                                 std::span<const std::pair<TimePart, TableColumn>> parts)
{
    using enum TimePart;
    const TimePart first = parts[0].first;
    const auto has = [&](TimePart part) {
        return std::ranges::count(parts, part, &std::pair<TimePart, TableColumn>::first) > 0;
    };
    const bool isOfYear = has(DayOfYear) || (first == Year && has(Day) && parts.size() == 2);
    for (const auto& [part, column] : parts.subspan(1)) {
        const QString mark = part == Week      ? "-W "
                             : part == Quarter ? "-Q "
                             : isOfYear        ? "-doy"
                                               : "-";
        const int stride = strideOf(column.heading);
        for (qsizetype row = 0; row < date.cells.size(); ++row) {
            const QString own = wholeIn(column.cells[row]);
            QString& cell = date.cells[row];
            // The years of a study are numbered from 1.
            cell = column.cells[row].isEmpty()
                       ? QString()
                       : wholeIn(cell).rightJustified(2, '0') + mark +
                             (stride > 1 && own.toInt() > 0
                                  ? QString::number((stride * (own.toInt() - 1)) + 1)
                                  : own);
        }
        date.heading += ", " + column.heading;
    }
    if (parts.size() == 1 || parts.back().first <= Date || first == Date) {
        return std::nullopt;
    }
    return has(Week)        ? DateForm::Week
           : has(Quarter)   ? DateForm::Quarter
           : isOfYear       ? DateForm::DayOfYear
           : !has(Day)      ? DateForm::YearMonth
           : first == Month ? DateForm::MonthDay
                            : DateForm::YearMonthDay;
}

/// The times for a count of years, days or the like, which an unnamed column divides into even
/// steps. None for any other timeline, or if the steps are the months or weeks of a year.
std::optional<ColumnTimes> evenStepsOf(const DataTable& table, const RowSelection& chosen,
                                       const Timeline& timeline, Inquiry& inquiry)
{
    if (timeline.size() != 2 || !inquiry.given(Topic::Dates).isEmpty()) {
        return std::nullopt;
    }
    const std::size_t coarser = timeline[1].first == TimePart::None ? 0 : 1;
    const auto [named, outer] = timeline[coarser];
    const auto [part, column] = timeline[1 - coarser];
    const std::optional<TimeUnit> unit = named == TimePart::None ? TimeUnit::Years : unitOf(named);
    if (part != TimePart::None || !unit || named == TimePart::Date ||
        table.kinds[outer] != CellKind::Number) {
        return std::nullopt;
    }
    const YearSteps steps(table, outer, column);
    if (!steps.goesRound || (unit == TimeUnit::Years && steps.isOfCalendar())) {
        return std::nullopt;
    }
    const TableColumn wholes = filledDown(TableColumn::of(table, chosen, outer));
    ColumnTimes times{{}, ColumnTimes::Kind::Count, unit};
    for (const int row : chosen.rows) {
        times.values.push_back(Numeral(wholes.cells[row]).value() +
                               (steps.places[row] / steps.count));
    }
    inquiry.note(Note::Kind::Assumption, table.nameOf(column) + " is taken to part each " +
                                             nameOf(*unit).chopped(1) + " into " +
                                             QString::number(steps.count) + " even steps");
    return times;
}

ColumnTimes timesAlong(const DataTable& table, const RowSelection& chosen, const Timeline& timeline,
                       Inquiry& inquiry)
{
    if (std::optional<ColumnTimes> times = evenStepsOf(table, chosen, timeline, inquiry)) {
        return std::move(*times);
    }
    std::vector<std::pair<TimePart, TableColumn>> parts;
    for (const auto& [part, column] : timeline) {
        const TableColumn own = TableColumn::of(table, chosen, column);
        const bool isCoarse =
            column != timeline.back().second || (part == TimePart::Year && timeline.size() > 1);
        parts.emplace_back(part, isCoarse ? filledDown(own) : own);
    }
    // Parts of a date are joined as text. All others have a fixed length, and are added.
    std::size_t joined = 1;
    while (joined < parts.size() && parts[0].first <= TimePart::Month &&
           parts[joined].first <= TimePart::Day) {
        ++joined;
    }
    TableColumn first = parts[0].second;
    const std::optional<DateForm> form = joinDate(first, std::span(parts).first(joined));
    ColumnTimes times = timesIn(
        first, joined > 1 ? CellKind::Date : table.kinds[timeline[0].second], form, inquiry);
    for (const auto& [part, column] : std::span(parts).subspan(joined)) {
        if (times.kind == ColumnTimes::Kind::Count && !times.unit && part != TimePart::Clock) {
            reject(first.name() + " does not say its unit, so " + column.name() +
                   " cannot be added to it");
        }
        times.unit = times.unit.value_or(TimeUnit::Days);
        const double unit = times.kind == ColumnTimes::Kind::Count ? secondsIn(*times.unit) : 1;
        std::vector<double> added = secondsOf(column, part);
        if (part == TimePart::Clock) {
            passMidnight(added, times.values, column, inquiry);
        }
        std::ranges::transform(
            times.values, added, times.values.begin(),
            [&](double time, double seconds) { return time + (seconds / unit); });
    }
    carryOverRestarts(times, first, inquiry);
    return times;
}

/// The unit of the model's time; none if the table's numbers are taken as they are.
std::optional<TimeUnit> chosenUnit(const ColumnTimes& times, const QString& name, Inquiry& inquiry)
{
    if (!times.unit) {
        if (!inquiry.given(Topic::Unit).isEmpty()) {
            inquiry.note(Note::Kind::Reading,
                         name + " does not say its unit, so its times are not converted");
        }
        return std::nullopt;
    }
    TableQuestion question{Topic::Unit, {}, nameOf(*times.unit)};
    std::ranges::for_each(timeUnitNames,
                          [&](const char* unit) { question.options.push_back({unit, unit}); });
    return unitNamed(inquiry.settle(question));
}

/// The time between two dates. With `countsMonths`, all months are equally long.
double timeBetween(double from, double to, TimeUnit unit, bool countsMonths)
{
    return countsMonths ? (monthsAt(to) - monthsAt(from)) / (unit == TimeUnit::Years ? 12 : 1)
                        : (to - from) / secondsIn(unit);
}

bool isOfMonths(std::optional<TimeUnit> unit)
{
    return unit == TimeUnit::Months || unit == TimeUnit::Years;
}

} // namespace

TimePart partOf(const DataTable& table, int column)
{
    const TimeHeading heading(table.headings[column]);
    const auto row = std::ranges::find_if(
        table.rows, [&](const TableRow& each) { return !isMissing(each.cells[column]); });
    const QString cell = row == table.rows.end() ? QString() : row->cells[column];
    const std::optional<Stamp> stamp = Stamp::of(cell);
    if (table.kinds[column] == CellKind::Date) {
        const std::optional<Duration> duration = Duration::of(cell);
        return duration                           ? timePartOf(nameOf(duration->unit))
               : !stamp || stamp->count > 1       ? TimePart::Date
               : stamp->count == 0                ? TimePart::Clock
               : stamp->mark == TimePart::Quarter ? TimePart::Quarter
               : stamp->month.isEmpty()           ? TimePart::Date
                                                  : TimePart::Month;
    }
    // "Date" may head the day of the month.
    if (heading.part == TimePart::Date && heading.isPlain() && cell.size() <= 2) {
        return TimePart::Day;
    }
    constexpr int longestPart = 4;
    const bool isCompact = stamp && stamp->count == 1 && stamp->fields[0].digits > longestPart + 1;
    return isCompact && heading.part > TimePart::Time && heading.part < TimePart::Hour
               ? TimePart::Date
           : heading.isPlain() ? heading.part
                               : TimePart::None;
}

YearSteps::YearSteps(const DataTable& table, int year, int column)
{
    constexpr qsizetype mostWords = 12;
    const auto beginsYear = [&](std::size_t row) {
        const QString& cell = table.rows[row].cells[year];
        return row == 0 || (!cell.isEmpty() && cell != table.rows[row - 1].cells[year]);
    };
    // Words, such as seasons, are numbered by their order in the year that has the most of them.
    const bool hasWords = table.kinds[column] == CellKind::Text;
    QStringList words;
    QStringList own;
    for (std::size_t row = 0; hasWords && row < table.rows.size() && words.size() < mostWords;
         ++row) {
        const QString word = table.rows[row].cells[column].toLower();
        own = beginsYear(row) ? QStringList() : own;
        own += own.contains(word) || word.isEmpty() ? QStringList() : QStringList(word);
        words = own.size() > words.size() ? own : words;
    }
    double reached = 0; // the greatest count that a step by one led to
    int lead = 0;       // steps by one, less all other steps
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        const QString& cell = table.rows[row].cells[column];
        const double number = hasWords ? static_cast<double>(words.indexOf(cell.toLower()) + 1)
                                       : Numeral(cell).value();
        const double last = row > 0 ? places.back() : NAN;
        const double place = places.emplace_back(number >= 1 ? number - 1 : NAN);
        count = std::fmax(count, number);
        reached = place == last + 1 ? std::max(reached, number) : reached;
        goesRound = goesRound || (beginsYear(row) && place == 0 && last > 0);
        lead += beginsYear(row) || place == last ? 0 : place == last + 1 ? 1 : -1;
    }
    goesRound = goesRound && lead > 0 && (reached == count || isOfCalendar());
}

std::vector<Timeline> timelinesOf(const DataTable& table, const std::set<int>& columns)
{
    std::vector<Timeline> timelines;
    for (const int column : columns) {
        const TimePart part = partOf(table, column);
        const auto comesAgain = [&](const std::pair<TimePart, int>& known) {
            const bool needsNoOther =
                (known.first <= TimePart::Time && timelines.back().size() == 1) ||
                (known.first >= TimePart::Week && timelines.back().size() == 1 &&
                 part != TimePart::Year && part != TimePart::Month && part != TimePart::Clock &&
                 !hasRepeats(table, known.second));
            return (part > TimePart::Time && known.first == part) ||
                   (needsNoOther && !columns.contains(column - 1));
        };
        if (timelines.empty() || table.isParting(column - 1) ||
            std::ranges::any_of(timelines.back(), comesAgain)) {
            timelines.emplace_back();
        }
        timelines.back().emplace_back(part, column);
    }
    for (Timeline& timeline : timelines) {
        const bool hasDay = std::ranges::any_of(timeline, [](const auto& each) {
            return each.first == TimePart::Date || each.first == TimePart::Day ||
                   each.first == TimePart::DayOfYear;
        });
        const bool hasMonth =
            std::ranges::count(timeline, TimePart::Month, &Timeline::value_type::first) > 0;
        for (auto& [part, column] : timeline) {
            const bool isOfMonth =
                part == TimePart::None && hasMonth && strideOf(table.headings[column]) > 1;
            part = isOfMonth                          ? TimePart::Day
                   : part == TimePart::Time && hasDay ? TimePart::Clock
                                                      : part;
        }
        // An unnamed column keeps its place. After three for a date come hour, minute and second.
        constexpr std::array clock = {TimePart::Hour, TimePart::Minute, TimePart::Second};
        for (std::size_t i = 3; i < std::min<std::size_t>(timeline.size(), 6); ++i) {
            TimePart& part = timeline[i].first;
            part = part == TimePart::None ? clock.at(i - 3) : part;
        }
        if (std::ranges::all_of(timeline,
                                [](const auto& each) { return each.first > TimePart::Time; })) {
            std::ranges::sort(timeline);
        }
    }
    return timelines;
}

std::size_t timelineFor(const std::vector<Timeline>& timelines, int column, int firstOfValues)
{
    const auto before = std::ranges::count_if(
        timelines, [&](const Timeline& each) { return each[0].second < column; });
    const bool isTimeFirst = timelines[0][0].second < firstOfValues;
    return std::min(static_cast<std::size_t>(before - (isTimeFirst && before > 0 ? 1 : 0)),
                    timelines.size() - 1);
}

TableColumn cellsOf(const DataTable& table, const RowSelection& chosen, const Timeline& timeline)
{
    TableColumn joined = TableColumn::of(table, chosen, timeline.back().second);
    for (auto part = timeline.rbegin() + 1; part != timeline.rend(); ++part) {
        const TableColumn coarser = filledDown(TableColumn::of(table, chosen, part->second));
        joined.heading.prepend(coarser.heading + ", ");
        for (qsizetype row = 0; row < joined.cells.size(); ++row) {
            QString& cell = joined.cells[row];
            const bool isEmpty = cell.isEmpty() && table.rows[row].cells[part->second].isEmpty();
            cell = isEmpty ? cell : coarser.cells[row] + ", " + cell;
        }
    }
    return joined;
}

ModelTimes timesOf(const DataTable& table, const RowSelection& chosen,
                   const std::vector<Timeline>& timelines, Inquiry& inquiry)
{
    std::vector<ColumnTimes> all;
    double earliest = INFINITY;
    for (const Timeline& timeline : timelines) {
        const ColumnTimes& times = all.emplace_back(timesAlong(table, chosen, timeline, inquiry));
        if (times.kind != all[0].kind) {
            reject(table.nameOf(timeline[0].second) + " has another kind of time than " +
                   table.nameOf(timelines[0][0].second));
        }
        std::ranges::for_each(times.values,
                              [&](double each) { earliest = std::fmin(earliest, each); });
    }
    const int first = timelines[0][0].second;
    const std::optional<TimeUnit> own = all[0].unit;
    const std::optional<TimeUnit> unit = chosenUnit(all[0], table.nameOf(first), inquiry);
    const ColumnTimes::Kind kind = all[0].kind;
    const bool countsMonths = isOfMonths(own) && isOfMonths(unit);
    ModelTimes found{table.headings[first]};
    for (ColumnTimes& times : all) {
        for (double& each : times.values) {
            if (kind != ColumnTimes::Kind::Count && unit && !std::isnan(each)) {
                each = timeBetween(earliest, each, *unit, countsMonths);
            } else if (unit && times.unit && unit != times.unit) {
                each = each * secondsIn(*times.unit) / secondsIn(*unit);
            }
        }
        found.values.push_back(std::move(times.values));
    }
    if (unit && std::isfinite(earliest) && (kind != ColumnTimes::Kind::Count || unit != own)) {
        const QString origin = kind != ColumnTimes::Kind::Calendar ? ""
                               : countsMonths                      ? isoText(earliest).chopped(3)
                                                                   : isoText(earliest);
        found.name = nameOf(*unit) + (origin.isEmpty() ? "" : since + origin);
        inquiry.note(Note::Kind::Assumption, "the model's time is taken to be in " + found.name);
    } else if (unit && table.kinds[first] == CellKind::Date) {
        found.name = nameOf(*unit);
    }
    return found;
}

double timeAt(const QString& name, const QString& date)
{
    const std::optional<TimeUnit> unit = unitNamed(name.section(since, 0, 0));
    const QString origin = name.section(since, 1);
    if (!unit || kindOf(origin) != CellKind::Date) {
        reject(quoted(date) + " is a date, but the data has none");
    }
    const auto secondsAt = [](const QString& text) {
        const DataTable table{{"date"}, {{1, {text}}}};
        const RowSelection all{{0}, {0}};
        Inquiry inquiry;
        std::optional<ColumnTimes> times;
        try {
            times = datesOf(TableColumn::of(table, all, 0), CellKind::Date, {}, inquiry);
        } catch (const InputError&) {
            times.reset();
        }
        if (!times || times->kind != ColumnTimes::Kind::Calendar || std::isnan(times->values[0])) {
            reject(quoted(text) + " is no clear date", "Write it as year-month-day.");
        }
        return *times;
    };
    const ColumnTimes from = secondsAt(origin);
    return timeBetween(from.values[0], secondsAt(date).values[0], *unit,
                       isOfMonths(from.unit) && isOfMonths(unit));
}

std::optional<double> shiftBetween(const QString& first, const QString& second)
{
    if (first.compare(second, Qt::CaseInsensitive) == 0) {
        return 0;
    }
    try {
        return first.section(since, 0, 0) == second.section(since, 0, 0)
                   ? std::optional(timeAt(first, second.section(since, 1)))
                   : std::nullopt;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace lucilia
