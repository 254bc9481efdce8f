#include "ui/plot/legend.h"

#include "ui/plot/fill.h"

#include <QPainter>

namespace lucilia {
namespace {

constexpr double rowHeight = 17;
constexpr double gap = 5;
/// More would leave no room for the plot.
constexpr std::size_t mostEntries = 24;

} // namespace

Legend::Legend(const Figure& figure, const std::vector<const Area*>& areas,
               std::optional<Point> handle, double width)
{
    const auto nameOf = [&](const auto& item) {
        return item.name.isEmpty() && figure.hasFullLegend && !item.points.empty() ? item.meaning
                                                                                   : item.name;
    };
    for (const Area* area : areas) {
        add(area->fill,
            area->symbol.isEmpty() ? area->name : area->symbol + words(" ") + area->name, width);
    }
    for (const Plot& plot : figure.plots) {
        for (std::size_t i = 0; plot.raster && i < plot.raster->key.size(); ++i) {
            add(plot.raster->key[i].first, plot.raster->key[i].second, width);
        }
        for (const Area& area : plot.areas) {
            add(area.fill, figure.hasFullLegend ? area.meaning : Formula(), width);
        }
        for (const Cloud& cloud : plot.clouds) {
            add(Marks{{}, cloud.ink}, nameOf(cloud), width);
        }
        for (const Line& line : plot.lines) {
            add(line.stroke, nameOf(line), width);
        }
        for (const Rule& rule : plot.rules) {
            add(rule.stroke, figure.hasFullLegend ? rule.meaning : Formula(), width);
        }
        for (const Marks& marks : plot.marks) {
            const bool isSeen = std::ranges::any_of(marks.points, [&](Point point) {
                return !marks.name.isEmpty() ||
                       (figure.x.range.contains(point.x) && plot.y.range.contains(point.y));
            });
            add(Marks{{}, marks.ink, marks.shape}, isSeen ? nameOf(marks) : Formula(), width);
        }
    }
    if (handle && figure.hasFullLegend) {
        add(std::isnan(handle->y) ? Swatch(Stroke{Ink::Text, Stroke::Dash::Solid, 1.2})
                                  : Marks{{}, Ink::Text, Marks::Shape::Handle},
            words(std::isnan(handle->y) ? "slider" : "sliders"), width);
    }
}

void Legend::add(const Swatch& swatch, const Formula& name, double width)
{
    const std::string key = plainText(name);
    if (key.empty() || m_entries.size() >= mostEntries ||
        std::ranges::find(m_entries, key, &Entry::key) != m_entries.end()) {
        return;
    }
    const Typeset text(name, figureTextSize - 1);
    const double swatchWidth = std::holds_alternative<Stroke>(swatch) ? 24 : 11;
    if (m_next.x() > 0 && m_next.x() + swatchWidth + gap + text.width() > width) {
        m_next = {0, m_next.y() + rowHeight};
    }
    m_entries.push_back({swatch, key, text, m_next + QPointF(swatchWidth + gap, 0)});
    m_next.rx() += swatchWidth + text.width() + (3.5 * gap);
}

double Legend::height() const
{
    return m_entries.empty() ? 0 : m_next.y() + rowHeight;
}

void Legend::draw(QPainter& painter, QPointF topLeft, const Theme& theme) const
{
    painter.setRenderHint(QPainter::Antialiasing);
    for (const Entry& entry : m_entries) {
        const QPointF start = topLeft + entry.at + QPointF(0, rowHeight / 2);
        const QPointF centre = start - QPointF(gap + 5.5, 0);
        if (const auto* stroke = std::get_if<Stroke>(&entry.swatch)) {
            painter.setPen(theme.pen(*stroke));
            painter.drawLine(start - QPointF(gap + 24, 0), start - QPointF(gap, 0));
        } else if (const auto* marks = std::get_if<Marks>(&entry.swatch)) {
            drawMark(painter, centre, *marks, theme);
        } else {
            const QRectF box(centre - QPointF(5, 5), QSizeF(10, 10));
            if (const auto* fill = std::get_if<Fill>(&entry.swatch)) {
                paint(painter, box, *fill, theme);
            } else {
                painter.fillRect(box, theme[std::get<2>(entry.swatch)]);
            }
            painter.setPen(QPen(theme[Ink::Muted], 0.5));
            painter.setBrush(Qt::NoBrush);
            painter.drawRect(box);
        }
        painter.setPen(theme[Ink::Text]);
        entry.text.draw(painter, start + QPointF(0, 4));
    }
}

} // namespace lucilia
