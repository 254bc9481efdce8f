#pragma once

#include "core/base/effort.h"
#include "core/simulation/long_run.h"

namespace lucilia {

/// A run with more steps than this has shown thousands of cycles, and a longer one would tell
/// little more.
constexpr std::int64_t enoughSteps = 150'000;

/// Further runs that `settle` asks for.
struct FurtherRuns {
    std::vector<int> runs;
    /// The end that each continues; null if it starts from the history.
    std::vector<const RunEnd*> from;
    LongRunOptions options;
    double workForEach; ///< beyond which one of many runs is given up
    const Dynamics& dynamics;
    std::function<void(int run, LongRun result)> finish;
};

/// What a caller may add to `settle`. The first round has the number 0.
struct SettlingHooks {
    /// Whether a run should go on, although it seems to have settled.
    std::function<bool(const LongRun& run, int round)> isInDoubt = {};
    /// Gets all the runs after a round, and how many of them go on, so that it can show what is
    /// known meanwhile.
    std::function<void(std::span<const LongRun> runs, int continued, int round)> beforeContinuing =
        {};
};

/// Brings runs that have each been made once to a regime that can be trusted. In each round it has
/// - a run repeated with a perturbation, if it rests by an exact balance that is unstable;
/// - a run repeated with its Lyapunov exponent, if only that tells chaos from a transient;
/// - a run repeated with another variable observed, if the first says too little about the whole;
/// - and then the runs that have not settled continued from their ends, as far as the options
/// allow.
void settle(const Dynamics& dynamics, std::span<LongRun> runs, const LongRunOptions& options,
            const std::function<void(const FurtherRuns&)>& make, const SettlingHooks& hooks = {});

/// Makes one run and settles it.
LongRun runUntilSettled(const Dynamics& dynamics, const Parameters& at,
                        const LongRunOptions& options, const Progress& progress = {},
                        const SettlingHooks& hooks = {});

/// The options for runs that last `until` at first, discard their first half, and go on until they
/// have settled.
LongRunOptions settlingRun(double until, Effort effort);

} // namespace lucilia
