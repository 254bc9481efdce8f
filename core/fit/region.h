#pragma once

#include "core/fit/uncertainty.h"

namespace lucilia {

/// The border of the confidence region of one or two sides, as points of the cube in order. There
/// the sum, minimised over all other sides, has risen by its allowance times `widening`², or the
/// cube ends. The border is found in slices, so that it follows a curved valley. It is empty if the
/// sum at one of its points misses that limit.
std::vector<Vector> borderOf(const Misfit& misfit, const Optimum& optimum,
                             const std::vector<int>& sides, double widening);

} // namespace lucilia
