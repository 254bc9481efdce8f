#include "core/import/table/column_profile.h"

#include <QRegularExpression>

#include <cmath>
#include <numeric>

namespace lucilia {

ColumnProfile::ColumnProfile(const DataTable& table, const RowSelection& chosen, int column)
    : heading(table.headings[column])
    , kind(table.kinds[column])
{
    constexpr std::size_t mostRows = 1000;
    const QString* first = nullptr;
    for (auto row = chosen.rows.begin(); row != chosen.rows.end() && isConstant; ++row) {
        if (const QString& cell = table.rows[*row].cells[column]; !cell.isEmpty()) {
            first = first == nullptr ? &cell : first;
            isConstant = cell == *first;
        }
    }
    isConstant = isConstant && chosen.rows.size() >= shortestSeries;
    if (kind != CellKind::Number) {
        isOrdered = kind == CellKind::Date;
        return;
    }
    std::map<float, int> steps;
    int rises = 0;
    int falls = 0;
    double last = NAN;
    for (std::size_t i = 0; i < std::min(chosen.rows.size(), mostRows); ++i) {
        const double own =
            numbers.emplace_back(Numeral(table.rows[chosen.rows[i]].cells[column]).value());
        rises += own > last ? 1 : 0;
        falls += own < last ? 1 : 0;
        if (std::abs(own - last) > 0) {
            ++steps[static_cast<float>(std::clamp(own - last, -1e30, 1e30))];
        }
        isCounter = std::isnan(last) || (isCounter && !(std::abs(own - last - 1) > 0));
        last = std::isnan(own) ? last : own;
    }
    isOrdered = !steps.empty() && 2 * std::min(rises, falls) <= std::max(rises, falls) &&
                (falls == 0 || rises == 0 || rises > falls);
    isEven = isOrdered && std::ranges::any_of(steps, [&](const auto& step) {
                 return 3 * step.second > 2 * (rises + falls);
             });
}

bool ColumnProfile::isWithin(double least, double most, double share) const
{
    const auto outside =
        std::ranges::count_if(numbers, [&](double each) { return each < least || each > most; });
    return static_cast<double>(outside) <= share * static_cast<double>(numbers.size());
}

bool ColumnProfile::isWhole() const
{
    return std::ranges::none_of(numbers, [](double each) { return each > std::floor(each); });
}

bool isIndex(const DataTable& table, int column, const ColumnProfile& profile)
{
    static const QRegularExpression named(
        R"(^(no|nr|n°|nº|№|#|num|id|idx|index|row|obs|observation|record|sample|s/?n|lp|)"
        R"(unnamed: 0|\.\.\.1)\.?( ?(no|nr|id|number)\.?)?$)",
        QRegularExpression::CaseInsensitiveOption);
    const QString& heading = table.headings[column];
    const auto others = std::ranges::count(table.kinds, CellKind::Number) +
                        std::ranges::count(table.kinds, CellKind::Date) - 1;
    if (others < 2 || profile.kind != CellKind::Number) {
        return false;
    }
    return (column == 0 && table.lacksHeading(0) && !table.lacksHeading(1)) ||
           (profile.isCounter &&
            (heading.contains(named) || (column == 0 && !profile.heading.isPlain() &&
                                         TimeHeading(table.headings[1]).isPlain())));
}

RowSelection allRowsOf(const DataTable& table)
{
    RowSelection all{std::vector<int>(table.rows.size()), std::vector<int>(table.rows.size())};
    std::iota(all.rows.begin(), all.rows.end(), 0);
    return all;
}

qsizetype differentRows(const DataTable& table, std::span<const int> rows,
                        const std::vector<int>& columns)
{
    std::vector<std::size_t> keys(rows.size());
    for (const int column : columns) {
        QString last;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const QString& cell = table.rows[rows[i]].cells[column];
            last = cell.isEmpty() ? last : cell.toLower();
            keys[i] = qHash(last, keys[i]);
        }
    }
    std::ranges::sort(keys);
    return std::ranges::unique(keys).begin() - keys.begin();
}

} // namespace lucilia
