#include "core/import/table/column.h"

#include <cmath>

namespace lucilia {

TableColumn TableColumn::of(const DataTable& table, const RowSelection& chosen, int column)
{
    TableColumn found{table, chosen, table.headings[column]};
    found.cells.reserve(std::ssize(table.rows));
    std::ranges::for_each(table.rows,
                          [&](const TableRow& row) { found.cells << row.cells[column]; });
    return found;
}

QString TableColumn::cellText(int row) const
{
    return table.placeOf({row}) + ": " + quoted(cells[row]) + " in " + name();
}

TimeOrder::TimeOrder(const std::vector<double>& times, const std::vector<int>& groups)
{
    std::vector<std::pair<double, double>> ends; // the first and the last time of each group
    for (std::size_t i = 0; i < times.size(); ++i) {
        const auto group = static_cast<std::size_t>(groups.empty() ? 0 : groups[i]);
        ends.resize(std::max(ends.size(), group + 1), {NAN, NAN});
        auto& [first, last] = ends[group];
        if (!std::isnan(times[i])) {
            rises += times[i] > last && times[i] != first ? 1 : 0;
            if (times[i] < last && times[i] != first) {
                ++falls;
                lastFall = i;
            }
            first = std::isnan(first) ? times[i] : first;
            last = times[i];
        }
    }
}

} // namespace lucilia
