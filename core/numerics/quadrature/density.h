#pragma once

#include "core/numerics/quadrature/panels.h"

namespace lucilia {

/// K(λ) = ∫ exp(−λs) dμ(s): along x = exp(λt), a term that reads the past by μ is K(λ) x.
struct Transform {
    Complex value;
    Complex derivative; ///< by λ
    Complex change;     ///< along a path in the parameters
};

/// The measure k(θ) dθ at the ages s = s₀ + (s₁ − s₀) θ, for θ from 0 to 1. Its transform is exact
/// for the polynomials of its panels at any frequency, since
///   ∫ Pₙ(u) exp(zu) du = 2 iₙ(z) over −1 ≤ u ≤ 1,
/// with the modified spherical Bessel functions iₙ (Bakhvalov and Vasil'eva 1968).
struct Density {
    std::vector<SeriesPanel> panels;
    std::array<double, 2> ends = {};
    /// Along the path. The panels have the same ends, or there are none.
    std::vector<SeriesPanel> changes = {};
    std::array<double, 2> endChanges = {};

    Transform transform(Complex lambda) const;
    /// Of |K| where Re λ ≥ σ and |Im λ| ≥ ω.
    double bound(double sigma, double omega) const;
};

} // namespace lucilia
