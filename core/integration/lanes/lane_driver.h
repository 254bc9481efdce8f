#pragma once

#include "core/integration/integrator.h"
#include "core/integration/lanes/lane_block.h"

namespace lucilia {

/// One run, and the observer of its steps. They come from an `Integrator`, from a lane, or first
/// from the one and then from the other.
class ObservedRun {
public:
    ObservedRun(Parameters values, IntegratorOptions stepping, Progress own)
        : at(std::move(values))
        , options(std::move(stepping))
        , progress(std::move(own))
    {
    }
    virtual ~ObservedRun() = default;

    /// Forgets all steps so far: a run that the lanes cannot finish begins again.
    virtual void begin(Integrator& integrator) = 0;
    /// Takes the integrator's last step. False if no more are wanted.
    virtual bool addStep(Integrator& integrator) = 0;
    /// Takes a lane's last step, in which these `LaneBlock::Event`s happened.
    virtual void addStep(LaneBlock& block, int lane, int events) = 0;
    /// The next time at which a step of the lane must end. It is asked for at each stop.
    virtual double nextStop(const LaneBlock& block, int lane) = 0;
    virtual void finish(const Outcome& outcome, const Vector& state,
                        const std::function<Checkpoint()>& checkpoint) = 0;

    Parameters at;
    IntegratorOptions options;
    Progress progress;
};

/// Gives the next run, or null when there are no more.
using RunSource = std::function<std::unique_ptr<ObservedRun>()>;

/// Makes a run with the integrator alone.
void runAlone(const Dynamics& dynamics, ObservedRun& run);

/// Makes all the runs on this thread, many at once in the lanes of `block`; or each alone, if that
/// is null. The integrator takes each run through its history. It also repeats any run that turns
/// out to need more than the lanes can do: stiffness, a population that hits zero, a delay far
/// below the step. No run's result depends on the others.
void runInLanes(const Dynamics& dynamics, LaneBlock* block, const RunSource& source,
                const Progress& progress);

} // namespace lucilia
