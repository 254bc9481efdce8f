#pragma once

#include "core/base/range.h"
#include "core/numerics/geometry/tiling.h"

#include <QLineF>
#include <QPolygonF>
#include <QRectF>

namespace lucilia {

/// Where a plot lies on a surface. Shapes are cut to it here, so that a file holds only what is
/// seen and needs no clipping.
struct Frame {
    QRectF box;
    Range x;
    Range y;

    /// What a logarithmic axis cannot show lies far outside.
    QPointF toPixel(Point point) const;
    Point toPoint(QPointF pixel) const;

    /// The visible stretches of a line, without detail finer than `grain`. NaN breaks it.
    std::vector<QPolygonF> clipLine(const Polyline& line, double grain) const;
    QPolygonF clipArea(const Polyline& outline) const;
};

/// The shares of its length at which a line enters and leaves a box. If it misses, the first is not
/// the smaller (Liang and Barsky 1984).
std::pair<double, double> sharesWithin(const QRectF& box, const QLineF& line);

/// The part on the side of a line where the depth is not negative (Sutherland and Hodgman 1974).
QPolygonF partOf(const QPolygonF& polygon, const std::function<double(QPointF)>& depthOf);

} // namespace lucilia
