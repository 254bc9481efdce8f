#pragma once

#include "core/base/progress.h"
#include "core/numerics/geometry/tiling.h"

namespace lucilia {

/// The curves f = 0 in the unit square, by marching squares on `cells` × `cells`. Each point is
/// refined on its edge of the grid, and a change of sign through a pole is not taken for a zero.
std::vector<Polyline> zeroContours(const std::function<double(Point)>& f, int cells,
                                   const Progress& progress);

/// The closed outlines of the areas in which the samples are mostly positive. The samples lie in
/// the middles of `side` × `side` cells of the unit square, row by row. An area of only a few
/// samples is left out. The inside is on the left of each outline.
std::vector<Polyline> islandsOf(const std::vector<double>& samples, int side,
                                const Progress& progress);

} // namespace lucilia
