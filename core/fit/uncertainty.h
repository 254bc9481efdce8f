#pragma once

// How far the data lets the parameters move from the best fit. All of it is in the unit cube.

#include "core/fit/misfit.h"

namespace lucilia {

/// The best fit, with the sum's quadratic model there.
struct Optimum {
    Optimum(const Misfit& misfit, Descent end, double runTolerance);

    Descent best;
    double tolerance; ///< of the runs
    int freedom;      ///< n − p
    /// s² = sum/(n − p), or that of the runs' own error if the fit is exact.
    double variance;
    /// s²(JᵀJ)⁻¹, without the directions in which the residuals do not change.
    Matrix covariance;
    /// For each such direction, the sides that it moves.
    std::vector<std::vector<int>> flat = {};
    /// The same for those in which they hardly change.
    std::vector<std::vector<int>> shallow = {};
    Matrix normal; ///< JᵀJ

    bool isFlat(int side) const;
    /// By how much the sum may rise inside a region of `confidence` for so many parameters at once:
    /// k s² F(k, n − p) (Bates and Watts 1988).
    double allowance(int parameters) const;
};

struct ProfileEnd {
    Descent at;
    bool isOpen = false; ///< it is the end of the range
};

struct Profiles {
    /// For each side, its lower end and then its upper one.
    std::vector<ProfileEnd> ends;
    std::optional<Descent> better = {}; ///< than the best, if one was met
};

/// Where the least sum with one parameter held has risen by its allowance (Venzon and Moolgavkar
/// 1988).
Profiles profilesOf(const Misfit& misfit, const Optimum& optimum);

/// Points that the data leaves possible, from the normal distribution of the linearised fit with
/// its errors `widening` times as large. One that misses a curved valley is brought down into it.
std::vector<Vector> drawsFrom(const Misfit& misfit, const Optimum& optimum, double widening);

} // namespace lucilia
