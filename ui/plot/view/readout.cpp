#include "ui/plot/view/readout.h"

#include <QPainter>

namespace lucilia {
namespace {

/// In pixels.
constexpr double reachOfMark = 8;
constexpr double reachOfLine = 5;
/// A line between two computed points is accurate to about this many digits.
constexpr int digitsOnLine = 4;
/// A mark or a rule is itself computed.
constexpr int digitsOfMark = 7;
/// A position has been rounded already, so all its digits are shown.
constexpr int allDigits = 12;

struct Hit {
    double distance = INFINITY;
    QPointF pixel = {};
    Vector values = {};
};

QString textOf(const Formula& formula)
{
    return toQt(plainText(formula));
}

QString named(const Formula& label, double value, int digits)
{
    return textOf(label).section(" = ", 0, 0) + " = " + shownNumber(value, digits);
}

template <typename Item> QString titleOf(const Item& item)
{
    QStringList parts = {textOf(item.tag), textOf(item.name.isEmpty() ? item.meaning : item.name)};
    parts.removeAll({});
    return parts.empty() ? QString() : parts.join(", ") + ": ";
}

class Reader {
public:
    Reader(const Drawing& drawing, int plot, QPointF pixel)
        : m_drawing(drawing)
        , m_figure(drawing.figure())
        , m_plot(m_figure.plots[plot])
        , m_frame(drawing.frames()[plot])
        , m_pixel(pixel)
    {
    }

    std::optional<Readout> ofMark() const
    {
        return nearestOf(m_plot.marks, false, reachOfMark, digitsOfMark);
    }

    std::optional<Readout> ofLine() const
    {
        return nearestOf(m_plot.lines, true, reachOfLine, digitsOnLine);
    }

    std::optional<Readout> ofRule() const
    {
        for (const Rule& rule : m_plot.rules) {
            const QPointF pixel(m_pixel.x(), m_frame.toPixel({m_frame.x.min, rule.value}).y());
            if (!rule.isVertical && !rule.tag.isEmpty() &&
                std::abs(pixel.y() - m_pixel.y()) < reachOfLine / 2) {
                return Readout{textOf(rule.tag) + ", " + textOf(rule.meaning) + ": " +
                                   named(m_plot.y.label, rule.value, digitsOfMark),
                               pixel};
            }
        }
        return std::nullopt;
    }

    std::optional<Readout> ofCloud() const
    {
        std::vector<Marks> dots;
        for (const Cloud& cloud : m_plot.clouds) {
            dots.push_back({.points = cloud.points, .name = cloud.name, .meaning = cloud.meaning});
        }
        std::optional<Readout> found = nearestOf(dots, false, reachOfLine, digitsOnLine);
        if (found) {
            found->text += meaningAt(*found->pixel);
        }
        return found;
    }

    /// Reads out the curve nearest in height, and the other curves from the same history.
    std::optional<Readout> atTime() const
    {
        const double time = m_frame.toRoundPoint(m_pixel, 1).x;
        const auto heightOf = [&](const Line& line) {
            const auto after = std::ranges::lower_bound(line.points, time, {}, &Point::x);
            return after == line.points.begin() || after == line.points.end()
                       ? NAN
                       : std::lerp(after[-1].y, after->y,
                                   (time - after[-1].x) / (after->x - after[-1].x));
        };
        const auto distanceTo = [&](const Line& line) {
            return std::fmin(std::abs(m_frame.toPixel({time, heightOf(line)}).y() - m_pixel.y()),
                             INFINITY);
        };
        const auto nearest = std::ranges::min_element(m_plot.lines, {}, distanceTo);
        if (nearest == m_plot.lines.end() || std::isnan(heightOf(*nearest))) {
            return std::nullopt;
        }
        const auto setOf = [](const Line& line) {
            return textOf(line.name) == textOf(line.symbol) ? QString() : textOf(line.name);
        };
        QStringList values;
        for (const Plot& plot : m_figure.plots) {
            for (const Line& line : plot.lines) {
                if (setOf(line) == setOf(*nearest)) {
                    values << named(line.symbol.isEmpty() ? plot.y.label : line.symbol,
                                    heightOf(line), digitsOnLine);
                }
            }
        }
        const QPointF pixel = m_frame.toPixel({time, heightOf(*nearest)});
        return Readout{
            (setOf(*nearest).isEmpty() ? "" : setOf(*nearest) + ": ") +
                named(m_figure.x.label, time, allDigits) + ", " + values.join(", "),
            QPointF(pixel.x(), std::clamp(pixel.y(), m_frame.box.top(), m_frame.box.bottom()))};
    }

    Readout ofPlace() const
    {
        const Point point = m_frame.toRoundPoint(m_pixel, 1);
        return {coordinates({point.x, point.y}, allDigits) + meaningAt(m_pixel)};
    }

    template <typename Item> Hit hitOn(const Item& item, bool isLine) const
    {
        const auto valuesOf = [&](std::size_t i) {
            return item.z.empty() ? Vector{item.points[i].x, item.points[i].y}
                                  : Vector{item.points[i].x, item.points[i].y, item.z[i]};
        };
        Hit hit;
        QPointF from(NAN, NAN);
        for (std::size_t i = 0; i < item.points.size(); ++i) {
            const Point point = item.points[i];
            const QPointF to = m_drawing.space()
                                   ? m_drawing.space()->toPixel({point.x, point.y, item.z[i]})
                                   : m_frame.toPixel(point);
            const QPointF back = std::exchange(from, to) - to;
            const double along =
                QPointF::dotProduct(m_pixel - to, back) / QPointF::dotProduct(back, back);
            const double share = isLine && along > 0 ? std::min(along, 1.0) : 0;
            const QPointF pixel = share > 0 ? to + (share * back) : to;
            const QPointF offset = pixel - m_pixel;
            if (const double distance = std::sqrt(QPointF::dotProduct(offset, offset));
                distance < hit.distance && m_frame.box.contains(pixel)) {
                hit = {distance, pixel, valuesOf(share > 0.5 ? i - 1 : i)};
                if (share > 0 && !m_drawing.space()) {
                    hit.values = {m_frame.toPoint(pixel).x, m_frame.toPoint(pixel).y};
                    hit.values[1] = point.y == item.points[i - 1].y ? point.y : hit.values[1];
                }
            }
        }
        return hit;
    }

private:
    QString meaningAt(QPointF pixel) const
    {
        const QString meaning = &m_plot == m_figure.plots.data() && m_figure.describe
                                    ? m_figure.describe(m_frame.toPoint(pixel))
                                    : QString();
        return meaning.isEmpty() ? meaning : ": " + meaning;
    }

    QString coordinates(const Vector& values, int digits) const
    {
        return named(m_figure.x.label, values[0], digits) + ", " +
               named(m_plot.y.label, values[1], digits) +
               (values.size() > 2 ? ", " + named(m_figure.z->label, values[2], digits) : "");
    }

    /// Reads out the nearest item within reach. In a tie, the one drawn on top wins.
    template <typename Item>
    std::optional<Readout> nearestOf(const std::vector<Item>& items, bool areLines, double reach,
                                     int digits) const
    {
        std::optional<Readout> found;
        for (const Item& item : items) {
            if (const Hit hit = hitOn(item, areLines); hit.distance <= reach) {
                reach = hit.distance;
                found = {titleOf(item) + coordinates(hit.values, digits), hit.pixel};
            }
        }
        return found;
    }

    const Drawing& m_drawing;
    const Figure& m_figure;
    const Plot& m_plot;
    const Frame& m_frame;
    QPointF m_pixel;
};

} // namespace

Readout readoutAt(const Drawing& drawing, QPointF pixel)
{
    const std::vector<Frame>& frames = drawing.frames();
    const auto frame =
        std::ranges::find_if(frames, [&](const Frame& each) { return each.box.contains(pixel); });
    if (frame == frames.end()) {
        return {};
    }
    const Reader reader(drawing, static_cast<int>(frame - frames.begin()), pixel);
    for (const auto read :
         {&Reader::ofMark, &Reader::ofRule,
          drawing.figure().isAlongTime ? &Reader::atTime : &Reader::ofLine, &Reader::ofCloud}) {
        if (const std::optional<Readout> found = (reader.*read)()) {
            return *found;
        }
    }
    return drawing.space() ? Readout() : reader.ofPlace();
}

Vector valuesAt(const Drawing& drawing, QPointF pixel)
{
    const Frame& frame = drawing.frames().front();
    if (!drawing.space()) {
        const Point point = frame.toPoint(pixel);
        return frame.box.contains(pixel) ? Vector{point.x, point.y} : Vector();
    }
    Hit nearest;
    for (const Line& line : drawing.figure().plots[0].lines) {
        nearest = std::ranges::min(nearest, Reader(drawing, 0, pixel).hitOn(line, true), {},
                                   &Hit::distance);
    }
    if (nearest.values.empty()) {
        return {};
    }
    const Space::Place place =
        drawing.space()->valuesAt(pixel, {nearest.values[0], nearest.values[1], nearest.values[2]});
    // A click this far outside the box was not aimed at it.
    constexpr double reach = 25;
    const QPointF miss = drawing.space()->toPixel(place) - pixel;
    return miss.manhattanLength() > reach ? Vector() : Vector(place.begin(), place.end());
}

void drawReadout(QPainter& painter, const Readout& readout, const QRectF& room, const Theme& theme)
{
    constexpr double padding = 4;
    constexpr double gap = 9;

    const Typeset text =
        Typeset::wrapped(sentence(readout.text), figureTextSize - 1, room.width() - (4 * padding));
    const QPointF point = *readout.pixel;
    QRectF box(0, 0, text.width() + (2 * padding), text.height() + (2 * padding));
    box.moveLeft(
        std::max(room.left() + 1, std::min(point.x() + gap, room.right() - box.width() - 1)));
    box.moveTop(point.y() - gap - box.height() > room.top() ? point.y() - gap - box.height()
                                                            : point.y() + (2 * gap));
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(theme[Ink::Text], 1.2));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(point, 4, 4);
    painter.setPen(QPen(theme[Ink::Faint], 1));
    painter.setBrush(theme[Ink::Paper]);
    painter.drawRoundedRect(box, 3, 3);
    painter.setPen(theme[Ink::Text]);
    text.draw(painter, box.topLeft() + QPointF(padding, padding + text.ascent()));
}

} // namespace lucilia
