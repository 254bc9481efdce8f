#include "core/data/columns.h"

#include "core/model/input_error.h"
#include "core/model/names.h"

#include <QRegularExpression>
#include <QSet>
#include <ranges>

namespace lucilia {
namespace {

using Row = DataTable::Row;

/// A year is Julian, and a month a twelfth of it.
constexpr std::array<double, timeUnitNames.size()> unitSeconds = {86400, 604800, 2629800, 31557600,
                                                                  3600,  60,     1};
/// Between the unit and the first date, in the name of a time.
constexpr const char* since = " since ";

bool isHeaded(const DataTable& table, int column, const QString& words)
{
    return table.headings[column].contains(QRegularExpression(
        "(^|[^a-z])(" + words + ")($|[^a-z])", QRegularExpression::CaseInsensitiveOption));
}

bool isSameLabel(const QString& a, const QString& b)
{
    return a.compare(b, Qt::CaseInsensitive) == 0;
}

/// How a heading may stand for a variable, the surest first.
enum class Match : std::uint8_t { Name, AnyCase, Description, Initial };

bool matches(QString heading, const Quantity& quantity, Match match)
{
    static const QRegularExpression ending(R"(\s*[(\[].*$|[_ .](obs|observed|data)$)");
    const QString own = QString::fromStdString(canonicalName(heading.remove(ending).toStdString()));
    const QString name = QString::fromStdString(canonicalName(quantity.name));
    switch (match) {
    case Match::Name:
        return own == name;
    case Match::AnyCase:
        return isSameLabel(own, name);
    case Match::Description:
        return !heading.isEmpty() &&
               isSameLabel(QString::fromStdString(quantity.description), heading);
    case Match::Initial:
        break;
    }
    // Such as I for infected. Some words say nothing of what was counted.
    static const QRegularExpression vague(R"(^(column|count|value|mean|rep|number|total|data))",
                                          QRegularExpression::CaseInsensitiveOption);
    return own.startsWith(name, Qt::CaseInsensitive) && !own.contains(vague);
}

std::vector<Cell> cellsOf(const std::vector<const Row*>& rows, int column)
{
    std::vector<Cell> cells;
    cells.reserve(rows.size());
    std::ranges::for_each(
        rows, [&](const Row* row) { cells.push_back({row->number, row->cells[column]}); });
    return cells;
}

QStringList labelsOf(const std::vector<const Row*>& rows, int column)
{
    constexpr qsizetype mostLabels = 500;
    constexpr std::size_t fewestRowsEach = 3;
    QStringList labels;
    QSet<QString> seen;
    for (const Row* row : rows) {
        const QString& label = row->cells[column];
        if (!label.isEmpty() && !seen.contains(label.toLower())) {
            seen << label.toLower();
            labels << label;
        }
        if (labels.size() > mostLabels || labels.size() * fewestRowsEach > rows.size()) {
            return {};
        }
    }
    return labels;
}

/// How many different times there are, or with a column how many pairs of a time and a label.
qsizetype differentTimes(const std::vector<const Row*>& rows, int time,
                         std::optional<int> column = {})
{
    QSet<std::pair<QString, QString>> seen;
    QString label;
    for (const Row* row : rows) {
        label = column && !row->cells[*column].isEmpty() ? row->cells[*column].toLower() : label;
        seen.insert({row->cells[time], label});
    }
    return seen.size();
}

/// Those after the last that has a time, such as a total or a source.
void dropFooter(std::vector<const Row*>& rows, int time, Notes& notes)
{
    const auto isFooter = [&](const Row* row) {
        const QString& cell = row->cells[time];
        return cell.isEmpty() ? !row->cells[0].isEmpty() &&
                                    std::ranges::count(row->cells, CellKind::Number, kindOf) == 0
                              : kindOf(cell) == CellKind::Text && !cell[0].isDigit();
    };
    const Row* first = nullptr;
    for (; rows.size() > 1 && isFooter(rows.back()); rows.pop_back()) {
        first = rows.back();
    }
    if (first != nullptr) {
        notes.add(
            {Note::Kind::Reading, "from row " + std::to_string(first->number) +
                                      " on there is no time, so that is taken for a footnote"});
    }
}

Vector timesIn(const DataTable& table, const std::vector<const Row*>& rows,
               const ColumnChoice& choice, DataSet& data, Notes& notes)
{

    data.timeName = table.headings[choice.time];
    if (table.kindOf(choice.time) != CellKind::Date) {
        return numbersIn(cellsOf(rows, choice.time), data.timeName, table.marks, notes);
    }
    Dates dates = datesIn(cellsOf(rows, choice.time), data.timeName);
    const auto unit = static_cast<std::size_t>(choice.unit);
    data.timeName =
        timeUnitNames.at(unit) + (dates.earliest.isEmpty() ? "" : since + dates.earliest);
    notes.add({Note::Kind::Assumption,
               "the model's time is taken to be in " + data.timeName.toStdString()});
    std::ranges::for_each(dates.seconds, [&](double& each) { each /= unitSeconds.at(unit); });
    return dates.seconds;
}

/// The rows' order must not matter, even among replicates.
void fill(DataSeries& series, const std::vector<Cell>& cells, const Vector& times,
          const Vector& values, Notes& notes)
{
    // Squares and differences of larger ones would overflow.
    constexpr double greatest = 1e100;
    std::vector<std::tuple<double, double, int>> points;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (std::isnan(values[i])) {
            continue;
        }
        if (std::isnan(times[i])) {
            rejectRow(cells[i].row, "it has " + quoted(cells[i].text) + " in column " +
                                        quoted(series.heading) + ", but no time");
        }
        if (std::max(std::abs(times[i]), std::abs(values[i])) > greatest) {
            rejectRow(cells[i].row, "a number in it is too large to compute with");
        }
        points.emplace_back(times[i], values[i], cells[i].row);
    }
    if (points.empty()) {
        throw InputError("column " + quoted(series.heading).toStdString() + " has no number");
    }
    std::ranges::sort(points);
    for (const auto& [time, value, row] : points) {
        series.times << time;
        series.values << value;
    }
    if (const auto twin = std::ranges::adjacent_find(series.times) - series.times.begin();
        twin < series.times.size()) {
        const auto [first, second] =
            std::minmax(std::get<int>(points[twin]), std::get<int>(points[twin + 1]));
        notes.add({Note::Kind::Reading,
                   "rows " + std::to_string(first) + " and " + std::to_string(second) +
                       " have the same time; all such are taken for replicates"});
    }
}

} // namespace

std::vector<const Row*> chosenRows(const DataTable& table, const ColumnChoice& choice)
{
    std::vector<const Row*> rows;
    // A spreadsheet often has a label only on the first row of its block.
    std::map<int, QString> labels;
    for (const Row& row : table.rows) {
        bool isChosen = true;
        for (const auto& [column, wanted] : choice.experiments) {
            if (!row.cells[column].isEmpty()) {
                labels[column] = row.cells[column];
            }
            isChosen = isChosen && (!wanted || isSameLabel(labels[column], *wanted));
        }
        if (isChosen) {
            rows.push_back(&row);
        }
    }
    return rows;
}

int guessTime(const DataTable& table)
{
    const std::vector<const Row*> rows = chosenRows(table, {});
    int best = -1;
    int bestRank = 0;
    for (int column = 0; column < table.headings.size(); ++column) {
        const CellKind kind = table.kindOf(column);
        if (kind != CellKind::Number && kind != CellKind::Date) {
            continue;
        }
        // A first column without a heading, beside others that have one, only numbers the rows.
        const bool isIndex = table.headings[column] == "column 1" && table.headings.size() > 2 &&
                             table.headings[1] != "column 2";
        const bool isTime = table.headings[column] == "t" ||
                            isHeaded(table, column,
                                     "time|day|date|week|month|year|hour|minute|generation|days|"
                                     "weeks|months|years|hours|zeit|tag|temps|jour");
        const int rank = isIndex ? 1
                                 : 2 + (labelsOf(rows, column).empty() ? 1 : 0) +
                                       (kind == CellKind::Date ? 2 : 0) + (isTime ? 4 : 0);
        if (rank > bestRank) {
            best = column;
            bestRank = rank;
        }
    }
    return best;
}

std::map<int, std::string> guessObserved(const DataTable& table, const ColumnChoice& choice,
                                         const Model& model)
{
    const bool hasMeans =
        !table.headings
             .filter(QRegularExpression("^(mean|average|median)",
                                        QRegularExpression::CaseInsensitiveOption))
             .empty();
    std::vector<int> columns;
    for (int column = 0; column < table.headings.size(); ++column) {
        const bool isAside =
            isHeaded(table, column,
                     "sd|se|sem|std|stdev|err|error|lower|upper|ci|id|index|year|month|day") ||
            (column < choice.time && table.headings[column] == "column 1") ||
            (hasMeans && table.headings[column] == "n");
        if (column != choice.time && !choice.experiments.contains(column) && !isAside &&
            table.kindOf(column) == CellKind::Number) {
            columns.push_back(column);
        }
    }
    const std::vector<Quantity> observables = model.observables();
    std::map<int, std::string> observed;
    const auto isTaken = [&](const std::string& name) {
        return std::ranges::count(std::views::values(observed), name) > 0;
    };
    for (const Match match : {Match::Name, Match::AnyCase, Match::Description, Match::Initial}) {
        for (const int column : columns) {
            for (const Quantity& each : observables) {
                if (matches(table.headings[column], each, match) &&
                    (match != Match::Initial || !isTaken(each.name))) {
                    observed.emplace(column, each.name);
                }
            }
        }
    }
    // The rest go in order, if none had a name or just as many are left as variables are.
    std::erase_if(columns, [&](int column) { return observed.contains(column); });
    std::vector<std::string> left;
    for (const Variable& variable : model.variables) {
        if (!variable.isMemory && !isTaken(variable.name)) {
            left.push_back(variable.name);
        }
    }
    const bool isInOrder = observed.empty() || columns.size() == left.size();
    static const QRegularExpression number(R"(\d+$)");
    for (int i = 0; isInOrder && !left.empty() && i < sizeOf(columns); ++i) {
        // Such as rep1 and rep2, of a model with one variable.
        const bool isReplicate = left.size() == 1 &&
                                 !table.headings[columns[i]].startsWith("column ") &&
                                 QString(table.headings[columns[i]]).remove(number) ==
                                     QString(table.headings[columns[0]]).remove(number);
        if (i < sizeOf(left) || isReplicate) {
            observed[columns[i]] = left[isReplicate ? 0 : i];
        }
    }
    return observed;
}

ColumnChoice guessColumns(const DataTable& table, const Model& model)
{
    ColumnChoice choice{guessTime(table)};
    while (const std::optional<Experiments> found = experimentsIn(table, choice)) {
        choice.experiments[found->column] = found->labels[0];
    }
    choice.observed = guessObserved(table, choice, model);
    return choice;
}

QStringList labelsIn(const DataTable& table, int column)
{
    return labelsOf(chosenRows(table, {}), column);
}

std::optional<Experiments> experimentsIn(const DataTable& table, const ColumnChoice& choice)
{
    if (choice.time < 0) {
        return std::nullopt;
    }
    std::vector<const Row*> rows = chosenRows(table, choice);
    std::erase_if(rows, [&](const Row* row) { return row->cells[choice.time].isEmpty(); });
    const qsizetype times = differentTimes(rows, choice.time);
    const qsizetype repeats = std::ssize(rows) - times;
    std::optional<Experiments> best;
    std::pair<bool, qsizetype> bestRank;
    for (int column = 0; column < table.headings.size(); ++column) {
        const bool isNamed = isHeaded(table, column,
                                      "set|experiment|exp|replicate|rep|culture|group|run|series|"
                                      "treatment|site|trial|cage|patient|subject|id");
        if (column == choice.time || choice.observed.contains(column) ||
            choice.experiments.contains(column) || (!isNamed && repeats == 0)) {
            continue;
        }
        const QStringList labels = labelsOf(rows, column);
        // Beside another such column it parts only some of the repeats, but a remark parts hardly
        // any.
        constexpr qsizetype leastShare = 8;
        const bool isSeparating =
            labels.size() > 1 &&
            (isNamed ||
             leastShare * (differentTimes(rows, choice.time, column) - times) >= repeats);
        if (const std::pair rank(isNamed, -labels.size());
            isSeparating && (!best || rank > bestRank)) {
            const auto second = std::ranges::find_if(
                rows, [&](const Row* row) { return row->cells[column] == labels[1]; });
            best = {column, (*second)->number, labels};
            bestRank = rank;
        }
    }
    return best;
}

DataSet dataSetOf(const DataTable& table, const ColumnChoice& choice, const QString& source,
                  Notes& notes)
{
    if (choice.time < 0 || choice.observed.empty()) {
        throw InputError(choice.time < 0 ? "no column is the time"
                                         : "no column observes a variable or an output");
    }
    DataSet data{source, {}};
    std::vector<const Row*> rows = chosenRows(table, choice);
    for (const auto& [column, label] : choice.experiments) {
        if (label && rows.empty()) {
            throw InputError("no row has " + quoted(*label).toStdString() + " in column " +
                             quoted(table.headings[column]).toStdString() +
                             (choice.experiments.size() > 1 ? ", and the other labels too" : ""));
        }
        data.source += label ? ", " + table.headings[column] + " " + *label : "";
    }
    dropFooter(rows, choice.time, notes);
    const Vector times = timesIn(table, rows, choice, data, notes);

    for (const auto& [column, observable] : choice.observed) {
        const std::vector<Cell> cells = cellsOf(rows, column);
        DataSeries& series =
            data.series.emplace_back(DataSeries{table.headings[column], observable});
        fill(series, cells, times, numbersIn(cells, series.heading, table.marks, notes), notes);
        if (data.points() > mostDataPoints) {
            throw InputError("the data has more than " + std::to_string(mostDataPoints) +
                                 " points, which is the limit",
                             {}, "Keep fewer rows or columns.");
        }
    }
    data.start = data.span().min;
    return data;
}

double timeOfDate(const DataSet& data, const QString& date)
{
    const auto* const unit = std::ranges::find(timeUnitNames, data.timeName.section(since, 0, 0));
    const QString first = data.timeName.section(since, 1);
    if (unit == timeUnitNames.end() || kindOf(first) != CellKind::Date) {
        throw InputError(quoted(date).toStdString() + " is a date, but the data has none");
    }
    try {
        const Dates both = datesIn({{1, first}, {2, date}}, {});
        return (both.seconds[1] - both.seconds[0]) / unitSeconds.at(unit - timeUnitNames.begin());
    } catch (const InputError&) {
        throw InputError(quoted(date).toStdString() + " is no clear date", {},
                         "Write it as year-month-day.");
    }
}

std::optional<DataSet> merged(DataSet first, const DataSet& second)
{
    double shift = 0;
    if (!isSameLabel(first.timeName, second.timeName)) {
        if (first.timeName.section(since, 0, 0) != second.timeName.section(since, 0, 0)) {
            return std::nullopt;
        }
        try {
            shift = timeOfDate(first, second.timeName.section(since, 1));
        } catch (const InputError&) {
            return std::nullopt;
        }
    }
    const bool hasOwnStart = first.isHistory || first.start != first.span().min;
    first.source += "; " + second.source;
    for (const DataSeries& series : second.series) {
        std::ranges::for_each(first.series.emplace_back(series).times,
                              [&](double& time) { time += shift; });
    }
    first.start = hasOwnStart ? first.start : first.span().min;
    return first.points() <= mostDataPoints ? std::optional(first) : std::nullopt;
}

} // namespace lucilia
