#pragma once

#include "core/analysis/stability/reproduction.h"
#include "core/analysis/stability/sensitivity.h"
#include "core/analysis/verdict/verdict.h"
#include "core/equilibria/quasi_polynomial.h"

namespace lucilia {

/// What a paper on the model would report, at the present values and along the parameter in focus.
struct Findings {
    struct Omission {
        std::string what;
        std::string why;
    };
    struct Equation {
        int equilibrium = 0;
        std::vector<QuasiPolynomial> factors;
    };
    struct Scan {
        ParameterRange along;
        Switches found;
        /// For some of the branch points, the reproduction number that is 1 there.
        std::map<int, std::string> thresholds = {};
    };

    Setup setup;
    Verdict verdict = {};

    std::optional<Solutions> equilibria = {};
    std::optional<Reproduction> reproduction = {};
    std::vector<Equation> equations = {};
    /// The scans along the parameter in focus, and then along any delays that add something.
    std::vector<Scan> scans = {};
    std::vector<Sensitivity> sensitivities = {};
    std::vector<Omission> omissions = {};
    Notes notes = {};

    /// The change of stability nearest to the value in focus; null if there is none.
    const Bifurcation* nearestSwitch() const;
    /// The equilibrium that accounts for the linear regime; null if there is none.
    const Solution* leading() const;
    /// Whether the model is periodic, so that its states are cycles.
    bool areCycles() const;
    /// The first sensitivity with this target and measure; null if there is none.
    const Sensitivity* sensitivity(Target target, Measure measure) const;
};

/// Computes the findings. A part that cannot be computed is listed as an omission.
Findings findingsOf(const Setup& setup, int threads, const Progress& progress);

} // namespace lucilia
