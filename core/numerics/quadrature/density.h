#pragma once

#include "core/numerics/quadrature/panels.h"

namespace lucilia {

/// The transform K(λ) = ∫ exp(−λs) dμ(s). A term that reads the past with the measure μ has the
/// value K(λ) x along x = exp(λt).
struct Transform {
    Complex value;
    Complex derivative; ///< dK/dλ
    Complex change;     ///< the derivative of K along a path in the parameters
};

/// The measure k(θ) dθ at the ages s = s₀ + (s₁ − s₀) θ, for θ from 0 to 1. Its transform is exact
/// for the polynomials of its panels at any frequency, since
///   ∫ Pₙ(u) exp(zu) du = 2 iₙ(z) over −1 ≤ u ≤ 1,
/// with the modified spherical Bessel functions iₙ (Bakhvalov and Vasil'eva 1968).
struct Density {
    std::vector<SeriesPanel> panels;
    std::array<double, 2> ends = {};
    /// The derivatives of the panels and of the ends along the path. `changes` is empty, or its
    /// panels have the same ends as `panels`.
    std::vector<SeriesPanel> changes = {};
    std::array<double, 2> endChanges = {};

    Transform transform(Complex lambda) const;
    /// An upper bound of |K| where Re λ ≥ σ and |Im λ| ≥ ω.
    double bound(double sigma, double omega) const;
};

} // namespace lucilia
