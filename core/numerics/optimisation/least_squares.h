#pragma once

#include "core/numerics/linear/matrix.h"

#include <functional>
#include <limits>

namespace lucilia {

/// The residuals at each of many points of the unit cube. They are empty where they are undefined.
using Residuals = std::function<std::vector<Vector>(const std::vector<Vector>& points)>;

/// A point on its way down the sum of the squares.
struct Descent {
    Vector point;
    double sum = std::numeric_limits<double>::infinity();
    std::vector<int> held = {}; ///< the coordinates that must not move
    Vector increments = {};     ///< of its differences, which it learns
};

struct DescentRules {
    int iterations = 0;
    /// The length by which a difference should change the residuals, to stand clear of their noise.
    double change = 0;
    double settled = 0;     ///< a gain of less than this share of the sum ends a descent
    double goal = 0;        ///< and so does a sum as low as this
    bool isCentral = false; ///< its differences, which then cost twice as much
};

/// The method of Levenberg and Marquardt inside the unit cube: (JᵀJ + λI) δ = −Jᵀr in the
/// coordinates that no face stops (Moré 1978; Kanzow, Yamashita and Fukushima 2004). All descents
/// go in step, so that their trials are asked for together, but none depends on another. A trial
/// that is undefined only shortens a step.
void descend(std::span<Descent> descents, const Residuals& residuals, const DescentRules& rules);

/// The nearest point of the cube.
Vector clamped(Vector point);

/// JᵀJ at the end of a descent, by central differences.
Matrix normalMatrix(Descent descent, const Residuals& residuals, double change);

} // namespace lucilia
