#pragma once

#include "core/base/range.h"
#include "core/numerics/geometry/tiling.h"

#include <QLineF>
#include <QPolygonF>
#include <QRectF>

namespace lucilia {

/// The rectangle of a plot on a surface, with its ranges. Shapes are clipped to it here, so that an
/// exported file holds only what is visible and needs no clipping of its own.
struct Frame {
    QRectF box;
    Range x;
    Range y;

    /// A value that a logarithmic axis cannot show is mapped far outside the box.
    QPointF toPixel(Point point) const;
    Point toPoint(QPointF pixel) const;
    /// The same, rounded to the few digits that a distance of `grain` pixels can resolve.
    Point toRoundPoint(QPointF pixel, double grain) const;

    /// The visible pieces of a line, without detail finer than `grain`. A NaN breaks the line.
    std::vector<QPolygonF> clipLine(const Polyline& line, double grain) const;
    QPolygonF clipArea(const Polyline& outline) const;
};

/// The fractions of its length at which a line enters and leaves a box (Liang and Barsky 1984). If
/// the line misses the box, first >= second.
std::pair<double, double> sharesWithin(const QRectF& box, const QLineF& line);

/// Clips a polygon to the half-plane where `depthOf` is not negative (Sutherland and Hodgman 1974).
QPolygonF partOf(const QPolygonF& polygon, const std::function<double(QPointF)>& depthOf);

} // namespace lucilia
