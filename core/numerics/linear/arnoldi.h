#pragma once

#include "core/base/progress.h"
#include "core/numerics/linear/matrix.h"

#include <optional>

namespace lucilia {

/// A start for an iteration. It has no pattern, so that it has a part along every eigenvector, and
/// it is fixed, so that the result is repeatable.
Vector arbitraryVector(int size, int variant = 0);

using LinearMap = std::function<Vector(const Vector&)>;

struct DominantOptions {
    /// All eigenvalues outside this circle are wanted, and at least `fewest`.
    double radius = 1;
    int fewest = 1;
    /// The iteration uses this power of the map, which spreads out moduli that are nearly equal.
    int power = 1;
    /// Whether a symmetry may make eigenvalues multiple. One start shows each eigenvalue only once,
    /// so the search is then repeated with those outside the circle projected out. No vectors are
    /// returned.
    bool mayRepeat = false;
    LinearMap raised = {}; ///< the map's power, if there is a quicker way than repeating it
};

struct Dominant {
    ComplexVector values;               ///< largest first; none if they did not converge
    std::vector<ComplexVector> vectors; ///< only if asked for
};

/// Arnoldi's method (Arnoldi 1951) for M = map^power, without restarts:
///   M Vₖ = Vₖ Hₖ + hₖ₊₁,ₖ vₖ₊₁ eₖᵀ,   Vₖ orthonormal, Hₖ upper Hessenberg.
/// The basis grows until all that is wanted has converged. Libraries need the number of
/// eigenvalues beforehand, and here it is the answer.
Dominant dominantEigenvalues(const LinearMap& map, int size, const DominantOptions& options,
                             bool withVectors, const Progress& progress);

/// The x with M x = `side`, as the vector of least residual in the Krylov space of Arnoldi's method
/// (Saad and Schultz 1986). It starts from the best multiple of `guess`, if there is one. None once
/// it is clear that so many iterations will not bring the residual within `tolerance` of the side.
std::optional<Vector> gmres(const LinearMap& map, const Vector& side, Vector guess,
                            double tolerance, int mostIterations);

} // namespace lucilia
