#pragma once

#include "core/numerics/quadrature/univariate.h"

namespace lucilia {

/// Of the last step, relative. Its own error is the square, or no more than this where the speed
/// jumps.
constexpr double exactThreshold = 1e-9;

/// The σ > 0 at which the Newton `step` of a `Threshold` stands still, from a `guess`. The last
/// call of `step` is so near it that its result is exact. False if there is none, as where the
/// speed never adds up to the level.
bool solveThreshold(const RealFunction& step, double guess, double tolerance = exactThreshold);

} // namespace lucilia
