#pragma once

#include "core/fit/uncertainty.h"

namespace lucilia {

/// The border of the region of `confidence` for one or two sides, as points of the cube in order.
/// It is where the least sum over all other sides has risen by its allowance, with the errors
/// `widening` times as large, or where the cube ends. It is found in slices, so that it follows a
/// curved valley. Empty if the sum at one of its points is not the limit.
std::vector<Vector> borderOf(const Misfit& misfit, const Optimum& optimum,
                             const std::vector<int>& sides, double widening);

} // namespace lucilia
