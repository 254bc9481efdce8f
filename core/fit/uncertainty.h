#pragma once

// How far the data lets the parameters move from the best fit, in the unit cube of `Misfit`.

#include "core/fit/misfit.h"

namespace lucilia {

/// The best fit, with the sum's quadratic model there.
struct Optimum {
    Optimum(const Misfit& misfit, Descent end, double runTolerance);

    Descent best;
    double tolerance; ///< the tolerance of the runs
    int freedom;      ///< the degrees of freedom, n − p
    /// s² = sum/(n − p), but at least the square of the runs' own error, in case the fit is exact.
    double variance;
    /// s²(JᵀJ)⁻¹, without the directions in which the residuals do not change.
    Matrix covariance;
    /// For each direction in which the residuals do not change, the sides that it moves.
    std::vector<std::vector<int>> flat = {};
    /// For each direction in which the residuals hardly change, the sides that it moves.
    std::vector<std::vector<int>> shallow = {};
    Matrix normal; ///< JᵀJ

    bool isFlat(int side) const;
    /// How far the sum may rise inside the joint confidence region of k `parameters`:
    /// k s² F(k, n − p) (Bates and Watts 1988).
    double allowance(int parameters) const;
};

struct ProfileEnd {
    Descent at;
    bool isOpen = false; ///< whether the range ended before the sum reached its limit
};

struct Profiles {
    /// For each side, its lower end and then its upper one.
    std::vector<ProfileEnd> ends;
    std::optional<Descent> better = {}; ///< a point below the supposed best, if one was met
};

/// Finds each parameter's profile interval. It ends where the sum, minimised over the other
/// parameters, has risen by its allowance (Venzon and Moolgavkar 1988).
Profiles profilesOf(const Misfit& misfit, const Optimum& optimum);

/// Draws points from the normal distribution of the linearised fit, with its errors multiplied by
/// `widening`. A point that misses a curved valley is moved down into it, or else dropped.
std::vector<Vector> drawsFrom(const Misfit& misfit, const Optimum& optimum, double widening);

} // namespace lucilia
