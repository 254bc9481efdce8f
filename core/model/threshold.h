#pragma once

#include "core/numerics/univariate.h"

namespace lucilia {

/// The σ > 0 at which the Newton `step` of a `Threshold` stands still, from a `guess`. The last
/// call of `step` is so near it that its result is exact. False if there is none, as where the
/// speed is not positive.
bool solveThreshold(const RealFunction& step, double guess);

} // namespace lucilia
