#pragma once

#include "core/numerics/linear/matrix.h"

#include <functional>
#include <optional>

namespace lucilia {

/// The correction that Newton's method adds at a point; none where the equations are undefined.
using NewtonStep = std::function<std::optional<Vector>(const Vector& at)>;

struct NewtonOptions {
    /// Far more than a simple root needs; at a double root they gain nine digits.
    int mostSteps = 30;
    /// For a search from far away: longer steps are cut to this, and need not get shorter.
    std::optional<double> longestStep = {};
    /// Such a search is given up after this many steps that did not get shorter.
    int mostSetbacks = mostSteps;
};

/// Newton's method, y ← y - F'(y)⁻¹F(y), until the steps reach the level of rounding. The unknowns
/// must be of order one.
std::optional<Vector> newton(const NewtonStep& stepAt, Vector start,
                             const NewtonOptions& options = {});

} // namespace lucilia
