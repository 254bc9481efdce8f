#pragma once

#include "core/numerics/linear/matrix.h"

#include <functional>
#include <limits>

namespace lucilia {

/// The residuals at each of many points of the unit cube. They are empty where they are undefined.
using Residuals = std::function<std::vector<Vector>(const std::vector<Vector>& points)>;

/// The state of one minimisation of the sum of squares.
struct Descent {
    Vector point;
    double sum = std::numeric_limits<double>::infinity();
    std::vector<int> held = {}; ///< the coordinates that must not move
    Vector increments = {};     ///< the steps of its finite differences, which adapt
};

struct DescentRules {
    int iterations = 0;
    /// A finite difference should change the residuals by this much, to stand clear of their noise.
    double change = 0;
    double settled = 0;     ///< a descent ends at a gain below this share of the sum
    double goal = 0;        ///< a descent also ends at a sum as low as this
    bool isCentral = false; ///< whether the differences are central, at twice the cost
};

/// The method of Levenberg and Marquardt inside the unit cube. It solves (JᵀJ + λI) δ = −Jᵀr in the
/// coordinates that are not stopped by a face of the cube (Moré 1978; Kanzow, Yamashita and
/// Fukushima 2004). The descents are independent, but advance together, so that their trials can be
/// computed in one call. A trial whose residuals are undefined only shortens the step.
void descend(std::span<Descent> descents, const Residuals& residuals, const DescentRules& rules);

/// The nearest point of the cube.
Vector clamped(Vector point);

/// JᵀJ at the end of a descent, by central differences.
Matrix normalMatrix(Descent descent, const Residuals& residuals, double change);

} // namespace lucilia
