#include "core/import/table/layout/turning.h"

#include "core/import/table/headings.h"

#include <QRegularExpression>

#include <ranges>

namespace lucilia {
namespace {

/// Extracts the time from a heading. R puts an X before a number or a date, and people put words
/// around a year.
QString timeIn(const QString& heading)
{
    static const QRegularExpression worded(
        R"(^(?|[Xt]_?(\d+(?:\.\d+){0,2})|\D*((?:19|20)\d\d)(?: ?[(\[].*)?)$)");
    const QRegularExpressionMatch match = worded.match(heading);
    return match.hasMatch() && kindOf(heading) != CellKind::Date ? match.captured(1) : heading;
}

/// The columns whose cells in the top row could be times: three at least, that rise, fall evenly or
/// are dates.
struct TimesInRow {
    qsizetype start = 0;
    qsizetype end = 0;
    bool isOfDates = false;
    bool isEven = false; ///< the steps are equal, and too many for that to be chance

    explicit TimesInRow(const QStringList& top)
    {
        const auto isTime = [](const QString& cell) { return mayBeTime(timeIn(cell)); };
        start = std::ranges::find_if(top, isTime) - top.begin();
        end = std::find_if_not(top.begin() + start, top.end(), isTime) - top.begin();
        isOfDates = end > start && kindOf(timeIn(top[start])) != CellKind::Number;
        isEven = end - start >= shortestPattern;
        const auto stepAt = [&](qsizetype k) {
            return Numeral(timeIn(top[k])).value() - Numeral(timeIn(top[k - 1])).value();
        };
        for (qsizetype k = start + 2; k < end && isEven; ++k) {
            isEven = std::abs(stepAt(k) - stepAt(k - 1)) < std::abs(stepAt(k)) / 100;
        }
        const auto rises = [&](qsizetype k) { return k == start || stepAt(k) >= 0; };
        // D1 is a day, but not beside the wells C12 or E1.
        static const QRegularExpression well(R"(^[A-P]\d\d?$)");
        const bool isOfWells =
            top.value(start).contains(well) &&
            (top.value(start - 1).contains(well) || top.value(end).contains(well));
        if (end - start < shortestSeries || isOfWells ||
            (!isOfDates && !isEven &&
             (top[start] == top[end - 1] ||
              !std::ranges::all_of(std::views::iota(start, end), rises)))) {
            end = start;
        }
    }

    qsizetype count() const { return end - start; }
};

/// Whether a column has the times, as its heading says or its dates do.
bool hasTimeColumn(const DataTable& table, qsizetype end)
{
    for (qsizetype k = 0; k < end; ++k) {
        const QString& cell = table.rows[0].cells[k];
        if (kindOf(cell) == CellKind::Date ||
            (TimeHeading(table.headings[k]).isPlain() && mayBeTime(cell))) {
            return true;
        }
    }
    return false;
}

/// Whether the rows start with names, and one of those is that of a time.
bool hasRowOfTimes(const DataTable& table)
{
    const auto first = table.rows | std::views::take(mostColumns);
    return isText(table.rows.back().cells[0]) && !isValue(table.rows[0].cells[0]) &&
           std::ranges::any_of(first, [](const TableRow& row) {
               return isText(row.cells[0]) &&
                      TimeHeading(row.cells[0]).weight == TimeHeading::Whole;
           });
}

/// Gives each month a row, in a table with headings such as: year, Jan, Feb, …
void stackMonths(DataTable& table, const TimesInRow& months)
{
    if (std::ssize(table.rows) * months.count() * (months.start + 2) > mostCells) {
        reject(QStringLiteral("with a row for each month, the table has more than %1 cells")
                   .arg(mostCells));
    }
    static const QRegularExpression season(R"(^(\d{4})[-–/]\d\d(?:\d\d)?$)");
    std::vector<TableRow> rows;
    for (const TableRow& row : table.rows) {
        for (qsizetype k = months.start; k < months.end; ++k) {
            QStringList cells = row.cells.mid(0, months.start);
            // A season such as 2001/02 starts in its first year.
            cells.back().replace(season, "\\1");
            rows.push_back({row.number, cells << table.headings[k] << row.cells[k]});
        }
    }
    table.rows = std::move(rows);
    table.headings = table.headings.mid(0, months.start) << "month" << "value";
    if (hasWord(table.headings[months.start - 1], "season winter")) {
        table.headings[months.start - 1] = "year";
    }
}

/// The index after the last year in headings such as: month, 2019, 2020, … For others it is 0.
qsizetype endOfYears(const DataTable& table)
{
    static const QRegularExpression year(R"(^(?:1[89]|20)\d\d$)");
    const auto isYear = [](const QString& cell) { return timeIn(cell).contains(year); };
    const QStringList& top = table.headings;
    const TimeHeading corner(top.value(0));
    const bool isOfYear = isMonth(table.rows[0].cells[0]) ||
                          (corner.isPlain() && corner.part > TimePart::Year &&
                           corner.part < TimePart::Day && table.rows[0].cells[0].size() <= 3);
    const qsizetype end =
        isOfYear ? std::find_if_not(top.begin() + 1, top.end(), isYear) - top.begin() : 0;
    return end > 2 ? end : 0;
}

void stackYears(DataTable& table, qsizetype end)
{
    std::vector<TableRow> rows;
    for (qsizetype k = 1; k < end; ++k) {
        for (const TableRow& row : table.rows) {
            // Most years have no week 53.
            if (!row.cells[k].isEmpty()) {
                rows.push_back(
                    {row.number, {timeIn(table.headings[k]), row.cells[0], row.cells[k]}});
            }
        }
    }
    if (rows.empty()) {
        reject("there is no number under the years");
    }
    table.headings = {"year", isMonth(table.rows[0].cells[0]) ? "month" : table.headings[0],
                      "value"};
    table.rows = std::move(rows);
}

void transpose(DataTable& table, const QStringList& top, const TimesInRow& times, bool isHeaded)
{
    const auto labelOf = [&](const QStringList& cells) {
        QStringList words = cells.mid(0, times.start);
        words.removeAll("");
        // Numbers among the labels, such as a latitude, name nothing.
        if (!std::ranges::all_of(words, isValue)) {
            words.removeIf(isValue);
        }
        return words.join(", ");
    };
    const QString own = times.start > 0 ? top[times.start - 1] : QString();
    const std::size_t first = isHeaded ? 0 : 1;
    DataTable turned{{own}, {}, table.separator, true};
    for (std::size_t i = first; i < table.rows.size(); ++i) {
        turned.headings << labelOf(table.rows[i].cells);
    }
    // An instrument numbers its cycles in the top row, and has the times in another.
    if (!namesTime(turned.headings)) {
        turned.headings[0] = "time";
    }
    for (qsizetype k = times.start; k < times.end; ++k) {
        TableRow& row =
            turned.rows.emplace_back(TableRow{static_cast<int>(k + 1), {timeIn(top[k])}});
        for (std::size_t i = first; i < table.rows.size(); ++i) {
            row.cells << table.rows[i].cells[k];
        }
    }
    table = std::move(turned);
}

void noteColumnsBeyond(const QStringList& top, qsizetype end, Inquiry& inquiry)
{
    if (end < top.size()) {
        inquiry.note(Note::Kind::Limit,
                     "the columns from " + quoted(top[end]) + " on have no time, and are left out");
    }
}

} // namespace

void turn(DataTable& table, int headingRow, const QString& wanted, Inquiry& inquiry)
{
    const bool hasTimeRow = hasRowOfTimes(table);
    // Words over a row of times are a title.
    const bool isHeaded =
        headingRow > 0 && (TimesInRow(table.headings).count() > 0 ||
                           !(TimeHeading(table.rows[0].cells[0]).isPlain() || hasTimeRow));
    const QStringList top = isHeaded ? table.headings : table.rows[0].cells;
    TimesInRow times(top);
    const qsizetype count = times.count();
    const qsizetype series = std::ssize(table.rows) - (isHeaded ? 0 : 1);
    const QString place = "row " + QString::number(isHeaded ? headingRow : table.rows[0].number);
    TableQuestion question{Topic::Layout,
                           {{"columns", "in columns, with a row for each time"},
                            {"rows", "in rows, with a column for each time"}},
                           "columns",
                           place +
                               " steps as times do, so the series may stand in rows or in columns"};
    const bool isOfMonths = count > 0 && times.start > 0 && isMonth(top[times.start]) && isHeaded &&
                            isValue(table.rows[0].cells[times.start - 1]);
    const qsizetype years = isHeaded && table.width() > 0 ? endOfYears(table) : 0;
    if (years > 0) {
        question.options.push_back({"years", "in one, with a column for each year"});
        question.guess = "years";
    } else if (isOfMonths) {
        question.options.push_back({"months", "in one, with a row for each year"});
        question.guess = "months";
    } else if ((count > 0 || (hasTimeRow && !isHeaded)) && series > 0 &&
               !(isHeaded && hasTimeColumn(table, times.start))) {
        const QString corner = times.start > 0 ? top[times.start - 1] : QString();
        const bool isLabelled = times.start > 0 && isText(table.rows.back().cells[0]);
        const bool isOfTimes =
            TimeHeading(corner).isPlain() || hasTimeRow ||
            (times.isOfDates && kindOf(table.rows.back().cells[times.start]) != CellKind::Date);
        const bool isLong = count > series + 1 || (times.isEven && !isHeaded);
        // pandas numbers its columns, and leaves the corner empty.
        const bool isPlain = !corner.isEmpty() && !isText(top.value(times.start));
        const std::vector<int> named = table.columnsNamed(wanted);
        const bool isWanted = !wanted.isEmpty() && !named.empty();
        const bool hasWantedTimes =
            isWanted && mayBeTime(table.rows.back().cells[named[0]]) && !hasTimeRow;
        const bool isOpen = !isWanted && (isLong || (isHeaded ? isPlain : isLabelled));
        question.guess = !hasWantedTimes && (isOfTimes || (isLabelled && isLong)) ? "rows"
                         : isOpen                                                 ? ""
                                                                                  : "columns";
    }
    const QString layout = inquiry.settle(question);
    if (layout == "months" && !isOfMonths) {
        reject(place + " has no names of months");
    }
    if (layout == "years") {
        if (years == 0) {
            reject(place + " has no years beside a column of months or weeks");
        }
        noteColumnsBeyond(top, years, inquiry);
        stackYears(table, years);
        inquiry.note(Note::Kind::Assumption, "the years are taken to follow each other");
    }
    if (layout == "columns" || layout == "years") {
        return;
    }
    if (count == 0) {
        times.end = top.size();
    }
    if (times.end == times.start || series == 0) {
        reject(place + " has no times with a series under them");
    }
    noteColumnsBeyond(top, times.end, inquiry);
    if (layout == "months") {
        stackMonths(table, times);
    } else {
        if (const QStringList& cells = table.rows.back().cells;
            std::any_of(cells.begin(), cells.begin() + times.start, isValue) && times.start > 1) {
            inquiry.note(Note::Kind::Limit, "the columns before " + quoted(top[times.start]) +
                                                " have no time, and only name the series");
        }
        transpose(table, top, times, isHeaded);
        inquiry.note(Note::Kind::Assumption,
                     "the time is taken to run from left to right, with a series in each row");
    }
}

} // namespace lucilia
