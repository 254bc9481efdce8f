#pragma once

#include "core/numerics/progress.h"
#include "core/numerics/tiling.h"

namespace lucilia {

/// The curves f = 0 in the unit square, by marching squares on `cells` × `cells`. Each point is
/// refined on its edge of the grid, and a change of sign through a pole is not taken for a zero.
std::vector<Polyline> zeroContours(const std::function<double(Point)>& f, int cells,
                                   const Progress& progress);

} // namespace lucilia
