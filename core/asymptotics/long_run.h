#pragma once

#include "core/base/progress.h"
#include "core/integration/dynamics.h"
#include "core/integration/outcome.h"

#include <cstdint>

namespace lucilia {

/// What a simulation suggests, by the rules in run_judgement.cpp.
enum class Regime : std::uint8_t {
    Extinct,
    Steady,
    Periodic,
    QuasiPeriodic,
    Chaotic,
    /// None of those, as far as the run shows: a slow transient, or chaos too weak for its length.
    Unsettled,
    Diverged,
    /// A population is negative, and the run neither rests nor repeats.
    Negative,
    Failed,
};

std::string nameOf(Regime regime);

struct LongRunOptions {
    double until = 0;
    double discard = 0;
    int variable = 0; ///< whose extrema are wanted; the outputs count on from the variables
    /// Relative, for each step. The default gives extrema to five digits.
    double tolerance = 1e-6;
    /// Bounds what one hopeless run can cost a sweep; a run that needs more fails.
    std::int64_t stepLimit = 5'000'000;
    Perturbation perturbation = Perturbation::None;
    /// A run that has not settled is made again for longer, as long as it should need no more steps
    /// than this. With any, one that crawls is given up early.
    std::int64_t stepsToSettle = 0;
    /// The same for all the runs together that are made again at one time.
    std::int64_t stepsForAll = std::numeric_limits<std::int64_t>::max();
    /// Whether a periodic model's variable is also sampled once in each period.
    bool isStroboscopic = false;
};

/// For a run whose length nobody has chosen: some tens of milliseconds in the vector lanes.
constexpr std::int64_t usualStepsToSettle = 300'000;
/// For a single run that is made at every move of a slider: a frame or two.
constexpr std::int64_t briefStepsToSettle = 40'000;

struct Estimate {
    double value = 0;
    double error = 0; ///< one standard error
};

/// What a run does once its transient has been discarded.
struct LongRun {
    Outcome outcome;
    Regime regime = Regime::Failed;
    double until = 0; ///< the length of the run that was judged
    Vector maxima;    ///< a variable at rest has its one value here and in `minima`
    Vector minima;
    Vector samples; ///< if the run is stroboscopic
    Vector final;
    std::vector<bool> vanishes; ///< for each variable, and then for an output that is observed
    std::optional<double> period;
    std::optional<Estimate> lyapunov; ///< the largest exponent, if `dynamics` has a disturbance
    /// Whether the run is irregular, so that an exponent would tell its regime.
    bool needsExponent = false;
    /// For each variable: whether it keeps coming back, neither at rest nor on its way.
    std::vector<bool> oscillates;
    /// A population that is still dying out or invading beside the cycle of others.
    std::optional<int> onItsWay;
    /// What would move a run that rests by an exact balance, if that is unstable.
    Perturbation balance = Perturbation::None;
    Perturbation perturbation = Perturbation::None; ///< that it was given
    /// Whether an inferred population was negative at all, and whether after the transient.
    bool wasNegative = false;
    bool isNegative = false;

    /// What the equations do below zero says nothing of populations, and is not drawn.
    Regime shownRegime() const { return isNegative ? Regime::Negative : regime; }
};

/// Makes each run start from where the one before it ended.
struct WarmStart {
    Past past = {};
    Vector sizes = {};
    double sign = 1;
};

/// What one run shows by itself.
LongRun runOnce(const Dynamics& dynamics, const Parameters& at, const LongRunOptions& options,
                const Progress& progress, WarmStart* warmStart = nullptr);

/// The same, with the further runs that it takes to trust the regime: see `reviewRegimes`.
LongRun longRunOf(const Dynamics& dynamics, const Parameters& at, const LongRunOptions& options,
                  const Progress& progress = {}, WarmStart* warmStart = nullptr);

} // namespace lucilia
