#include "ui/plot/painting/fill.h"

#include "ui/plot/painting/frame.h"

#include <QPainter>
#include <QPainterPath>

namespace lucilia {
namespace {

using Polygons = std::vector<QPolygonF>;

/// The strips across `normal` that start every `pitch` from `first`, and are so wide.
Polygons stripsOf(const Polygons& polygons, QPointF normal, double first, double pitch,
                  double width)
{
    const auto levelOf = [&](QPointF point) { return QPointF::dotProduct(point, normal); };
    Polygons strips;
    for (const QPolygonF& polygon : polygons) {
        const auto [low, high] = std::ranges::minmax(polygon, {}, levelOf);
        for (double k = std::floor((levelOf(low) - first) / pitch);
             first + (k * pitch) < levelOf(high); ++k) {
            const double from = first + (k * pitch);
            const QPolygonF strip =
                partOf(partOf(polygon, [&](QPointF point) { return levelOf(point) - from; }),
                       [&](QPointF point) { return from + width - levelOf(point); });
            if (strip.size() > 2) {
                strips.push_back(strip);
            }
        }
    }
    return strips;
}

void fillAll(QPainter& painter, const Polygons& polygons, const QColor& colour)
{
    // One path for all, so that tiles show no seams.
    QPainterPath path;
    path.setFillRule(Qt::WindingFill);
    for (const QPolygonF& polygon : polygons) {
        path.addPolygon(polygon);
        path.closeSubpath();
    }
    painter.fillPath(path, colour);
}

/// How bands and hatching are laid over a shape, in pixels.
struct Pattern {
    QPointF across; ///< the bands
    double first = 0;
    double band = 0;
    /// Of a line of the hatching, along a row of pixels.
    double hatch = 0;
    double contrast = 0;
};

void paintBands(QPainter& painter, const Polygons& polygons, const Fill& fill, const Theme& theme,
                const Pattern& pattern)
{
    constexpr double hatchPitch = 6;
    const int count = sizeOf(fill.bands);
    painter.save();
    for (int i = 0; i < count; ++i) {
        const Fill::Band& band = fill.bands[i];
        const Polygons own =
            count == 1 ? polygons
                       : stripsOf(polygons, pattern.across, pattern.first + (i * pattern.band),
                                  count * pattern.band, pattern.band);
        const QColor colour = theme[band.ink];
        fillAll(painter, i == 0 ? polygons : own, colour);
        painter.setRenderHint(QPainter::Antialiasing);
        if (band.isHatched && pattern.hatch > 0) {
            // Towards the paper, unless the ink is nearly that already.
            const bool isFaint = std::abs(colour.lightness() - theme[Ink::Paper].lightness()) < 50;
            fillAll(painter, stripsOf(own, {1, 1}, 0, hatchPitch, pattern.hatch),
                    isFaint ? blend(colour, theme[Ink::Text], pattern.contrast / 3)
                            : blend(colour, theme[Ink::Paper], pattern.contrast));
        }
    }
    painter.restore();
}

} // namespace

Fill fillOf(LinearRegime linearRegime, const Composition& survivors, const Attractors& beyond)
{
    Fill fill;
    fill.bands.clear();
    for (const Attractor& each : shownOf(beyond)) {
        const bool isOpen = each.regime == Regime::Unsettled || each.regime == Regime::Failed;
        fill.bands.push_back({each.doublings > 0 ? Ink::Doubled
                              : isOpen           ? inkOf(linearRegime, survivors)
                                                 : inkOf(each.regime),
                              each.isFromRuns});
    }
    if (showsLinearRegime(linearRegime, beyond)) {
        fill.bands.push_back({inkOf(linearRegime, survivors)});
    }
    return fill;
}

void paint(QPainter& painter, const Polygons& polygons, const Fill& fill, const Theme& theme)
{
    // Stripes and hatching together would be a muddle.
    paintBands(painter, polygons, fill, theme,
               {{1, -1}, 0, 3, fill.bands.size() == 1 ? 1.0 : 0.0, 0.3});
}

void paint(QPainter& painter, const QRectF& box, const Fill& fill, const Theme& theme)
{
    paintBands(painter, {QPolygonF(box)}, fill, theme,
               {{0, 1}, box.top(), box.height() / sizeOf(fill.bands), 1.6, 0.65});
}

} // namespace lucilia
