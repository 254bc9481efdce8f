#pragma once

// The constructions by which papers find the Hopf points of P(λ) + Q(λ) exp(−λτ) = 0 by hand.

#include "core/analysis/context.h"
#include "core/bifurcation/criterion.h"
#include "core/bifurcation/line/switches.h"

namespace lucilia {

struct ConstructionOptions {
    Construction construction = Construction::BerettaKuang;
    /// The parameter to vary. Pontryagin's construction has none, as it uses the present values.
    std::optional<ParameterRange> along;
    Zoom frequencies; ///< for Pontryagin's construction
};

struct CriterionCurves {
    struct HopfPoint {
        Bifurcation point;
        Criterion criterion;
    };

    std::vector<CriterionSample> samples;
    int frequencies = 0; ///< the greatest number at any value
    int turns = 0;       ///< how many n are of interest in θ + 2πn
    /// These are found by the general method, so that it and the construction check each other.
    std::vector<HopfPoint> hopfPoints = {};
};

CriterionCurves criterionCurvesOf(const Context& context, Construction construction,
                                  const ParameterRange& along);

/// θ + 2πn: a root with this frequency is on the axis where ωτ equals it.
double criticalPhase(const Criterion& criterion, int frequency, int n);
/// For λ = a + b exp(−λτ) with b < 0: the b below which it is unstable, −ω₁/(τ sin ω₁).
double criticalCoefficient(const Criterion& criterion);
/// H = sec ω₁ + b/a, which is positive where the equilibrium is unstable (Zheng, Zhang and Li
/// 2014). None unless a < 0, b < 0 and τ > 0.
std::optional<double> zhengsH(const Criterion& criterion);

/// The zeros of ω cos ω − aτ sin ω, which are where cot ω = aτ/ω.
struct PontryaginZeros {
    double aTau = 0;
    Vector zeros;
    bool isStable = false;
};

/// The first few of those zeros, up to `greatest`.
PontryaginZeros pontryaginZerosOf(const Context& context, double greatest);

} // namespace lucilia
