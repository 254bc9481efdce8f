#include "core/import/table/columns.h"

#include "core/base/names.h"
#include "core/import/table/column_profile.h"
#include "core/import/table/time/time_columns.h"
#include "core/import/table/time/times.h"

#include <QRegularExpression>
#include <QSet>

#include <ranges>

namespace lucilia {
namespace {

/// Headings of the columns that tell doses from measurements in pharmacologists' files.
constexpr const char* dosingWords = "amt mdv evid";

bool isSameLabel(const QString& a, const QString& b)
{
    return a.compare(b, Qt::CaseInsensitive) == 0;
}

/// The ways in which a heading may match a variable, the surest first.
enum class Likeness : std::uint8_t { Name, AnyCase, Description, Custom, Initial };

bool matches(QString heading, const Quantity& quantity, Likeness match)
{
    static const QRegularExpression ending(R"(\s*[(\[（].*$|[_ .](obs|observed|data)$|\.+\d+$)");
    const QString own = QString::fromStdString(canonicalName(heading.remove(ending).toStdString()));
    const QString name = QString::fromStdString(canonicalName(quantity.name));
    switch (match) {
    case Likeness::Name:
        return own == name;
    case Likeness::AnyCase:
        return isSameLabel(own, name);
    case Likeness::Description:
        return !heading.isEmpty() &&
               isSameLabel(QString::fromStdString(quantity.description), heading);
    case Likeness::Custom:
        return name == "I" && hasWord(heading, "cases infected infectious positive prevalence");
    case Likeness::Initial:
        break;
    }
    // Match by the initial, as I for infected, unless the word says nothing of what was counted.
    static const QRegularExpression vague(R"(^(column|count|value|mean|rep|num|no\b|total|data))",
                                          QRegularExpression::CaseInsensitiveOption);
    return own.startsWith(name, Qt::CaseInsensitive) && !own.contains(vague);
}

QStringList labelsOf(const DataTable& table, const std::vector<int>& rows, int column)
{
    constexpr qsizetype mostLabels = 500;
    QStringList labels;
    QSet<QString> written;
    for (const int row : rows) {
        const QString& label = table.rows[row].cells[column];
        if (label.isEmpty() || written.contains(label)) {
            continue;
        }
        written << label;
        if (!labels.contains(label, Qt::CaseInsensitive)) {
            labels << label;
        }
        if (labels.size() > mostLabels || labels.size() * shortestSeries > std::ssize(rows)) {
            return {};
        }
    }
    return labels;
}

/// How likely a column of numbers is to be a measurement of the model's state.
enum class Standing : std::uint8_t { Never, LastResort, Unlikely, Possible, Likely };

Standing standingOf(const DataTable& table, const RowSelection& chosen, int column)
{
    const QString& heading = table.headings[column];
    const ColumnProfile profile(table, chosen, column);
    const auto isMean = [](const QString& each) { return hasWord(each, "mean average median"); };
    if (isIndex(table, column,
                chosen.rows.size() == table.rows.size()
                    ? profile
                    : ColumnProfile(table, allRowsOf(table), column)) ||
        isLimitHeading(heading) || isCensoringHeading(heading) ||
        (hasWord(heading, "sd se sem std stdev err error lower upper low high ci id") &&
         Numeral(table.rows[0].cells[column]).unit != "±") ||
        hasWord(heading, dosingWords) ||
        (heading == "n" && std::ranges::any_of(table.headings, isMean)) ||
        profile.heading.weight == TimeHeading::Whole) {
        return Standing::Never;
    }
    if (profile.isConstant || (profile.heading.isPlain() && profile.isOrdered) ||
        heading.contains(u'°') || bareHeading(heading) == "ph" ||
        (table.lacksHeading(column) && !table.lacksHeading(0) && !table.isTurned) ||
        hasWord(heading,
                "index cycle temp temperature humidity rain rainfall lat latitude lon long "
                "longitude dose dilution blank effort nights tested tests flow")) {
        return Standing::LastResort;
    }
    return hasWord(heading,
                   "count counts cases individuals abundance density mean value cells copies")
               ? Standing::Likely
           : profile.isEven && chosen.rows.size() > 5 ? Standing::Unlikely
                                                      : Standing::Possible;
}

/// The columns of numbers that have no role yet, and whose block has a chosen time column.
std::vector<int> freeColumns(const DataTable& table, const ColumnChoice& choice)
{
    const std::set<int> twins = withTwins(table, choice.time);
    const std::vector<Timeline> timelines = timelinesOf(table, twins);
    std::vector<int> columns;
    for (int column = 0; column < table.width(); ++column) {
        if (!choice.uses(column) && !twins.contains(column) &&
            table.kinds[column] == CellKind::Number) {
            columns.push_back(column);
        }
    }
    std::erase_if(columns, [&, first = columns.empty() ? 0 : columns[0]](int column) {
        return timelines.size() > 1 &&
               !choice.time.contains(timelines[timelineFor(timelines, column, first)][0].second);
    });
    // The N of "Mean, SD, N" is the size of a sample, even if the model has a variable N.
    std::erase_if(columns, [&](int column) {
        return column > 1 && bareHeading(table.headings[column]) == "n" &&
               hasWord(table.headings[column - 1], "sd se sem std") &&
               hasWord(table.headings[column - 2], "mean average");
    });
    return columns;
}

/// Assigns the remaining variables to the remaining columns in order, if no column was matched by
/// name or there are just as many of each.
void observeInOrder(const DataTable& table, const std::vector<int>& columns, const Model& model,
                    std::map<int, std::string>& observed)
{
    std::vector<std::string> left;
    for (const Variable& variable : model.variables) {
        if (!variable.isMemory &&
            std::ranges::count(std::views::values(observed), variable.name) == 0) {
            left.push_back(variable.name);
        }
    }
    const bool isPlate = table.headings.contains("A2") && table.headings.contains("B2");
    const bool isInOrder = observed.empty() || columns.size() == left.size();
    for (int i = 0; isInOrder && !left.empty() && i < sizeOf(columns); ++i) {
        // Columns such as rep1 and rep2 replicate a lone variable. A plate's wells need not.
        const bool isReplicate =
            left.size() == 1 && !isPlate && table.headings[columns[0]] != "0" &&
            !hasWord(table.headings[columns[i]], "strain treatment group species") &&
            !table.lacksHeading(columns[i]) &&
            stemOf(table.headings[columns[i]]) == stemOf(table.headings[columns[0]]) &&
            table.headings[columns[i]].section('(', 1) ==
                table.headings[columns[0]].section('(', 1);
        if (i < sizeOf(left) || isReplicate) {
            observed[columns[i]] = left[isReplicate ? 0 : i];
        }
    }
}

} // namespace

RowSelection chosenRows(const DataTable& table, const ColumnChoice& choice)
{
    RowSelection chosen;
    QHash<QStringList, int> groups;
    // A spreadsheet often has a label only on the first row of its block.
    QStringList labels(std::ssize(choice.experiments));
    for (int row = 0; row < sizeOf(table.rows); ++row) {
        bool isChosen = true;
        for (int i = 0; const auto& [column, wanted] : choice.experiments) {
            if (const QString& cell = table.rows[row].cells[column];
                !cell.isEmpty() && !isSameLabel(cell, labels.at(i))) {
                labels[i] = cell.toLower();
            }
            isChosen = isChosen && (!wanted || isSameLabel(labels.at(i), *wanted));
            ++i;
        }
        if (isChosen) {
            const int group =
                labels.empty() ? 0 : groups.value(labels, static_cast<int>(groups.size()));
            if (group == groups.size()) {
                groups.insert(labels, group);
            }
            chosen.rows.push_back(row);
            chosen.groups.push_back(group);
        }
    }
    return chosen;
}

std::map<int, std::string> guessObserved(const DataTable& table, const ColumnChoice& choice,
                                         const Model& model)
{
    const RowSelection chosen = chosenRows(table, choice);
    std::map<int, Standing> standings;
    for (const int column : freeColumns(table, choice)) {
        // A column to the left of the time is more often a label than a measurement.
        const Standing own = standingOf(table, chosen, column);
        const bool isBefore = !choice.time.empty() && column < *choice.time.begin();
        standings[column] = own == Standing::Possible && isBefore ? Standing::Unlikely : own;
    }
    std::vector<int> columns;
    for (const Standing least : {Standing::Unlikely, Standing::LastResort}) {
        std::ranges::copy_if(std::views::keys(standings), std::back_inserter(columns),
                             [&, isEmpty = columns.empty()](int column) {
                                 return isEmpty && standings[column] >= least;
                             });
    }
    // A series may be named in brackets by the row above its heading, or by its label.
    const auto namesOf = [&](int column) {
        QStringList names = {table.headings[column],
                             table.headings[column].section('(', 1).section(')', 0, 0)};
        for (const std::optional<QString>& label : std::views::values(choice.experiments)) {
            names += label && columns.size() == 1 && columns[0] == column ? QStringList(*label)
                                                                          : QStringList();
        }
        return names;
    };
    const std::vector<Quantity> observables = model.observables();
    std::map<int, std::string> observed;
    const auto matchBy = [&](Likeness match) {
        const bool isLoose = match >= Likeness::Custom;
        for (const int column : std::views::keys(standings)) {
            const QStringList names = namesOf(column);
            for (const Quantity& each : observables) {
                if ((match == Likeness::Name || std::ranges::count(columns, column) > 0) &&
                    std::ranges::any_of(names,
                                        [&](const QString& name) {
                                            return !(isLoose && &name == &names[1]) &&
                                                   matches(name, each, match);
                                        }) &&
                    (!isLoose ||
                     std::ranges::count(std::views::values(observed), each.name) == 0)) {
                    observed.emplace(column, each.name);
                }
            }
        }
    };
    std::ranges::for_each(
        std::array{Likeness::Name, Likeness::AnyCase, Likeness::Description, Likeness::Custom},
        matchBy);
    // Initials that explain neither all columns nor all variables may match by chance, as the P of
    // "Prey, Predator" does in a model of N and P.
    const std::map<int, std::string> sure = observed;
    matchBy(Likeness::Initial);
    if (sizeOf(observed) < std::min(sizeOf(columns), sizeOf(model.variables)) &&
        columns.size() == model.variables.size()) {
        observed = sure;
    }
    std::erase_if(columns, [&](int column) { return observed.contains(column); });
    // Where there are more columns than variables, the less likely columns are dropped.
    for (const Standing least : {Standing::Possible, Standing::Likely}) {
        const auto isLess = [&](int column) { return standings[column] < least; };
        if (observed.empty() &&
            sizeOf(columns) - std::ranges::count_if(columns, isLess) >= sizeOf(model.variables)) {
            std::erase_if(columns, isLess);
        }
    }
    observeInOrder(table, columns, model, observed);
    return observed;
}

ColumnChoice guessColumns(const DataTable& table, const Model& model, Inquiry& inquiry)
{
    ColumnChoice choice{guessTime(table, {}, inquiry)};
    while (const std::optional<Experiments> found = experimentsIn(table, choice)) {
        choice.experiments[found->column] = found->labelsNamedIn(model).value(0, found->labels[0]);
    }
    choice.observed = guessObserved(table, choice, model);
    return choice;
}

QStringList labelsIn(const DataTable& table, int column)
{
    return labelsOf(table, allRowsOf(table).rows, column);
}

QStringList Experiments::labelsNamedIn(const Model& model) const
{
    const std::vector<Quantity> observables = model.observables();
    QStringList named = labels;
    named.removeIf([&](const QString& label) {
        return std::ranges::none_of(observables, [&](const Quantity& each) {
            return matches(label, each, Likeness::Name) ||
                   matches(label, each, Likeness::Description);
        });
    });
    return named;
}

std::optional<Experiments> experimentsIn(const DataTable& table, const ColumnChoice& choice)
{
    if (choice.time.empty()) {
        return std::nullopt;
    }
    const Timeline timeline = timelinesOf(table, choice.time).at(0);
    std::vector<int> time;
    std::ranges::copy(std::views::values(timeline), std::back_inserter(time));
    std::vector<int> rows = chosenRows(table, choice).rows;
    // A block may be shorter than the one beside it.
    while (!rows.empty() && table.rows[rows.back()].cells[time.back()].isEmpty()) {
        rows.pop_back();
    }
    std::optional<qsizetype> different;
    // If only one column is left for the values, it cannot be a column of labels.
    const std::vector<int> free =
        choice.observed.empty() ? freeColumns(table, choice) : std::vector<int>();
    std::optional<Experiments> best;
    std::pair<bool, qsizetype> bestRank;
    for (int column = 0; column < table.width(); ++column) {
        const QStringList labels = choice.uses(column) || free == std::vector{column} ||
                                           isCensoringHeading(table.headings[column]) ||
                                           hasWord(table.headings[column], dosingWords)
                                       ? QStringList()
                                       : labelsOf(table, rows, column);
        if (labels.size() < 2) {
            continue;
        }
        const bool isNamed = hasWord(table.headings[column], labelWords);
        different = different ? different : differentRows(table, rows, time);
        std::vector<int> both = time;
        both.push_back(column);
        const qsizetype repeats = std::ssize(rows) - *different;
        // A column of labels must tell apart at least one in this many repeated times. It may share
        // that work with another such column, but a column of remarks tells hardly any apart.
        constexpr qsizetype leastShare = 8;
        const bool isSeparating =
            isNamed || (repeats > 0 &&
                        leastShare * (differentRows(table, rows, both) - *different) >= repeats);
        if (const std::pair rank(isNamed, -labels.size());
            isSeparating && (!best || rank > bestRank)) {
            const auto second = std::ranges::find_if(
                rows, [&](int row) { return table.rows[row].cells[column] == labels[1]; });
            best = {column, *second, labels};
            bestRank = rank;
        }
    }
    return best;
}

} // namespace lucilia
