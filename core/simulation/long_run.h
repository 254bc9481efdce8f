#pragma once

#include "core/base/progress.h"
#include "core/integration/dynamics.h"
#include "core/integration/outcome.h"

#include <cstdint>

namespace lucilia {

/// The long-term behaviour that a run suggests, by the rules in run_judgement.cpp.
enum class Regime : std::uint8_t {
    Extinct,
    Steady,
    Periodic,
    QuasiPeriodic,
    Chaotic,
    /// None of the above, as far as the run shows: a slow transient, or chaos too weak to detect.
    Unsettled,
    Diverged,
    /// A population is negative, and the run neither rests nor repeats.
    Negative,
    Failed,
};

std::string nameOf(Regime regime);

constexpr bool isAtRest(Regime regime)
{
    return regime == Regime::Extinct || regime == Regime::Steady;
}
constexpr bool isIrregular(Regime regime)
{
    return regime == Regime::QuasiPeriodic || regime == Regime::Chaotic;
}
constexpr bool isOscillating(Regime regime)
{
    return regime == Regime::Periodic || isIrregular(regime);
}
/// Whether the run has come to an attractor.
constexpr bool isSettled(Regime regime)
{
    return isAtRest(regime) || isOscillating(regime);
}
/// Whether the run has shown where it ends, even if that is no attractor.
constexpr bool isConclusive(Regime regime)
{
    return regime != Regime::Unsettled && regime != Regime::Failed;
}

/// A history, with the size that each variable had in the runs before. A population that starts
/// from a trace is judged by that size.
struct WarmStart {
    Past past;
    Vector sizes;
};

struct LongRunOptions {
    double until = 0;
    double discard = 0; ///< the time before which the run is taken for a transient
    int variable = 0;   ///< the variable whose extrema are wanted; outputs follow the variables
    /// The relative tolerance of each step. The default gives extrema to five digits.
    double tolerance = 1e-6;
    /// A run that needs more steps fails, so that one hopeless run cannot hold up a sweep.
    std::int64_t stepLimit = 5'000'000;
    Perturbation perturbation = Perturbation::None;
    /// A run that has not settled is continued while its expected work stays below this. Such a run
    /// also gives up early if its pace is hopeless.
    double workToSettle = 0;
    /// The same limit for all the runs that are continued together.
    double workForAll = INFINITY;
    /// Whether a periodic model's variable is also sampled once in each period.
    bool isStroboscopic = false;
    std::optional<WarmStart> warmStart = {}; ///< replaces the model's history, if given
};

struct Estimate {
    double value = 0;
    double error = 0; ///< one standard error
};

struct RunEnd;

/// What a run does once its transient has been discarded.
struct LongRun {
    Outcome outcome;
    Regime regime = Regime::Failed;
    double until = 0; ///< the length of the run that was judged
    /// The time from which each variable keeps to its final range. In a sweep it is only the time
    /// that was discarded.
    double transient = 0;
    std::optional<double> period;
    Vector maxima; ///< a variable at rest has its one value here and in `minima`
    Vector minima;
    Vector samples; ///< one for each period of the forcing, if the run is stroboscopic
    Vector final;
    std::vector<bool> vanishes; ///< for each variable, and then for an output that is observed
    std::optional<Estimate> lyapunov; ///< the largest exponent, if `dynamics` has a disturbance
    /// Whether the run is irregular, so that an exponent would tell its regime.
    bool needsExponent = false;
    /// For each variable: whether it keeps coming back, and neither rests nor drifts.
    std::vector<bool> oscillates;
    /// A population that is still dying out or invading while the others cycle.
    std::optional<int> onItsWay;
    /// If the run rests by an exact balance, the perturbation that would test its stability.
    Perturbation balance = Perturbation::None;
    Perturbation perturbation = Perturbation::None; ///< the one that the run was given
    /// Whether an inferred population was negative at any time, and whether it was after the
    /// transient.
    bool wasNegative = false;
    bool isNegative = false;
    std::shared_ptr<const RunEnd> end; ///< the state from which the run can be continued

    /// The regime to draw. What the equations do below zero says nothing about populations.
    Regime shownRegime() const { return isNegative ? Regime::Negative : regime; }
};

/// Makes and judges one run, from the history or continuing `from` the end of another.
LongRun runOnce(const Dynamics& dynamics, const Parameters& at, const LongRunOptions& options,
                const Progress& progress, const RunEnd* from = nullptr);

} // namespace lucilia
