#pragma once

#include "core/numerics/linear/linear_algebra.h"

namespace lucilia {

// The linear algebra of invaders whose equations are split into new ones F and all other change −V.

struct PerronPair {
    Complex value;
    ComplexVector vector;
    int onCircle = 0; ///< how many eigenvalues have its modulus
};

/// Of V⁻¹F, whose eigenvalues are those of FV⁻¹: the one with the greatest real part.
std::optional<PerronPair> perronPair(Matrix f, Matrix v);

/// The w with wᵀF = RwᵀV, for the value R of that pair, which must exist.
ComplexVector leftPerronVector(const Matrix& f, const Matrix& v);

/// Whether without new ones all invaders disappear: the eigenvalues of V lie to the right.
bool decays(const Matrix& v);

} // namespace lucilia
