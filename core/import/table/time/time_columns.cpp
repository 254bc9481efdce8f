#include "core/import/table/time/time_columns.h"

#include "core/import/table/column_profile.h"
#include "core/import/table/time/times.h"

#include <cmath>
#include <ranges>

namespace lucilia {
namespace {

class TimeFinder {
public:
    TimeFinder(const DataTable& table, const std::set<int>& taken)
        : m_table(table)
        , m_taken(taken)
        , m_all(allRowsOf(table))
    {
        for (int column = 0; column < table.width(); ++column) {
            const CellKind kind = table.kinds[column];
            if (taken.contains(column) || (kind != CellKind::Number && kind != CellKind::Date)) {
                continue;
            }
            const ColumnProfile& profile =
                m_profiles.try_emplace(column, table, m_all, column).first->second;
            if (profile.heading.isPlain() || kind == CellKind::Date) {
                m_named.push_back(column);
                m_parts.try_emplace(partOf(table, column), column);
            }
        }
    }

    std::set<int> columns(Inquiry& inquiry) const
    {
        if (const std::set<int> date = unnamedDate(inquiry); !date.empty()) {
            return date;
        }
        std::vector<int> named = m_named;
        std::erase_if(named, [&](int column) { return profileOf(column).isConstant; });
        if (named.empty()) {
            return unnamed(inquiry);
        }
        const int best = *std::ranges::max_element(named, {}, [&](int column) {
            const ColumnProfile& own = profileOf(column);
            return std::tuple(
                own.isOrdered, own.isOrdered && named.size() > 1 ? differentIn({column}) : 0,
                // A "time point" only numbers the days beside it.
                !(own.isCounter && own.heading.part == TimePart::Time),
                (own.heading.isPlain() ? 2 : 0) + (own.kind == CellKind::Date ? 1 : 0),
                own.heading.weight);
        });
        // "Days to flowering" may be a measurement, if it is unordered but the first column is not.
        if (const auto& [front, first] = *m_profiles.begin();
            !profileOf(best).isOrdered && profileOf(best).heading.weight == TimeHeading::Lead &&
            first.isOrdered && !m_table.lacksHeading(front)) {
            return {askAmong({front, best}, {}, inquiry)};
        }
        std::vector<int> joined = dateColumns();
        if (joined.empty()) {
            joined = {best};
        }
        addFinerParts(joined);
        const bool isBetter = joined.size() > 1 &&
                              (std::ranges::count(joined, best) > 0 || !profileOf(best).isOrdered ||
                               differentIn(joined) > differentIn({best}));
        return isBetter ? std::set(joined.begin(), joined.end()) : std::set{best};
    }

private:
    const ColumnProfile& profileOf(int column) const { return m_profiles.at(column); }

    /// How many different times the first rows have in these columns.
    qsizetype differentIn(const std::vector<int>& columns) const
    {
        constexpr std::size_t mostRows = 5000;
        return differentRows(
            m_table, std::span(m_all.rows).first(std::min(m_all.rows.size(), mostRows)), columns);
    }

    /// Whether a column keeps counting in its usual steps, and does not restart, wherever a coarser
    /// column changes.
    bool runsOn(int finer, int coarser) const
    {
        const std::vector<double>& numbers = profileOf(finer).numbers;
        double longestWithin = 0;
        double longestAcross = 0;
        for (std::size_t row = 1; row < numbers.size(); ++row) {
            const QString& own = m_table.rows[row].cells[coarser];
            const bool changes = !own.isEmpty() && own != m_table.rows[row - 1].cells[coarser];
            const double step = numbers[row] - numbers[row - 1];
            if (step < 0 || (changes && step == 0)) {
                return false;
            }
            double& longest = changes ? longestAcross : longestWithin;
            longest = std::fmax(longest, step);
        }
        return longestAcross > 0 && longestAcross <= longestWithin;
    }

    /// The column for a `part` of the time, if its numbers lie in [least, most] and it subdivides
    /// the column `coarser` (−1 for none).
    std::optional<int> within(int coarser, TimePart part, double least, double most) const
    {
        // A few strays are allowed, so that a mistyped week is reported as an error later.
        const double strays = part <= TimePart::Day && coarser >= 0 ? 0.1 : 0;
        const auto found = m_parts.find(part);
        return found != m_parts.end() && found->second != coarser &&
                       profileOf(found->second).isWithin(least, most, strays) &&
                       (part >= TimePart::Hour || profileOf(found->second).isWhole()) &&
                       (coarser < 0 || !runsOn(found->second, coarser))
                   ? std::optional(found->second)
                   : std::nullopt;
    }

    /// Whether a column has whole numbers in [least, most], and is not the last that has values.
    bool isPart(int column, double least, double most) const
    {
        const auto found = m_profiles.find(column);
        return found != m_profiles.end() && found->second.kind == CellKind::Number &&
               found->second.isWhole() && found->second.isWithin(least, most) &&
               m_profiles.upper_bound(column) != m_profiles.end();
    }

    /// The `year` column with neighbours whose ranges fit months and days and, if they lack
    /// headings, hours and minutes. Empty unless together they put the rows in order.
    std::set<int> calendarAround(int year) const
    {
        constexpr std::array<std::pair<int, int>, 5> ranges = {
            {{1800, 2099}, {1, 12}, {1, 31}, {0, 24}, {0, 59}}};
        for (const std::vector<int>& places :
             {std::vector{0, 1, 2, 3, 4}, {0, -1, -2}, {0, -2, -1}}) {
            std::vector<int> columns;
            std::vector<std::vector<double>> dates(profileOf(year).numbers.size());
            for (std::size_t k = 0; k < places.size(); ++k) {
                const int column = year + places[k];
                if (!isPart(column, ranges.at(k).first, ranges.at(k).second) ||
                    (k > 2 && !m_table.lacksHeading(column))) {
                    break;
                }
                columns.push_back(column);
                for (std::size_t row = 0; row < dates.size(); ++row) {
                    dates[row].push_back(profileOf(column).numbers[row]);
                }
                if (std::ranges::adjacent_find(dates, std::greater_equal()) != dates.end()) {
                    continue;
                }
                if (k >= 2) {
                    return {columns.begin(), columns.end()};
                }
                break;
            }
        }
        return {};
    }

    /// Finds a column of years with another that no heading explains, but that restarts each year.
    /// Unless that counts as months or weeks do, it may be replicates, and the user is asked.
    std::set<int> unnamedDate(Inquiry& inquiry) const
    {
        const auto columns = std::views::iota(0, m_table.width());
        const auto found =
            std::ranges::find_if(columns, [&](int each) { return isPart(each, 1800, 2099); });
        if (found == columns.end() ||
            m_named.size() > (profileOf(*found).heading.isPlain() ? 1U : 0U)) {
            return {};
        }
        const int year = *found;
        if (std::set<int> date = calendarAround(year); !date.empty()) {
            return date;
        }
        for (const int column : columns) {
            const QString& heading = m_table.headings[column];
            const bool isOfSeasons = m_table.kinds[column] == CellKind::Text &&
                                     !m_taken.contains(column) &&
                                     hasWord(heading, "season saison period half term");
            if (!isOfSeasons && (!isPart(column, 1, 53) || hasWord(heading, labelWords))) {
                continue;
            }
            const YearSteps steps(m_table, year, column);
            const QString alone = QString::number(year + 1);
            const QString both = alone + "," + QString::number(column + 1);
            if (steps.goesRound &&
                inquiry.settle({Topic::Time,
                                {{both, "the year, in " + QString::number(steps.count) +
                                            " steps by " + quoted(heading)},
                                 {alone, "the year alone"}},
                                steps.isOfCalendar() ? both : "",
                                m_table.nameOf(column) +
                                    " goes round in each year, so it may count parts of "
                                    "the year, or replicates"}) == both) {
                return {year, column};
            }
            if (steps.goesRound) {
                return {year};
            }
        }
        return {};
    }

    /// Adds a column of years or of days to a column of dates that lack them.
    std::vector<int> withMissingPart(int date, std::optional<int> year) const
    {
        const std::optional<Stamp> stamp = Stamp::of(m_table.rows[0].cells[date]);
        if (!stamp || stamp->count != 2 || stamp->mark != TimePart::None) {
            return {date};
        }
        const bool hasYear = stamp->fields[0].digits == 4 || stamp->fields[1].digits == 4;
        if (!hasYear && year && profileOf(date).heading.part != TimePart::Month) {
            return {*year, date};
        }
        const std::optional<int> day = within(date, TimePart::Day, 1, 31);
        return stamp->fields[0].digits == 4 && day &&
                       differentIn({date, *day}) > differentIn({date})
                   ? std::vector{date, *day}
                   : std::vector{date};
    }

    /// The column of the days of a month, or of its dekads or pentads.
    std::optional<int> daysOf(int month) const
    {
        for (const auto& [column, profile] : m_profiles) {
            if (const double stride = strideOf(m_table.headings[column]);
                stride > 2 && isPart(column, 1, 30 / stride)) {
                return column;
            }
        }
        return within(month, TimePart::Day, 1, 31);
    }

    /// The columns that together give a date, or as much of one as the table has.
    std::vector<int> dateColumns() const
    {
        using enum TimePart;
        const std::optional<int> year = within(-1, Year, 0, 9999);
        if (m_parts.contains(Date)) {
            return withMissingPart(m_parts.at(Date), year);
        }
        const std::optional<int> month = within(year.value_or(-1), Month, 1, 12);
        if (const std::optional<int> day = month ? daysOf(*month) : std::nullopt) {
            return year ? std::vector{*year, *month, *day} : std::vector{*month, *day};
        }
        for (const auto& [part, most] :
             {std::pair(DayOfYear, 366), {Day, 366}, {Week, 53}, {Month, 12}, {Quarter, 4}}) {
            const std::optional<int> finer =
                year ? within(*year, part, part == Week ? 0 : 1, most) : std::nullopt;
            // Days that stay far below 365 more likely count from the start of a yearly experiment.
            if (finer && !profileOf(*year).isConstant &&
                (part != Day || !profileOf(*finer).isWithin(1, 300))) {
                return {*year, *finer};
            }
        }
        if (const std::optional<int> week = within(-1, Week, 0, INFINITY);
            week && within(*week, Day, 0, 7) && !profileOf(*week).isConstant) {
            return {*week, m_parts.at(Day)};
        }
        for (const TimePart part : {DayOfYear, Day, Hour, Minute}) {
            if (within(-1, part, -INFINITY, INFINITY)) {
                return {m_parts.at(part)};
            }
        }
        return {};
    }

    /// Adds the columns that give the time of day. A column of plain numbers is added only if it
    /// tells apart rows that would otherwise have the same time.
    void addFinerParts(std::vector<int>& columns) const
    {
        using enum TimePart;
        TimePart finest = partOf(m_table, columns.back());
        const bool isOfDays = finest == Date || finest == Day || finest == DayOfYear;
        const std::optional<Stamp> stamp = Stamp::of(m_table.rows[0].cells[columns.back()]);
        if (stamp && stamp->clock) {
            return;
        }
        if (isOfDays && m_parts.contains(Clock) && !isElapsed(m_parts.at(Clock))) {
            columns.push_back(m_parts.at(Clock));
            return;
        }
        for (const auto& [part, most] :
             {std::pair(Hour, 24), {Time, 2400}, {Minute, 60}, {Second, 60}}) {
            const bool follows = part == Minute   ? finest == Hour
                                 : part == Second ? finest == Minute
                                                  : isOfDays && finest < Clock;
            const std::optional<int> finer =
                follows ? within(columns.back(), part, 0, most) : std::nullopt;
            if (!finer || (part == Time && !isOfClock(profileOf(*finer)))) {
                continue;
            }
            const qsizetype before = differentIn(columns);
            columns.push_back(*finer);
            if (differentIn(columns) > before || (part == Hour && m_parts.contains(Minute))) {
                finest = part == Time ? Clock : part;
            } else {
                columns.pop_back();
            }
        }
    }

    /// Whether a column's numbers look like times of day, such as 830 and 1400.
    static bool isOfClock(const ColumnProfile& profile)
    {
        return profile.isWhole() && !profile.isWithin(0, 100) &&
               std::ranges::none_of(profile.numbers,
                                    [](double each) { return std::fmod(each, 100) >= 60; });
    }

    /// Whether a column of clock times runs beyond 24 hours, and so gives the time elapsed.
    bool isElapsed(int column) const
    {
        return std::ranges::any_of(m_table.rows, [&](const TableRow& row) {
            const QString& cell = row.cells[column];
            return QStringView(cell).left(cell.indexOf(':')).toInt() > 24;
        });
    }

    /// Chooses the time when no heading names it: the first column, unless another is likelier.
    std::set<int> unnamed(Inquiry& inquiry) const
    {
        std::vector<int> columns;
        for (const auto& [column, profile] : m_profiles) {
            // What looks like an index may be the time, if it does not simply count the rows.
            const bool isOfTimes = !profile.isCounter && (profile.isEven || !profile.isWhole());
            if (!profile.isConstant && (isOfTimes || !isIndex(m_table, column, profile))) {
                columns.push_back(column);
            }
        }
        if (columns.empty()) {
            return m_named.empty() ? std::set<int>() : std::set{m_named[0]};
        }
        const ColumnProfile& first = profileOf(columns[0]);
        const bool mayBeIndex = first.isCounter && first.numbers[0] <= 1 && columns.size() > 2;
        std::erase_if(columns, [&, front = columns[0]](int column) {
            const ColumnProfile& own = profileOf(column);
            const bool isMentioned = own.heading.weight > first.heading.weight;
            const bool startsAtZero = column == front + 1 && !m_table.lacksHeading(column) &&
                                      own.isWhole() && own.numbers.size() > 1 &&
                                      own.numbers[0] == 0 && own.numbers[1] > 0 &&
                                      first.numbers[0] == 1;
            const bool isBetter = (own.isOrdered && (!first.isOrdered || isMentioned ||
                                                     (mayBeIndex && startsAtZero))) ||
                                  (own.isEven && (!first.isEven || mayBeIndex));
            const bool isTwin =
                !m_table.lacksHeading(column) &&
                bareHeading(m_table.headings[column]) == bareHeading(m_table.headings[front]);
            return column != front &&
                   (!isBetter || isTwin || m_table.rows.size() < shortestPattern);
        });
        if (columns.size() == 1) {
            return {columns[0]};
        }
        const bool isSecond =
            !first.isOrdered && columns.size() == 2 && profileOf(columns[1]).isEven;
        return {askAmong(columns, isSecond ? QString::number(columns[1] + 1) : "", inquiry)};
    }

    int askAmong(const std::vector<int>& columns, const QString& guess, Inquiry& inquiry) const
    {
        TableQuestion question{Topic::Time, {}, guess};
        QStringList names;
        for (const int column : columns) {
            names << quoted(m_table.headings[column]);
            question.options.push_back({QString::number(column + 1), names.back()});
        }
        question.doubt =
            "no heading says which is the time, and each of " + listed(names) + " could be";
        return inquiry.settle(question).toInt() - 1;
    }

    const DataTable& m_table;
    const std::set<int>& m_taken;
    RowSelection m_all;
    std::map<int, ColumnProfile> m_profiles; ///< for the columns of numbers or dates
    std::vector<int> m_named; ///< the columns whose headings or cells say that they are times
    std::map<TimePart, int> m_parts; ///< the first such column for each part of a time
};

/// Whether two columns are the times of blocks that stand side by side.
bool areTwins(const DataTable& table, int own, int other, const RowSelection& all)
{
    const auto stemAt = [&](int column) { return stemOf(table.headings[column]); };
    const auto [left, right] = std::minmax(own, other);
    if (right - left < 2 || table.kinds[own] != table.kinds[other]) {
        return false;
    }
    const TimeHeading first(table.headings[own]);
    const TimeHeading second(table.headings[other]);
    const bool isBare = table.lacksHeading(own) && table.lacksHeading(other);
    if (!isBare && stemAt(own) == stemAt(other) && stemAt(right - 1) != stemAt(right)) {
        return first.isPlain() || ColumnProfile(table, all, other).isOrdered;
    }
    const bool isAlike =
        first.isPlain() && second.isPlain() && first.part == second.part &&
        first.weight == second.weight &&
        wordsOf(table.headings[own]).size() == wordsOf(table.headings[other]).size() &&
        right + 1 < table.width() && !TimeHeading(table.headings[right + 1]).isPlain();
    const bool startsBlock =
        table.isParting(other - 1) && other + 1 < table.width() && (isBare || second.isPlain());
    return (isAlike || startsBlock) && ColumnProfile(table, all, other).isOrdered;
}

/// In a table such as day, N, time, P, the second time may belong to a second block, or be the same
/// time in another form. This asks which, and returns the time columns.
std::set<int> withRivals(const DataTable& table, int own, const std::set<int>& taken,
                         Inquiry& inquiry)
{
    const auto hasValues = [&](int column) {
        return column < table.width() && table.kinds[column] == CellKind::Number &&
               !TimeHeading(table.headings[column]).isPlain();
    };
    std::vector<int> times;
    for (int column = 0; column < table.width(); ++column) {
        if (!taken.contains(column) && table.kinds[column] == table.kinds[own] &&
            TimeHeading(table.headings[column]).weight == TimeHeading::Whole &&
            hasValues(column + 1) && (times.empty() || hasValues(column - 1))) {
            const ColumnProfile profile(table, allRowsOf(table), column);
            if (profile.isOrdered &&
                std::ranges::adjacent_find(profile.numbers) == profile.numbers.end()) {
                times.push_back(column);
            }
        }
    }
    if (times.size() < 2 || std::ranges::count(times, own) == 0) {
        return {own};
    }
    QStringList numbers;
    std::ranges::for_each(times, [&](int column) { numbers << QString::number(column + 1); });
    const QString answer =
        inquiry.settle({Topic::Time,
                        {{numbers[0], quoted(table.headings[times[0]]) + " for all series"},
                         {numbers.join(','), "each block its own"}},
                        {},
                        table.nameOf(times[1]) + " may be the time of the columns after it"});
    return answer == numbers[0] ? std::set{times[0]} : std::set(times.begin(), times.end());
}

} // namespace

std::set<int> guessTime(const DataTable& table, const std::set<int>& taken, Inquiry& inquiry)
{
    std::set<int> columns = withTwins(table, TimeFinder(table, taken).columns(inquiry));
    std::erase_if(columns, [&](int column) { return taken.contains(column); });
    return columns.size() == 1 ? withRivals(table, *columns.begin(), taken, inquiry) : columns;
}

std::set<int> withTwins(const DataTable& table, std::set<int> columns)
{
    const RowSelection all = allRowsOf(table);
    const std::vector<Timeline> timelines = timelinesOf(table, columns);
    for (const auto& [part, own] : timelines.empty() ? Timeline() : timelines[0]) {
        for (int other = 0; other < table.width(); ++other) {
            if (!columns.contains(other) && areTwins(table, own, other, all)) {
                columns.insert(other);
            }
        }
    }
    return columns;
}

} // namespace lucilia
