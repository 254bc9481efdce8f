#pragma once

#include "core/simulation/dormand_prince.h"

#include <functional>

namespace lucilia {

using StageFunction = std::function<void(double fraction, const Vector& state, Vector& rates)>;

/// One step of collocation at the four Radau points, for stiff equations. It damps what is too fast
/// for it, and its polynomial is a dense output as good as the explicit method's. Newton's method
/// uses `jacobian` and stops well within `allowed`. False if it does not converge.
bool radauStep(const Vector& start, double h, const StageFunction& f, const Matrix& jacobian,
               const Vector& allowed, Step& result);

} // namespace lucilia
