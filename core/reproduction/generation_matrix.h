#pragma once

#include "core/numerics/linear/linear_algebra.h"

namespace lucilia {

// The linear algebra of invaders whose equations are split into new infections or births F, and all
// other change −V.

struct PerronPair {
    Complex value;
    ComplexVector vector;
    int onCircle = 0; ///< how many eigenvalues have its modulus
};

/// The eigenpair of V⁻¹F with the greatest real part. The eigenvalues are those of FV⁻¹.
std::optional<PerronPair> perronPair(Matrix f, Matrix v);

/// The w with wᵀF = RwᵀV, for the value R of that pair, which must exist.
ComplexVector leftPerronVector(const Matrix& f, const Matrix& v);

/// Whether all invaders disappear if there are no new ones, that is, whether the eigenvalues of V
/// have positive real parts.
bool decays(const Matrix& v);

} // namespace lucilia
