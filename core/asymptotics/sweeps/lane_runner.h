#pragma once

#include "core/asymptotics/long_run.h"

namespace lucilia {

/// Where runs come from and where their results go. Both may be called from several threads.
struct RunQueue {
    /// The number and the parameters of the next run; none when there are no more.
    std::function<std::optional<std::pair<int, Parameters>>()> next;
    std::function<void(int number, LongRun result)> finish;
};

/// Works through the queue on this thread, many runs at once in vector lanes. The scalar integrator
/// takes each run through its history, and repeats any run that turns out to need more than the
/// lanes can do: stiffness, a population that hits zero, a delay far below the step.
void runInLanes(const Dynamics& dynamics, const LongRunOptions& options, const RunQueue& queue,
                const Progress& progress);

} // namespace lucilia
