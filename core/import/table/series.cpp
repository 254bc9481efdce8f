#include "core/import/table/series.h"

#include "core/import/table/time/times.h"
#include "core/import/table/values.h"
#include "core/text/qt_text.h"

#include <cmath>
#include <ranges>

namespace lucilia {
namespace {

/// The time of each chosen row. A missing time is asked about only if the row has a value.
class RowTimes {
public:
    RowTimes(TableColumn cells, bool hasNumbers, std::vector<double> times, Inquiry& inquiry)
        : m_cells(std::move(cells))
        , m_hasNumbers(hasNumbers)
        , m_times(std::move(times))
        , m_inquiry(inquiry)
    {
    }

    /// The time of chosen row `i`, or NaN to leave it out. `value` describes its value in messages.
    double at(std::size_t i, const std::function<QString()>& value)
    {
        if (!std::isnan(m_times[i])) {
            return m_times[i];
        }
        const int row = m_cells.chosen.rows[i];
        const bool isEmpty =
            isMissing(cellAt(i)) || (m_hasNumbers && Numeral(cellAt(i)).value() < 0);
        TableQuestion question{Topic::NoTime,
                               {{"omit", "is left out"}},
                               {},
                               isEmpty ? m_cells.table.placeOf({row}) + ": it has " + value() +
                                             ", but no time"
                                       : m_cells.cellText(row) + misfit()};
        if (isEmpty && i > 0) {
            question.options.push_back({"above", "has the time of the row above"});
        }
        if (m_inquiry.settle(question) == "omit") {
            m_omitted.push_back(row);
            return NAN;
        }
        std::size_t above = i;
        while (above > 0 && std::isnan(m_times[above]) && isMissing(cellAt(above))) {
            --above;
        }
        if (std::isnan(m_times[above])) {
            reject(question.doubt);
        }
        return m_times[i] = m_times[above];
    }

    void addNotes() const
    {
        if (!m_omitted.empty()) {
            m_inquiry.note(Note::Kind::Limit, m_cells.table.placeOf(m_omitted) +
                                                  ": there is no time, so that is left out");
        }
        // Among enough times that rise, a single step back is more likely a typing error.
        const TimeOrder order(m_times, m_cells.chosen.groups);
        if (order.falls == 1 && order.rises + 1 >= shortestPattern) {
            m_inquiry.note(Note::Kind::Reading,
                           m_cells.cellText(m_cells.chosen.rows[order.lastFall]) +
                               " is earlier than the time before it. The rows are sorted, but one "
                               "of the two may be mistyped");
        } else if (!order.isOrdered()) {
            m_inquiry.note(Note::Kind::Assumption,
                           "the times in " + m_cells.name() + " are not in order, and are sorted");
        }
    }

private:
    const QString& cellAt(std::size_t i) const { return m_cells.cells[m_cells.chosen.rows[i]]; }

    QString misfit() const
    {
        const QString form = m_inquiry.given(Topic::Dates);
        return !form.isEmpty() ? " does not have the form " + form
               : m_hasNumbers  ? " is not a number"
                               : " is not a date like the others";
    }

    TableColumn m_cells;
    bool m_hasNumbers;
    std::vector<double> m_times;
    Inquiry& m_inquiry;
    std::vector<int> m_omitted;
};

/// Fills a series, sorted by time and then by value, so that the order of the rows cannot matter.
void fill(DataSeries& series, const TableColumn& column, RowTimes& times, const Vector& values,
          Inquiry& inquiry)
{
    // Squares and differences of larger numbers could overflow.
    constexpr double greatest = 1e100;
    const DataTable& table = column.table;
    std::vector<std::tuple<double, double, int>> points;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const int row = column.chosen.rows[i];
        const auto value = [&] { return quoted(column.cells[row]) + " in " + column.name(); };
        const double time = std::isnan(values[i]) ? NAN : times.at(i, value);
        if (std::isnan(time)) {
            continue;
        }
        if (std::max(std::abs(time), std::abs(values[i])) > greatest) {
            reject(table.placeOf({row}) + ": a number in it is too large to compute with");
        }
        points.emplace_back(time, values[i], row);
    }
    if (points.empty()) {
        reject(column.name() + " has no number");
    }
    if (!std::ranges::is_sorted(points)) {
        std::ranges::sort(points);
    }
    const auto timesOfPoints = std::views::elements<0>(points);
    const auto valuesOfPoints = std::views::elements<1>(points);
    series.times = Vector(timesOfPoints.begin(), timesOfPoints.end());
    series.values = Vector(valuesOfPoints.begin(), valuesOfPoints.end());
    if (const auto twin = std::ranges::adjacent_find(series.times) - series.times.begin();
        twin < sizeOf(series.times)) {
        const std::vector rows = {std::get<int>(points[twin]), std::get<int>(points[twin + 1])};
        inquiry.note(Note::Kind::Reading,
                     table.placeOf(rows) +
                         " have the same time; all such are taken for replicates");
    }
}

/// Whether a column has limits of detection, or marks the values that lie below one.
bool isOfLimits(const DataTable& table, int column)
{
    const QString& heading = table.headings[column];
    return (isLimitHeading(heading) && table.kinds[column] != CellKind::Missing) ||
           isCensoringHeading(heading) ||
           (table.kinds[column] == CellKind::Text &&
            std::ranges::any_of(table.rows,
                                [&](const TableRow& row) { return row.cells[column] == '<'; }));
}

/// The column of limits for a series: the only one if all series observe the same quantity, or else
/// the nearest to its right, unless another series comes first.
std::optional<int> limitsFor(const std::vector<int>& limits, const ColumnChoice& choice, int column)
{
    if (limits.size() == 1 && std::ranges::all_of(choice.observed, [&](const auto& each) {
            return each.second == choice.observed.at(column);
        })) {
        return limits[0];
    }
    const auto right = std::ranges::upper_bound(limits, column);
    const auto next = choice.observed.upper_bound(column);
    return right != limits.end() && (next == choice.observed.end() || *right < next->first)
               ? std::optional(*right)
               : std::nullopt;
}

/// Adds a series for each observed column, and returns the columns of limits that were used.
std::set<int> addSeries(DataSet& data, const DataTable& table, const ColumnChoice& choice,
                        const RowSelection& body, std::vector<RowTimes>& times, Inquiry& inquiry)
{
    const std::vector<Timeline> timelines = timelinesOf(table, choice.time);
    std::vector<int> limits;
    std::ranges::copy_if(std::views::iota(0, table.width()), std::back_inserter(limits),
                         [&](int each) { return !choice.uses(each) && isOfLimits(table, each); });
    std::set<int> used;
    for (const auto& [index, observable] : choice.observed) {
        const TableColumn column = TableColumn::of(table, body, index);
        const std::optional<int> own = limitsFor(limits, choice, index);
        used.insert(own.value_or(index));
        const ColumnValues values =
            valuesOf(column, own ? std::optional(TableColumn::of(table, body, *own)) : std::nullopt,
                     inquiry);
        const bool showsUnit = values.unit.isEmpty() || column.heading.contains(values.unit);
        fill(data.series.emplace_back(DataSeries{
                 (column.heading + (showsUnit ? "" : " (" + values.unit + ")")).toStdString(),
                 observable}),
             column, times[timelineFor(timelines, index, choice.observed.begin()->first)],
             values.numbers, inquiry);
        if (data.points() > mostDataPoints) {
            reject(QStringLiteral("the data has more than %1 points, which is the limit")
                       .arg(mostDataPoints),
                   "Keep fewer rows or columns.");
        }
        // A study keeps no notes on its data, so this goes into the source, which is shown.
        data.source += values.treatment.isEmpty()
                           ? ""
                           : (" (" + column.heading + ": " + values.treatment + ")").toStdString();
        if (const QString name = QString::fromStdString(observable);
            hasWord(column.heading, "log ln lg") && !name.startsWith('l', Qt::CaseInsensitive) &&
            !name.contains("log", Qt::CaseInsensitive)) {
            inquiry.note(Note::Kind::Reading,
                         column.name() + " seems to have logarithms, and is compared with " + name +
                             " as it stands. If that is no logarithm, observe an output that is");
        }
    }
    return used;
}

void noteWhatIsUnused(const DataTable& table, const ColumnChoice& choice,
                      const std::set<int>& limits, const RowSelection& chosen, Inquiry& inquiry)
{
    QStringList unused;
    for (int column = 0; column < table.width(); ++column) {
        if (!choice.uses(column) && table.kinds[column] != CellKind::Missing &&
            !limits.contains(column)) {
            unused << quoted(table.headings[column]);
        }
    }
    if (!unused.empty()) {
        inquiry.note(Note::Kind::Limit, (table.isTurned ? "the row" : "the column") +
                                            QString(unused.size() > 1 ? "s " : " ") +
                                            listed(unused) + (unused.size() > 1 ? " are" : " is") +
                                            " not used");
    }
    if (const std::size_t others = table.rows.size() - chosen.rows.size(); others > 0) {
        inquiry.note(Note::Kind::Limit,
                     QStringLiteral("%1 of the %2 rows %3 other labels, and %4 left out")
                         .arg(others)
                         .arg(table.rows.size())
                         .arg(others > 1 ? "have" : "has", others > 1 ? "are" : "is"));
    }
}

QString labelledSource(const DataTable& table, const ColumnChoice& choice,
                       const RowSelection& chosen, QString source)
{
    for (const auto& [column, label] : choice.experiments) {
        if (label && chosen.rows.empty()) {
            reject("no row has " + quoted(*label) + " in " + table.nameOf(column) +
                   (choice.experiments.size() > 1 ? ", and the other labels too" : ""));
        }
        source += label ? ", " + table.headings[column] + " " + *label : "";
    }
    return source;
}

} // namespace

DataSet dataSetOf(const DataTable& table, const ColumnChoice& choice, const QString& source,
                  Inquiry& inquiry)
{
    if (choice.time.empty() || choice.observed.empty()) {
        reject(choice.time.empty() ? "no column is the time"
                                   : "no column observes a variable or an output");
    }
    const RowSelection chosen = chosenRows(table, choice);
    DataSet data{labelledSource(table, choice, chosen, source).toStdString(), {}};
    const std::vector<Timeline> timelines = timelinesOf(table, choice.time);
    ModelTimes times = timesOf(table, chosen, timelines, inquiry);
    data.timeName = times.name.toStdString();
    std::vector<RowTimes> rowTimes;
    for (std::size_t i = 0; i < timelines.size(); ++i) {
        const bool hasNumbers =
            table.kinds[timelines[i][0].second] == CellKind::Number && timelines[i].size() == 1;
        rowTimes.emplace_back(cellsOf(table, chosen, timelines[i]), hasNumbers,
                              std::move(times.values[i]), inquiry);
    }
    const std::set<int> limits = addSeries(data, table, choice, chosen, rowTimes, inquiry);
    std::ranges::for_each(rowTimes, &RowTimes::addNotes);
    if (timelines.size() > 1) {
        inquiry.note(Note::Kind::Assumption,
                     "blocks stand side by side, and each series has the times of its own");
    }
    noteWhatIsUnused(table, choice, limits, chosen, inquiry);
    data.start = data.span().min;
    return data;
}

DataSet guessedDataSet(const QString& text, const Model& model, Inquiry& inquiry)
{
    const DataTable table = readTable(text, inquiry);
    return dataSetOf(table, guessColumns(table, model, inquiry), {}, inquiry);
}

double timeOfDate(const DataSet& data, const QString& date)
{
    return timeAt(toQt(data.timeName), date);
}

std::optional<DataSet> merged(DataSet first, const DataSet& second)
{
    const std::optional<double> shift = shiftBetween(toQt(first.timeName), toQt(second.timeName));
    if (!shift) {
        return std::nullopt;
    }
    const bool hasOwnStart = first.isHistory || first.start != first.span().min;
    first.source += "; " + second.source;
    for (const DataSeries& series : second.series) {
        Vector times = series.times.all();
        std::ranges::for_each(times, [&](double& time) { time += *shift; });
        first.series.emplace_back(series).times = std::move(times);
    }
    first.start = hasOwnStart ? first.start : first.span().min;
    return first.points() <= mostDataPoints ? std::optional(first) : std::nullopt;
}

} // namespace lucilia
