#pragma once

#include "core/asymptotics/long_run.h"

namespace lucilia {

/// Some runs to be made again.
struct Rerun {
    using Finish = std::function<void(int run, LongRun result)>;

    std::vector<int> runs;
    LongRunOptions options;
    const Dynamics& dynamics;
    Finish finish;
};

/// Corrects the regimes that one run cannot show, by having the doubtful ones made again:
/// - nudged, where a run rests by an exact balance that is unstable;
/// - with a Lyapunov exponent, where only that tells chaos from a transient;
/// - with another variable observed, where the first says too little about the whole;
/// - for longer, where the options allow it and a run has not settled, or, if the runs are a row of
///   neighbours, is chaotic right beside cycles. `beforeLonger` is called when there is something
///   new to show meanwhile.
void reviewRegimes(const Dynamics& dynamics, std::span<LongRun> runs, const LongRunOptions& options,
                   const std::function<void(const Rerun&)>& rerun,
                   const std::function<void()>& beforeLonger = {}, bool isRow = false);

} // namespace lucilia
