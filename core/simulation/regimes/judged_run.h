#pragma once

#include "core/integration/lanes/lane_driver.h"
#include "core/simulation/regimes/course.h"
#include "core/simulation/regimes/run_record.h"

namespace lucilia {

/// What a long run leaves behind, so that it can be continued.
struct RunEnd {
    Checkpoint checkpoint;
    Perturbation perturbation;
    std::optional<Course> course;
};

/// A run that feeds a `RunRecord` as it goes, alone or in a lane, and is judged at its end.
class JudgedRun : public ObservedRun {
public:
    using Finish = std::function<void(LongRun)>;

    /// `from` may be null. It and `wanted` must outlive the run.
    JudgedRun(const Dynamics& dynamics, const Parameters& values, const LongRunOptions& wanted,
              const RunEnd* from, const Progress& own, Finish finish);

    /// Makes the run measure its transient, which is possible only outside the lanes.
    void followCourse() { m_followsCourse = true; }

    void begin(Integrator& integrator) override;
    bool addStep(Integrator& integrator) override;
    void addStep(LaneBlock& block, int lane, int events) override;
    double nextStop(const LaneBlock& block, int lane) override;
    void finish(const Outcome& outcome, const Vector& state,
                const std::function<Checkpoint()>& checkpoint) override;

private:
    /// Hands the ranges that a lane has covered to the record, and starts them afresh.
    void harvest(LaneBlock& block, int lane);
    void rescale(LaneBlock& block, int lane);

    const Dynamics& m_dynamics;
    const LongRunOptions& m_wanted;
    const RunEnd* m_from;
    Finish m_finish;
    RunRecord m_record;
    bool m_followsCourse = false;
    std::optional<Course> m_course;
    int m_block = -1; ///< the block of the record that the present step is in
    int m_stepsBelowZero = 0;
};

} // namespace lucilia
