#include "ui/plot/painting/drawing.h"

#include <QPainter>

namespace lucilia {
namespace {

constexpr int tickTextSize = figureTextSize - 1;
constexpr int titleSize = figureTextSize + 1;
constexpr int leastSize = 8;

/// The distances in pixels from an axis to its numbers and to its title.
constexpr double tickRoom = 7;
constexpr double numberRoom = 22;
constexpr double titleRoom = 19;
constexpr double betweenPlots = 10;
constexpr double above = 7;

double widestOf(const std::vector<Formula>& texts, int size)
{
    double widest = 0;
    for (const Formula& text : texts) {
        widest = std::max(widest, Typeset(text, size).width());
    }
    return widest;
}

/// The largest font size up to `size` at which all texts fit the width, but at least `leastSize`.
int sizeToFit(const std::vector<Formula>& texts, int size, double width)
{
    while (size > leastSize && widestOf(texts, size) > width) {
        --size;
    }
    return size;
}

/// Typesets the title of an axis. A title that is too long shrinks a little, and then wraps.
Typeset titleOf(const Formula& label, double length)
{
    const int size = std::max(sizeToFit({label}, titleSize, length), tickTextSize);
    const Typeset text = Typeset::wrapped(label, size, length, {.isCentred = true});
    return text.width() <= length ? text
                                  : Typeset::wrapped(label, leastSize, length, {.isCentred = true});
}

/// The height that a title needs beyond one line.
double excessOf(const Typeset& title)
{
    constexpr double oneLine = 18;
    return title.height() > oneLine ? std::ceil(title.height() - titleSize) : 0;
}

std::vector<Tick> yTicksOf(const Plot& plot, const Range& range, double height)
{
    std::vector<Tick> ticks;
    for (int i = 0; i < sizeOf(plot.names); ++i) {
        if (range.contains(i)) {
            ticks.push_back({1.0 * i, plot.names[i]});
        }
    }
    return plot.names.empty() ? ticksOn(range, height, true) : ticks;
}

std::vector<Formula> textsOf(const std::vector<Tick>& ticks)
{
    std::vector<Formula> texts;
    std::ranges::transform(ticks, std::back_inserter(texts), &Tick::label);
    return texts;
}

std::vector<Formula> ruleTagsOf(const Plot& plot)
{
    std::vector<Formula> tags;
    for (const Rule& rule : plot.rules) {
        tags.push_back(rule.isVertical ? Formula() : rule.tag);
    }
    return tags;
}

double heightOf(const Figure& figure, const Plot& plot, double room)
{
    const double all = std::transform_reduce(figure.plots.begin(), figure.plots.end(), 0.0,
                                             std::plus(), std::mem_fn(&Plot::height));
    return std::max(
        8.0, std::floor((room - (betweenPlots * (sizeOf(figure.plots) - 1))) * plot.height / all));
}

Typeset yTitleOf(const Figure& figure, const Plot& plot, double height)
{
    return titleOf(plot.y.label, height + (figure.plots.size() == 1 ? 30 : 8));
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

bool hasRoomForDetail(QSizeF size)
{
    // A maximised panel is this large, and so is a double column at the usual size of text.
    constexpr QSizeF least(660, 350);
    return size.width() >= least.width() && size.height() >= least.height();
}

std::shared_ptr<const Figure> withoutDetail(const std::shared_ptr<const Figure>& figure)
{
    if (!figure->outline) {
        return figure;
    }
    auto plain = std::make_shared<Figure>(*figure);
    plain->outline->y = plain->plots[0].y;
    plain->plots[0] = *std::exchange(plain->outline, std::nullopt);
    return plain;
}

QMarginsF marginsOf(const Figure& figure, QSizeF size, bool isScreen)
{
    // Widths on screen for the y axis's numbers, and for an equilibrium's name beside a run.
    constexpr double usualNumbers = 40;
    constexpr double usualTag = 26;
    constexpr double leastRight = 13;
    const double bottom =
        numberRoom + titleRoom + excessOf(titleOf(figure.x.label, size.width() - 60));
    double numbers = isScreen ? usualNumbers : 0;
    double title = titleRoom;
    double right = isScreen && figure.isAlongTime ? usualTag : leastRight;
    for (const Plot& plot : figure.plots) {
        const double height = heightOf(figure, plot, size.height() - above - bottom);
        title = std::max(title, titleRoom + excessOf(yTitleOf(figure, plot, height)));
        if (!isScreen || !plot.names.empty()) {
            numbers = std::max(numbers, widestOf(textsOf(yTicksOf(plot, plot.y.range, height)),
                                                 plot.names.empty() ? tickTextSize : titleSize) +
                                            3);
        }
        if (!isScreen || !figure.isAlongTime) {
            right = std::max(right, widestOf(ruleTagsOf(plot), figureTextSize) + 7);
        }
    }
    return {std::ceil(title + numbers + tickRoom), above, std::ceil(right), bottom};
}

Drawing::Drawing(std::shared_ptr<const Figure> figure, const Layout& layout, const Surface& surface)
    : m_figure(std::move(figure))
    , m_surface(surface)
{
    QRectF room({0, 0}, layout.size);
    if (m_figure->beside) {
        m_besideAt = room.width() - std::floor(std::min(room.height() + 20, room.width() / 2));
        m_beside = std::make_shared<const Drawing>(
            m_figure->beside, Layout{{room.width() - m_besideAt, room.height()}}, surface);
        room.setWidth(m_besideAt);
    }
    if (const Key key = surface.isScreen ? seriesKeyOf(*m_figure) : Key(); !key.empty()) {
        // A map's legend gains entries as the map fills in, so it shrinks to stay in one row.
        constexpr double edge = 11;
        const double width = room.width() - (2 * edge);
        m_legend = Legend(key, m_figure->plots[0].raster ? INFINITY : width);
        const double height = std::min(m_legend.size().height(), room.height() / 3);
        m_legendBox = {edge, 0, width, height};
        room.setTop(std::ceil(height));
    }
    if (m_figure->z) {
        room.setHeight(std::max(8.0, room.height()));
        m_frames.push_back(m_space.emplace(*m_figure, room).frame());
        m_flattened = m_space->flattened(m_figure->plots[0]);
        m_axisText = m_space->labels(surface.isScreen ? Ink::Muted : Ink::Text);
        addPlot(m_flattened, 0, {});
        shorten(m_key);
        return;
    }
    layOutFrames(layout, room);
    for (int i = 0; i < sizeOf(m_frames); ++i) {
        addPlot(m_figure->plots[i], i, layout.handle);
        addYAxis(i, room);
        addRuleTags(i, room);
    }
    addXAxis(room);
    shorten(m_key);
    if (layout.handle && m_figure->hasFullLegend) {
        m_key.push_back({KeyEntry::Mark(Ink::Text, Marks::Shape::Handle), words("present values")});
        if (std::isnan(layout.handle->y)) {
            m_key.back() = {Stroke{Ink::Text, 1.2}, words("present value")};
        }
    }
}

void Drawing::layOutFrames(const Layout& layout, const QRectF& room)
{
    const QRectF inner =
        room -
        (layout.margins ? *layout.margins : marginsOf(*m_figure, room.size(), m_surface.isScreen));
    double top = inner.top();
    for (const Plot& plot : m_figure->plots) {
        const double height = heightOf(*m_figure, plot, inner.height());
        const bool isOwn = layout.ranges.empty();
        m_frames.push_back({{inner.left(), top, std::max(8.0, std::floor(inner.width())), height},
                            isOwn ? m_figure->x.range : layout.ranges[0],
                            isOwn ? plot.y.range : layout.ranges[m_frames.size() + 1]});
        if (m_figure->hasEqualScales) {
            equalise(m_frames.back());
        }
        top += height + betweenPlots;
    }
}

Frame Drawing::frameOfRemarks(int plot) const
{
    return m_space ? Frame{m_frames[0].box, {}, {}} : m_frames[plot];
}

void Drawing::addPlot(const Plot& plot, int index, std::optional<Point> handle)
{
    const Frame& frame = m_frames[index];
    const QRectF& box = frame.box;
    std::vector<Plate> taken;
    if (handle && std::isnan(handle->y)) {
        taken.push_back(
            {{frame.toPixel({handle->x, frame.y.min}).x(), box.center().y()}, {0, box.height()}});
    } else if (handle && index == 0) {
        taken.push_back({frame.toPixel(*handle), {14, 14}});
    }
    for (int i = 0; i < sizeOf(m_figure->remarks); ++i) {
        const Remark& remark = m_figure->remarks[i];
        if (const QPointF at = frameOfRemarks(index).toPixel(remark.at);
            remark.plot == index && box.adjusted(-1, -1, 1, 1).contains(at)) {
            Label label{.text = Typeset::wrapped(remark.text, figureTextSize,
                                                 std::max(0.45 * box.width(), 100.0)),
                        .isBacked = true};
            const QSizeF half = label.plate().size / 2;
            label.centre = {std::max(box.left() + half.width() + 1,
                                     std::min(at.x(), box.right() - half.width())),
                            std::max(box.top() + half.height(),
                                     std::min(at.y(), box.bottom() - half.height() - 1))};
            taken.push_back(label.plate());
            m_remarks.emplace(i, std::move(label));
        }
    }
    Shapes& shapes = m_shapes.emplace_back(plot, frame, m_surface);
    const Labels labels = placeLabels(plot, shapes, frame, taken);
    m_labels.insert(m_labels.end(), labels.placed.begin(), labels.placed.end());
    if (!m_surface.isScreen) {
        addToKey(plot, shapes, frame, labels, m_figure->hasFullLegend, m_key);
    }
}

void Drawing::addStroke(QPointF from, QPointF way)
{
    const double pixel = 1 / m_surface.sharpness;
    const double middle = std::fmod(std::round(m_surface.sharpness), 2) * pixel / 2;
    const auto snapped = [&](double value) {
        return m_surface.isScreen ? (pixel * std::floor(value / pixel)) + middle : value;
    };
    const QPointF to = from + way;
    m_axisStrokes.emplace_back(snapped(from.x()), snapped(from.y()), snapped(to.x()),
                               snapped(to.y()));
}

void Drawing::addXAxis(const QRectF& room)
{
    const Frame& lowest = m_frames.back();
    const std::vector<Tick> ticks = ticksOn(lowest.x, lowest.box.width(), false);
    const auto xOf = [&](double value) { return lowest.toPixel({value, lowest.y.min}).x(); };
    for (const Frame& frame : m_frames) {
        addStroke(frame.box.bottomLeft(), {frame.box.width(), 0});
        for (const Tick& tick : ticks) {
            addStroke({xOf(tick.value), frame.box.bottom()}, {0, tickLength});
        }
        for (const double value : minorTicksOn(frame.x, frame.box.width())) {
            addStroke({xOf(value), frame.box.bottom()}, {0, tickLength / 2});
        }
    }
    double lastEnd = 0;
    for (const Tick& tick : ticks) {
        const Typeset text(tick.label, tickTextSize);
        const double x = std::min(xOf(tick.value), room.right() - (text.width() / 2) - 1);
        if (x - (text.width() / 2) > lastEnd + 3) {
            m_axisText.push_back(
                {text,
                 {x, lowest.box.bottom() + 17 - ((text.ascent() - text.descent()) / 2)},
                 0,
                 m_surface.isScreen ? Ink::Muted : Ink::Text});
            lastEnd = x + (text.width() / 2);
        }
    }
    const Typeset title = titleOf(m_figure->x.label, room.width() - 60);
    m_axisText.push_back(
        {title,
         {std::min(lowest.box.center().x(), room.right() - (title.width() / 2)),
          lowest.box.bottom() + numberRoom + ((titleRoom + excessOf(title)) / 2) - 1}});
}

void Drawing::addYAxis(int plot, const QRectF& room)
{
    const Plot& own = m_figure->plots[plot];
    const Frame& frame = m_frames[plot];
    const QRectF& box = frame.box;
    const auto yOf = [&](double value) { return frame.toPixel({frame.x.min, value}).y(); };
    const Typeset title = yTitleOf(*m_figure, own, box.height());
    const double titleWidth = titleRoom + excessOf(title);
    const std::vector<Tick> ticks = yTicksOf(own, frame.y, box.height());
    // Numbers that would overlap are left out, but names must all be shown, so they shrink.
    const bool hasNames = !own.names.empty();
    const int size =
        hasNames ? static_cast<int>(std::clamp<double>(
                       0.85 * box.height() / (frame.y.max - frame.y.min), 5, titleSize))
                 : sizeToFit(textsOf(ticks), tickTextSize, box.left() - tickRoom - titleWidth + 2);
    addStroke(box.bottomLeft(), {0, -box.height()});
    for (const double value : minorTicksOn(frame.y, box.height())) {
        addStroke({box.left(), yOf(value)}, {-tickLength / 2, 0});
    }
    double lastHeight = INFINITY;
    for (const Tick& tick : ticks) {
        const Typeset text(tick.label, size);
        const double y = yOf(tick.value);
        addStroke({box.left(), y}, {-tickLength, 0});
        if (hasNames || lastHeight - y > text.height() + 2) {
            m_axisText.push_back({text,
                                  {box.left() - tickRoom - (text.width() / 2), y},
                                  0,
                                  hasNames || !m_surface.isScreen ? Ink::Text : Ink::Muted});
            lastHeight = y;
        }
    }
    const bool standsUpright = m_figure->isStack && title.width() < titleRoom;
    m_axisText.push_back(
        {title,
         {(titleWidth / 2) + 1, std::max(box.center().y(), room.top() + (title.width() / 2) + 1)},
         standsUpright ? 0.0 : -90.0});
}

void Drawing::addRuleTags(int plot, const QRectF& room)
{
    constexpr double gap = 4;
    const Frame& frame = m_frames[plot];
    Vector taken;
    for (const Rule& rule : m_figure->plots[plot].rules) {
        const double y = frame.toPixel({frame.x.min, rule.value}).y();
        const auto isNear = [&](double other) { return std::abs(other - y) < figureTextSize; };
        if (!rule.isVertical && !rule.tag.isEmpty() && frame.y.contains(rule.value) &&
            std::ranges::none_of(taken, isNear)) {
            const Typeset text(rule.tag, sizeToFit({rule.tag}, figureTextSize,
                                                   room.right() - frame.box.right() - gap));
            m_axisText.push_back(
                {text, {frame.box.right() + gap + (text.width() / 2), y}, 0, rule.stroke.ink});
            taken.push_back(y);
        }
    }
}

std::optional<int> Drawing::remarkAt(QPointF pixel) const
{
    for (const auto& [index, label] : m_remarks) {
        if (label.plate().grownBy(2).box().contains(pixel)) {
            return index;
        }
    }
    return std::nullopt;
}

Remark Drawing::remarkOn(QPointF pixel) const
{
    const auto plot = static_cast<int>(
        std::count_if(m_frames.begin() + 1, m_frames.end(),
                      [&](const Frame& frame) { return frame.box.top() < pixel.y(); }));
    const Frame frame = frameOfRemarks(plot);
    return {{},
            plot,
            frame.toPoint({std::clamp(pixel.x(), frame.box.left(), frame.box.right()),
                           std::clamp(pixel.y(), frame.box.top(), frame.box.bottom())})};
}

void Drawing::draw(QPainter& painter) const
{
    const Theme& theme = m_surface.theme;
    for (std::size_t i = 0; i < m_frames.size(); ++i) {
        drawLayers(painter, m_space ? m_flattened : m_figure->plots[i], m_shapes[i], m_frames[i],
                   m_surface);
    }
    painter.setPen(m_surface.isScreen ? QPen(theme[Ink::Muted],
                                             std::round(m_surface.sharpness) / m_surface.sharpness)
                                      : QPen(theme[Ink::Text], 0.8));
    painter.drawLines(m_axisStrokes);
    // The legend starts above the axis, as far as it has room to spare.
    const double spare = std::max(0.0, m_legendBox.width() - m_legend.size().width());
    const double shift = std::clamp(m_frames[0].box.left() - m_legendBox.left(), 0.0, spare);
    m_legend.draw(painter, m_legendBox.translated(shift, 0), theme);
    for (const std::vector<Label>* labels : {&m_axisText, &m_labels}) {
        std::ranges::for_each(*labels, [&](const Label& label) { label.draw(painter, theme); });
    }
    for (const auto& [index, label] : m_remarks) {
        label.draw(painter, theme);
    }
    if (m_beside) {
        painter.translate(m_besideAt, 0);
        m_beside->draw(painter);
        painter.translate(-m_besideAt, 0);
    }
}

} // namespace lucilia
