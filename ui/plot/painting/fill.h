#pragma once

#include "core/output/regime_labels.h"
#include "ui/plot/theme.h"

#include <QPolygonF>

class QPainter;

namespace lucilia {

// What attracts, as colours and words. Attractors that coexist have a band each, and the band of
// one that only runs have found is hatched.

Fill fillOf(LinearRegime linearRegime, const Composition& survivors, const Attractors& beyond);

/// With narrow stripes for the bands, and a hatching that text can be read on.
void paint(QPainter& painter, const std::vector<QPolygonF>& polygons, const Fill& fill,
           const Theme& theme);
/// With each band once.
void paint(QPainter& painter, const QRectF& box, const Fill& fill, const Theme& theme);

} // namespace lucilia
