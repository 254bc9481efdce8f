#pragma once

#include "core/numerics/progress.h"
#include "core/simulation/dynamics.h"
#include "core/simulation/outcome.h"

namespace lucilia {

/// What a simulation suggests.
enum class Regime : std::uint8_t {
    Extinct,
    Steady,
    Periodic,
    QuasiPeriodic,
    Chaotic,
    /// Neither at rest nor repeating, and not shown to be chaotic: a slow transient, a
    /// quasi-periodic motion, or chaos where no exponent was asked for.
    Unsettled,
    Diverged,
    Failed,
};

std::string nameOf(Regime regime);

struct AttractorOptions {
    double until = 0;
    double discard = 0;
    int variable = 0; ///< whose extrema are wanted
    /// Relative, for each step. The default gives extrema to five digits.
    double tolerance = 2e-7;
    long stepLimit = 5'000'000;
};

struct Estimate {
    double value = 0;
    double error = 0; ///< one standard error
};

/// What a run does once its transient has been discarded.
struct Attractor {
    Outcome outcome;
    Regime regime = Regime::Failed;
    Vector maxima; ///< a variable at rest has its one value here and in `minima`
    Vector minima;
    Vector final;
    std::vector<bool> vanishes; ///< for each variable: whether it tends to zero
    std::optional<double> period;
    std::optional<Estimate> lyapunov; ///< the largest exponent, if `dynamics` is linearised
};

Attractor findAttractor(const Dynamics& dynamics, const Parameters& at,
                        const AttractorOptions& options, const Progress& progress = {});

} // namespace lucilia
