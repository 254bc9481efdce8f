#pragma once

#include "ui/plot/theme.h"

#include <QPolygonF>

class QPainter;

namespace lucilia {

// What attracts, as colours and words. Attractors that coexist have a band each, and the band of
// one that only runs have found is hatched.

Fill fillOf(LinearRegime linearRegime, const Composition& survivors, const Attractors& beyond);
/// For each band of that fill. It does not say which are from runs.
QStringList bandLabelsOf(const Model& model, LinearRegime linearRegime,
                         const Composition& survivors, const Attractors& beyond);
/// Such as "steady or cycle", or "chaos, in runs".
QString labelOf(const Model& model, LinearRegime linearRegime, const Composition& survivors,
                const Attractors& beyond);

/// With narrow stripes for the bands, and a hatching that text can be read on.
void paint(QPainter& painter, const std::vector<QPolygonF>& polygons, const Fill& fill,
           const Theme& theme);
/// With each band once.
void paint(QPainter& painter, const QRectF& box, const Fill& fill, const Theme& theme);

} // namespace lucilia
