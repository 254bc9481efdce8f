#pragma once

#include "core/equilibria/stability.h"
#include "core/spectrum/scalar_equation.h"

namespace lucilia {

/// Coefficients from the constant term up.
using Polynomial = Vector;

/// A frequency at which |P(iω)| = |Q(iω)|, so that a root could be on the axis.
struct CriticalFrequency {
    double omega = 0;
    /// arg(−Q(iω)/P(iω)), in [0, 2π). The root is on the axis if ω τ = θ + 2 π n.
    double theta = 0;
    /// h′(ω²). At a zero of S_n, d(Re λ)/dτ has the sign of h′(ω²) dS_n/dτ.
    double derivative = 0;
};

/// An equilibrium whose characteristic equation is P(λ) + Q(λ) exp(-λ τ) = 0, apart from factors
/// that have no delay: the form that the papers' criteria need (Beretta and Kuang 2002). The
/// coefficients may depend on τ. At a root iω, exp(iωτ) = −Q/P: the modulus of that fixes ω, and
/// its argument fixes ωτ.
struct Criterion {
    Vector state;
    Presence presence = Presence::All;
    double tau = 0;
    Polynomial p;
    Polynomial q;
    Polynomial h;                               ///< h(ω²) = |P(iω)|² − |Q(iω)|²
    std::vector<CriticalFrequency> frequencies; ///< highest first
    /// If P has degree one, this is the equation in the form λ = a + b exp(-λ τ).
    std::optional<ScalarEquation> scalar;

    /// Beretta and Kuang's S_n = τ - (θ + 2 π n) / ω, which is zero where iω is a root.
    double s(int frequency, int n) const;
    /// For a scalar equation, the value of ω τ on branch n at which ω cot(ω τ) = a: the ω₁ of
    /// Zheng, Zhang and Li (2014) for n = 0, and the θ_n of Shu, Wang and Wu (2013). NaN if there
    /// is none.
    double phase(int n) const;
};

/// The criterion for the equilibrium with the most populations, and among those for the one that
/// accounts for the linear regime. Returns nothing if there is no equilibrium, or its
/// characteristic equation has another form.
std::optional<Criterion> criterionAt(SteadyProblem& problem, const Parameters& at,
                                     const Progress& progress);

struct CriterionSample {
    double value = 0;
    std::optional<Criterion> criterion;
    /// False where a curve through the samples must break before this one.
    bool continues = false;
};

/// The criterion at values that are close enough to draw, and closer where a frequency appears or
/// vanishes.
std::vector<CriterionSample> criterionAlong(const Model& model, const Parameters& at, int parameter,
                                            const Range& range, const Progress& progress);

/// For λⁿ + a₁λⁿ⁻¹ + … + aₙ, the leading principal minors D₁ … Dₙ of the matrix with a_(2j−i) in
/// row i and column j, where a₀ = 1. All are positive exactly if all the roots lie to the left of
/// the axis (Hurwitz 1895). Those after one that is zero are not finite.
Vector hurwitzDeterminants(const Polynomial& polynomial);

} // namespace lucilia
