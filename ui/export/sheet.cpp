#include "ui/export/sheet.h"

#include <ranges>

namespace lucilia {
namespace {

double widthOf(const ExportOptions& options)
{
    return options.width.value_or(options.look == Look::Slides ? slideSize.width() : doubleColumn);
}

std::optional<double> heightOf(const ExportOptions& options)
{
    return !options.height && options.look == Look::Slides
               ? widthOf(options) * slideSize.height() / slideSize.width()
               : options.height;
}

/// The number of columns. If the page's height is given, it is that which gives the largest panels
/// of the usual shape. Otherwise a panel is about as wide as a journal's column, unless more
/// columns are needed to fit all panels on one page.
int columnsFor(int count, const ExportOptions& options)
{
    constexpr double usualShape = 4.0 / 3;
    constexpr int mostRows = 4;
    const double width = widthOf(options);
    const std::optional<double> height = heightOf(options);
    if (!height) {
        return std::max(static_cast<int>(width / singleColumn), (count + mostRows - 1) / mostRows);
    }
    return std::ranges::max(std::views::iota(1, count + 1), {}, [&](int columns) {
        return std::min(width / columns, usualShape * *height / std::ceil(1.0 * count / columns));
    });
}

} // namespace

std::vector<std::vector<const Sheet::Item*>> Sheet::rows(const ExportOptions& options) const
{
    const int wanted = options.columns == suitableColumns && !items.empty()
                           ? columnsFor(sizeOf(items), options)
                           : options.columns.value_or(0);
    const int columns = std::min(wanted, sizeOf(items));
    std::map<int, std::vector<const Item*>> numbered;
    for (int i = 0; i < sizeOf(items); ++i) {
        numbered[columns > 0 ? i / columns : items[i].row].push_back(&items[i]);
    }
    std::vector<std::vector<const Item*>> all;
    for (auto& [number, row] : numbered) {
        row.resize(std::max(sizeOf(row), columns));
        all.push_back(std::move(row));
    }
    return all;
}

QSizeF Sheet::size(const ExportOptions& options) const
{
    // Heights in millimetres: of a row, of a lone panel, and of a journal's page less a caption.
    constexpr Range rowHeights{48, 65};
    constexpr double tallestLonePanel = 90;
    constexpr double page = 215;
    const double width = widthOf(options);
    const auto all = rows(options);
    double height = 0;
    for (const auto& row : all) {
        // Each plot of a stack needs at least this height.
        constexpr double leastForPlot = 14;
        double needed = 0;
        for (const Item* item : row) {
            needed = std::max(needed, item != nullptr && item->figure
                                          ? leastForPlot * (sizeOf(item->figure->plots) + 1)
                                          : 0);
        }
        const double usual = std::clamp(0.72 * width / sizeOf(row), rowHeights.min, rowHeights.max);
        height = std::max(
            {height, needed, items.size() == 1 ? std::min(0.75 * width, tallestLonePanel) : usual});
    }
    return {width, heightOf(options).value_or(std::min(
                       height * sizeOf(all), std::max(page, rowHeights.min * sizeOf(all))))};
}

QString Sheet::letterOf(const Item& item) const
{
    const auto index = static_cast<int>(&item - items.data());
    return items.size() > 1 ? QStringLiteral("(%1)").arg(QChar('a' + (index % mostItems)))
                            : QString();
}

} // namespace lucilia
