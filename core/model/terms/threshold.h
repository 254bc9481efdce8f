#pragma once

#include "core/numerics/quadrature/univariate.h"

namespace lucilia {

/// Newton's method ends at a step of this relative size. The error that remains is its square, or
/// at most this size where the speed jumps.
constexpr double exactThreshold = 1e-9;

/// Finds the fixed point σ > 0 of the Newton `step` of a `Threshold`, from a `guess`. The last call
/// of `step` is so near it that its result is exact. Returns false if there is none, as where the
/// speed never adds up to the level.
bool solveThreshold(const RealFunction& step, double guess, double tolerance = exactThreshold);

} // namespace lucilia
