#include "ui/plot/painting/frame.h"

#include "core/base/number_text.h"

#include <algorithm>
#include <array>
#include <utility>

namespace lucilia {
namespace {

double fractionOn(const Range& range, double value)
{
    constexpr double farOutside = 1e6;
    return range.log && value <= 0 ? -farOutside
                                   : std::clamp(range.fractionOf(value), -farOutside, farOutside);
}

/// How far inside each of the box's four edges a point is.
std::array<double, 4> depthsOf(QPointF p, const QRectF& box)
{
    return {p.x() - box.left(), box.right() - p.x(), p.y() - box.top(), box.bottom() - p.y()};
}

/// Keeps a point only if leaving it out would move the line by more than `grain` (the cone
/// intersection of Sklansky and Gonzalez, 1980).
QPolygonF thinned(const QPolygonF& line, double grain)
{
    QPolygonF kept = {line.front()};
    QPointF along;
    double reach = 0;
    double low = 0;
    double high = 0;
    for (qsizetype i = 1; i < line.size(); ++i) {
        QPointF offset = line[i] - kept.back();
        if (reach > 0) {
            const double forward = QPointF::dotProduct(offset, along);
            const double slope = ((offset.y() * along.x()) - (offset.x() * along.y())) / forward;
            if (forward >= reach - grain && forward > 0 && slope >= low && slope <= high) {
                reach = std::max(reach, forward);
                low = std::max(low, slope - (grain / forward));
                high = std::min(high, slope + (grain / forward));
                continue;
            }
            kept << line[i - 1];
            offset = line[i] - kept.back();
        }
        const double length = std::sqrt(QPointF::dotProduct(offset, offset));
        reach = length > 2 * grain ? length : 0;
        along = offset / std::max(length, grain);
        high = grain / std::max(length, grain);
        low = -high;
    }
    return kept << line.back();
}

} // namespace

QPointF Frame::toPixel(Point point) const
{
    return {box.left() + (box.width() * fractionOn(x, point.x)),
            box.bottom() - (box.height() * fractionOn(y, point.y))};
}

Point Frame::toPoint(QPointF pixel) const
{
    return {x.at((pixel.x() - box.left()) / box.width()),
            y.at((box.bottom() - pixel.y()) / box.height())};
}

Point Frame::toRoundPoint(QPointF pixel, double grain) const
{
    const Point point = toPoint(pixel);
    const Point next = toPoint(pixel + QPointF(grain, -grain));
    return {roundedTo(point.x, next.x - point.x), roundedTo(point.y, next.y - point.y)};
}

std::pair<double, double> sharesWithin(const QRectF& box, const QLineF& line)
{
    const auto before = depthsOf(line.p1(), box);
    const auto after = depthsOf(line.p2(), box);
    double enter = 0;
    double leave = std::isfinite(line.x1() + line.y1() + line.x2() + line.y2()) ? 1 : -1;
    for (std::size_t edge = 0; edge < before.size(); ++edge) {
        if (before[edge] < 0 && after[edge] < 0) {
            leave = -1;
        } else if (before[edge] < 0) {
            enter = std::max(enter, before[edge] / (before[edge] - after[edge]));
        } else if (after[edge] < 0) {
            leave = std::min(leave, before[edge] / (before[edge] - after[edge]));
        }
    }
    return {enter, leave};
}

std::vector<QPolygonF> Frame::clipLine(const Polyline& line, double grain) const
{
    // The box is widened, since rounding can put a line along an edge just outside it.
    const QRectF edges = box.adjusted(-0.01, -0.01, 0.01, 0.01);
    std::vector<QPolygonF> stretches;
    bool isOpen = false;
    QPointF to(NAN, NAN);
    for (const Point point : line) {
        const QPointF from = std::exchange(to, toPixel(point));
        const auto [enter, leave] = sharesWithin(edges, {from, to});
        if (enter < leave) {
            if (!isOpen) {
                stretches.emplace_back() << from + (enter * (to - from));
            }
            stretches.back() << from + (leave * (to - from));
        }
        isOpen = enter < leave && leave == 1;
    }
    for (QPolygonF& stretch : stretches) {
        stretch = thinned(stretch, grain);
    }
    return stretches;
}

QPolygonF partOf(const QPolygonF& polygon, const std::function<double(QPointF)>& depthOf)
{
    QPolygonF inside;
    for (qsizetype i = 0; i < polygon.size(); ++i) {
        const QPointF from = polygon[i == 0 ? polygon.size() - 1 : i - 1];
        const double before = depthOf(from);
        const double after = depthOf(polygon[i]);
        if ((before < 0) != (after < 0)) {
            inside << from + ((before / (before - after)) * (polygon[i] - from));
        }
        if (after >= 0) {
            inside << polygon[i];
        }
    }
    return inside;
}

QPolygonF Frame::clipArea(const Polyline& outline) const
{
    QPolygonF polygon;
    for (const Point point : outline) {
        polygon << toPixel(point);
    }
    for (std::size_t edge = 0; edge < 4; ++edge) {
        polygon = partOf(polygon, [&](QPointF point) { return depthsOf(point, box)[edge]; });
    }
    return polygon;
}

} // namespace lucilia
