#include "ui/plot/drawing.h"

#include <QPainter>

namespace lucilia {
namespace {

constexpr int tickTextSize = figureTextSize - 1;
constexpr double labelRoom = 21;
constexpr double tickRoom = 8;
constexpr double usualLeft = 60;

Typeset fitted(const Formula& label, double length)
{
    Typeset text(label, figureTextSize + 1);
    for (int size = figureTextSize; text.width() > length && size >= 8; --size) {
        text = Typeset(label, size);
    }
    return text;
}

std::vector<Tick> yTicksOf(const Plot& plot, const Frame& frame)
{
    std::vector<Tick> ticks;
    for (int i = 0; i < sizeOf(plot.names); ++i) {
        if (frame.y.contains(i)) {
            ticks.push_back({1.0 * i, plot.names[i]});
        }
    }
    return plot.names.empty() ? ticksOn(frame.y, frame.box.height(), true) : ticks;
}

/// Widens one range about its middle, so that a unit is as long on both axes.
void equalise(Frame& frame)
{
    const double unit = std::max((frame.x.max - frame.x.min) / frame.box.width(),
                                 (frame.y.max - frame.y.min) / frame.box.height());
    const auto about = [&](const Range& range, double length) {
        return Range{range.at(0.5) - (unit * length / 2), range.at(0.5) + (unit * length / 2)};
    };
    frame = {frame.box, about(frame.x, frame.box.width()), about(frame.y, frame.box.height())};
}

} // namespace

Drawing::Drawing(const Figure& figure, QSizeF size, const Range& x, const Range& y,
                 const Surface& surface, std::optional<Point> handle)
    : m_figure(figure)
    , m_size(size)
    , m_surface(surface)
    , m_handle(handle)
{
    if (figure.z) {
        layOutSpace();
        return;
    }
    for (const Plot& plot : figure.plots) {
        m_frames.push_back({{}, x, m_frames.empty() ? y : plot.y.range});
    }
    layOut({});
    // Where the legend is not full, the sidebar has the colours' key.
    if ((!surface.isScreen || figure.hasFullLegend) && !m_unnamed.empty()) {
        layOut(std::vector(m_unnamed));
    }
    addAxisText();
}

double Drawing::addLegend(const std::vector<const Area*>& areas)
{
    constexpr double edge = 8;
    m_legendLeft = usualLeft;
    m_legend = Legend(m_figure, areas, m_handle, m_size.width() - usualLeft - edge);
    // To save a row, it may begin further left than the axes do.
    if (Legend wider(m_figure, areas, m_handle, m_size.width() - edge);
        m_figure.hasFullLegend && wider.height() < m_legend.height()) {
        m_legend = std::move(wider);
        m_legendLeft = edge;
    }
    if (m_surface.isScreen && m_legend.height() > (m_size.height() - 50) / 2) {
        m_legend = {};
    }
    return std::ceil(m_legend.height());
}

void Drawing::layOutSpace()
{
    const double top = addLegend({});
    const Space& space = m_space.emplace(
        m_figure, QRectF(0, top, m_size.width(), std::max(8.0, m_size.height() - top)));
    const Frame& frame = m_frames.emplace_back(space.frame());
    m_flattened = space.flattened(m_figure.plots[0]);
    m_labels = space.labels(m_surface.isScreen ? Ink::Muted : Ink::Text);
    std::ranges::copy(
        placeLabels(m_flattened, m_shapes.emplace_back(m_flattened, frame, m_surface), frame, {})
            .placed,
        std::back_inserter(m_labels));
}

void Drawing::layOut(const std::vector<const Area*>& inLegend)
{
    constexpr double between = 10;
    double top = addLegend(inLegend) + 7;
    double heights = 0;
    double right = 16;
    for (const Plot& plot : m_figure.plots) {
        heights += plot.height;
        for (const Rule& rule : plot.rules) {
            right = std::max(right,
                             rule.isVertical ? 0 : Typeset(rule.tag, figureTextSize).width() + 10);
        }
    }
    const double room = m_size.height() - top - 20 - labelRoom - (between * (sizeOf(m_frames) - 1));
    m_yTicks.clear();
    // In steps, so that the axes do not shiver as the labels change during a drag.
    constexpr double step = 7;
    m_tickRoom = 3 * step;
    for (std::size_t i = 0; i < m_frames.size(); ++i) {
        const double height = std::max(8.0, std::floor(room * m_figure.plots[i].height / heights));
        m_frames[i].box = {usualLeft, top, std::max(8.0, m_size.width() - usualLeft - right),
                           height};
        if (m_figure.hasEqualScales) {
            equalise(m_frames[i]);
        }
        for (const Tick& tick : m_yTicks.emplace_back(yTicksOf(m_figure.plots[i], m_frames[i]))) {
            m_tickRoom =
                std::max(m_tickRoom,
                         step * std::ceil((Typeset(tick.label, tickTextSize).width() - 1) / step));
        }
        top += height + between;
    }
    m_shapes.clear();
    m_labels.clear();
    m_unnamed.clear();
    for (std::size_t i = 0; i < m_frames.size(); ++i) {
        QRectF& box = m_frames[i].box;
        box.setLeft(labelRoom + m_tickRoom + tickRoom + 2);
        box.setWidth(std::max(8.0, std::floor(box.width())));
        if (m_figure.hasEqualScales) {
            equalise(m_frames[i]);
        }
        const Labels labels = placeLabels(
            m_figure.plots[i], m_shapes.emplace_back(m_figure.plots[i], m_frames[i], m_surface),
            m_frames[i], i == 0 ? m_handle : std::nullopt);
        m_labels.insert(m_labels.end(), labels.placed.begin(), labels.placed.end());
        m_unnamed.insert(m_unnamed.end(), labels.unnamed.begin(), labels.unnamed.end());
    }
    m_xTicks = ticksOn(m_frames.back().x, m_frames.back().box.width(), false);
}

void Drawing::addAxisText()
{
    const Frame& lowest = m_frames.back();
    const Ink tickInk = m_surface.isScreen ? Ink::Muted : Ink::Text;
    double lastEnd = 0;
    for (const Tick& tick : m_xTicks) {
        const Typeset text(tick.label, tickTextSize);
        const double x = std::min(lowest.toPixel({tick.value, lowest.y.min}).x(),
                                  m_size.width() - (text.width() / 2) - 1);
        if (x - (text.width() / 2) > lastEnd + 3) {
            m_labels.push_back(
                {text,
                 {x, lowest.box.bottom() + 17 - ((text.ascent() - text.descent()) / 2)},
                 0,
                 tickInk});
            lastEnd = x + (text.width() / 2);
        }
    }
    m_labels.push_back({fitted(m_figure.x.label, m_size.width()),
                        {lowest.box.center().x(), lowest.box.bottom() + 30}});
    for (std::size_t i = 0; i < m_frames.size(); ++i) {
        const Frame& frame = m_frames[i];
        double lastHeight = INFINITY;
        // A number may be left out, but a name must shrink.
        const bool hasNames = !m_figure.plots[i].names.empty();
        const double rowHeight = frame.box.height() / (frame.y.max - frame.y.min);
        const int size =
            hasNames ? static_cast<int>(std::clamp(0.85 * rowHeight, 5.0, figureTextSize + 1.0))
                     : tickTextSize;
        for (const Tick& tick : m_yTicks[i]) {
            const Typeset text(tick.label, size);
            const double y = frame.toPixel({frame.x.min, tick.value}).y();
            if (hasNames || lastHeight - y > text.height() + 2) {
                m_labels.push_back({text,
                                    {frame.box.left() - tickRoom - (text.width() / 2), y},
                                    0,
                                    hasNames ? Ink::Text : tickInk});
                lastHeight = y;
            }
        }
        const Typeset name =
            fitted(m_figure.plots[i].y.label, frame.box.height() + (m_frames.size() == 1 ? 30 : 8));
        const bool standsUpright = m_figure.isStack && name.width() < labelRoom;
        m_labels.push_back(
            {name,
             {(labelRoom / 2) + 1, std::max(frame.box.center().y(), (name.width() / 2) + 1)},
             standsUpright ? 0.0 : -90.0});
        Vector taken;
        for (const Rule& rule : m_figure.plots[i].rules) {
            const double y = frame.toPixel({frame.x.min, rule.value}).y();
            const auto isNear = [&](double other) { return std::abs(other - y) < figureTextSize; };
            if (!rule.isVertical && !rule.tag.isEmpty() && frame.y.contains(rule.value) &&
                std::ranges::none_of(taken, isNear)) {
                const Typeset text(rule.tag, figureTextSize);
                m_labels.push_back(
                    {text, {frame.box.right() + 4 + (text.width() / 2), y}, 0, rule.stroke.ink});
                taken.push_back(y);
            }
        }
    }
}

void Drawing::draw(QPainter& painter) const
{
    for (std::size_t i = 0; i < m_frames.size(); ++i) {
        drawLayers(painter, m_space ? m_flattened : m_figure.plots[i], m_shapes[i], m_frames[i],
                   m_surface);
    }
    m_legend.draw(painter,
                  {m_space ? m_legendLeft : std::min(m_frames.front().box.left(), m_legendLeft), 1},
                  m_surface.theme);
    for (const Label& label : m_labels) {
        painter.setPen(m_surface.theme[label.ink]);
        label.text.drawCentred(painter, label.centre, label.degrees);
    }
}

} // namespace lucilia
