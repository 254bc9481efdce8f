#pragma once

#include "core/analysis/context.h"
#include "core/analysis/stability/plane.h"

namespace lucilia {

/// The parameters along the border of the fit's confidence region in a plane, where the least sum
/// over all other free values reaches its limit. With one free parameter in the plane, they are the
/// ends of an interval. Empty, with a note, if it cannot be found. The last few results are cached.
std::vector<Parameters> fitRegionIn(const Context& context, const Plane& plane);

} // namespace lucilia
