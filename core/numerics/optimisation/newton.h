#pragma once

#include "core/numerics/linear/matrix.h"

#include <functional>
#include <optional>

namespace lucilia {

/// The correction that Newton's method adds at a point; none where the equations are undefined.
using NewtonStep = std::function<std::optional<Vector>(const Vector& at)>;

struct NewtonOptions {
    /// This is far more than a simple root needs, and gains nine digits at a double root.
    int mostSteps = 30;
    /// Set this for a search from far away. Longer steps are then cut to this length, and the steps
    /// need not get shorter.
    std::optional<double> longestStep = {};
    /// Such a search is given up after this many steps that did not get shorter.
    int mostSetbacks = mostSteps;
};

/// Newton's method, y ← y - F'(y)⁻¹F(y), until the steps reach the level of rounding. The unknowns
/// must be of order one.
std::optional<Vector> newton(const NewtonStep& stepAt, Vector start,
                             const NewtonOptions& options = {});

} // namespace lucilia
