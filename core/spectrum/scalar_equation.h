#pragma once

#include "core/spectrum/characteristic.h"

namespace lucilia {

/// The characteristic equation λ = a + b exp(-λ τ), which is solved in closed form.
struct ScalarEquation {
    double a = 0;
    double b = 0;
    double tau = 0;

    /// None unless the equation has one variable and at most one delay.
    static std::optional<ScalarEquation> of(const Characteristic& equation);

    bool hasDelay() const { return b != 0 && tau > 0; }
    /// The number of roots with a real part above `line` (after Hayes 1950).
    double countRightOf(double line) const;
    /// The roots λ = a + W_k(bτ exp(−aτ))/τ in the closed upper half-plane, for the branch `k` ≥ 0
    /// of Lambert's W. Their real parts fall as k rises. Only k = 0 gives real roots, and it
    /// includes the root of W₋₁ where that is real.
    ComplexVector rootsOnBranch(double k) const;
};

} // namespace lucilia
