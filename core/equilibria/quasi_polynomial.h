#pragma once

#include "core/equilibria/equilibrium_curve.h"

namespace lucilia {

/// Σ P(λ) exp(−λ Σ n_k τ_k), over some whole numbers n_k.
struct QuasiPolynomial {
    struct Term {
        std::vector<int> multiples; ///< n_k, for each of the model's delays
        Vector coefficients;        ///< from the constant up
        /// For each coefficient, the sum of the moduli of the products in it, which bounds its
        /// rounding.
        Vector sizes;
    };

    /// The variables of the block of Δ(λ) whose determinant this is.
    std::vector<int> variables;
    std::vector<Term> terms; ///< the one without a delay first
};

/// The factors of det Δ(λ) at an equilibrium, multiplied out by minors. That needs no division, so
/// that a coefficient is exact to rounding, whatever the units. Throws InputError where there is
/// no linearisation, or too much to write down.
std::vector<QuasiPolynomial> characteristicFactors(SteadyProblem& problem, const Vector& state,
                                                   const Parameters& at);

} // namespace lucilia
