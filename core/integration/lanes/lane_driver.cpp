#include "core/integration/lanes/lane_driver.h"

#include "core/base/platform.h"

#include <atomic>
#include <bit>
#include <chrono>
#include <semaphore>
#include <utility>

namespace lucilia {
namespace {

/// The pace is judged only after this many steps, since a run may be in its transient before.
constexpr std::int64_t stepsToJudgeBy = 1000;
/// The most steps in one delay that a lane keeps. It is also the most delays in a run, since a
/// lane's steps are shorter than its delays and the integrator's are not.
constexpr double manySteps = 5e4;

/// Integrates until the run ends or `handOver` takes it. Returns whether it was handed over.
bool integrate(const Dynamics& dynamics, ObservedRun& run,
               const std::function<bool(const Integrator&)>& handOver = {})
{
    run.progress.throwIfStopped();
    Integrator integrator(dynamics, run.at, run.options, run.progress);
    run.begin(integrator);
    while (integrator.advance() && run.addStep(integrator)) {
        if (handOver && integrator.canHandOver() && handOver(integrator)) {
            return true;
        }
    }
    run.finish(integrator.outcome(), integrator.state(), [&] { return integrator.checkpoint(); });
    return false;
}

/// Keeps the memory of all threads' lanes bounded, however many threads there are. Once their pasts
/// together are large, only one large block goes on at a time. The others wait, which changes no
/// result.
class LaneRoom {
public:
    LaneRoom() = default;
    LaneRoom(const LaneRoom&) = delete;
    LaneRoom& operator=(const LaneRoom&) = delete;
    ~LaneRoom()
    {
        shared().bytes -= m_bytes;
        if (m_hasTurn) {
            shared().turn.release();
        }
    }

    /// Call this before each step of a block. It may wait, and throws Stopped if asked to stop.
    void admit(const LaneBlock& block, const Progress& progress)
    {
        using namespace std::chrono_literals;
        // The limits are in bytes. A small block, such as that of a slider drag, never waits.
        constexpr std::int64_t roomForAll = 300'000'000;
        constexpr std::int64_t small = 4'000'000;
        // Memory is checked at this interval of steps, in which a past grows little.
        constexpr unsigned stepsBetween = 256;
        progress.throwIfStopped();
        if (++m_steps % stepsBetween != 0) {
            return;
        }
        std::int64_t bytes = 0;
        for (const auto& history : block.histories) {
            bytes += history.bytes();
        }
        const std::int64_t growth = bytes - std::exchange(m_bytes, bytes);
        shared().bytes += growth;
        // The buffers that the pasts have outgrown would otherwise stay in each thread's heap.
        if (growth > small && shared().bytes > roomForAll / 2) {
            returnFreeMemory();
        }
        while (!m_hasTurn && m_bytes > small && shared().bytes > roomForAll) {
            m_hasTurn = shared().turn.try_acquire_for(10ms);
            progress.throwIfStopped();
        }
    }

private:
    struct Shared {
        std::atomic<std::int64_t> bytes = 0;
        std::binary_semaphore turn{1};
    };

    static Shared& shared()
    {
        static Shared all;
        return all;
    }

    std::int64_t m_bytes = 0;
    unsigned m_steps = 0;
    bool m_hasTurn = false;
};

class LaneDriver {
public:
    LaneDriver(const Dynamics& dynamics, LaneBlock& block, const RunSource& source)
        : m_dynamics(dynamics)
        , m_block(block)
        , m_source(source)
    {
    }

    void run(const Progress& progress)
    {
        for (int lane = 0; lane < laneCount; ++lane) {
            fill(lane);
        }
        for (LaneRoom room; m_block.active != 0;) {
            room.admit(m_block, progress);
            stepLanes(m_block);
            for (std::uint32_t rest = m_block.reportsEveryStep ? m_block.active : m_block.notable;
                 rest != 0; rest &= rest - 1) {
                attend(std::countr_zero(rest));
            }
        }
    }

private:
    struct Lane {
        std::unique_ptr<ObservedRun> run;
        BreakPoints breakPoints = {};
        Outcome outcome = {}; ///< up to the last step that was paid for
        std::optional<double> workIfStiff = {};
    };

    /// Starts runs until one needs the lane.
    void fill(int lane)
    {
        m_block.release(lane);
        for (m_lanes[lane] = {m_source()}; m_lanes[lane].run; m_lanes[lane] = {m_source()}) {
            if (integrate(m_dynamics, *m_lanes[lane].run,
                          [&](const Integrator& integrator) { return load(lane, integrator); })) {
                return;
            }
        }
    }

    bool load(int lane, const Integrator& integrator)
    {
        const IntegratorOptions& options = m_lanes[lane].run->options;
        const double delays =
            options.until / LaneBlock::shortestDelay(m_dynamics.model, integrator);
        if (integrator.time() >= options.until ||
            !(delays < std::min(manySteps, static_cast<double>(options.stepLimit) / 4))) {
            return false;
        }
        m_block.load(lane, m_dynamics.model, integrator);
        m_lanes[lane].breakPoints = integrator.breakPoints();
        m_lanes[lane].outcome = integrator.outcome();
        setStop(lane);
        return true;
    }

    void setStop(int lane)
    {
        BreakPoints& points = m_lanes[lane].breakPoints;
        points.reach(m_block.time[lane], m_block.nextLength[lane]);
        m_block.stop[lane] = std::min(points.next(), m_lanes[lane].run->nextStop(m_block, lane));
    }

    /// Charges the lane's latest steps to its budget. Returns false once that has run out.
    bool pay(int lane)
    {
        Outcome& outcome = m_lanes[lane].outcome;
        const std::int64_t steps =
            m_block.steps[lane] - std::exchange(outcome.steps, m_block.steps[lane]);
        const double work = m_dynamics.work.laneStep * static_cast<double>(steps);
        outcome.work += work;
        return m_lanes[lane].run->progress.affords(work);
    }

    /// Whether the rounding of a rate keeps the steps short, as where a variable fades beside
    /// constants that cancel. Only the integrator has a floor for that.
    bool followsRounding(int lane) const
    {
        // The bound on rounding is some tens of times the actual error.
        constexpr double pessimism = 10;
        const Vector state = m_block.stateOf(lane);
        const Trajectory unused(sizeOf(state));
        RightHandSide rates(m_dynamics, m_lanes[lane].run->at, unused,
                            [&](int variable, double /*time*/) { return state[variable]; });
        rates.readPast(m_block.time[lane], state);
        const Vector roundings = rates.noise(Vector(m_dynamics.firstDisturbance)).roundings;
        for (int i = 0; i < m_dynamics.ownVariables; ++i) {
            const double h = m_block.stepLength[lane];
            const double size =
                std::abs(state[i]) + (h * std::abs(m_block.variables[i].rates[0][lane]));
            if (size > 0 && h * roundings[i] > pessimism * m_block.tolerance * size) {
                return true;
            }
        }
        return false;
    }

    /// Whether the run has turned stiff, or would pass a limit at its present pace.
    bool isTooSlow(int lane)
    {
        // A run that expects this many times `stepsToJudgeBy` steps is tested for stiffness. With
        // this many times `manySteps` it is probably stiff, even if its start is not.
        constexpr double farMore = 20;
        const ObservedRun& run = *m_lanes[lane].run;
        const double expected =
            static_cast<double>(m_block.steps[lane]) * run.options.until / m_block.time[lane];
        return static_cast<double>(m_block.histories[lane].capacity()) > manySteps ||
               m_block.outgrows(lane, run.progress.budget->memory) ||
               (m_block.steps[lane] > stepsToJudgeBy &&
                (expected >
                     std::min(farMore * manySteps, static_cast<double>(run.options.stepLimit)) ||
                 (expected > farMore * stepsToJudgeBy &&
                  expected * m_dynamics.work.laneStep > workIfStiff(m_lanes[lane]))));
    }

    /// The work that the integrator would need, judged by its first steps; infinite unless it finds
    /// the run stiff.
    double workIfStiff(Lane& lane) const
    {
        if (!lane.workIfStiff) {
            const ObservedRun& run = *lane.run;
            Integrator probe(m_dynamics, run.at,
                             {.until = run.options.until,
                              .tolerance = run.options.tolerance,
                              .stepLimit = stepsToJudgeBy / 3,
                              .isProbe = true},
                             run.progress);
            while (probe.advance()) {
            }
            lane.workIfStiff = probe.isStiff()
                                   ? probe.outcome().work * run.options.until / probe.time()
                                   : INFINITY;
        }
        return *lane.workIfStiff;
    }

    void attend(int lane)
    {
        ObservedRun& run = *m_lanes[lane].run;
        const auto events = static_cast<int>(m_block.events[lane]);
        // Reviews follow the lane's own step count, so that its result does not depend on the
        // others.
        const bool isDue = m_block.steps[lane] % LaneBlock::stepsPerReview == 0;
        const bool hasStopped = (events & LaneBlock::Stopped) != 0;
        if ((events & LaneBlock::Trouble) != 0 ||
            (isDue && (!pay(lane) || isTooSlow(lane) || followsRounding(lane))) ||
            (hasStopped && m_lanes[lane].breakPoints.forcing().hasSampled())) {
            pay(lane);
            integrate(m_dynamics, run);
            fill(lane);
            return;
        }
        run.addStep(m_block, lane, events);
        if (hasStopped && m_block.time[lane] < run.options.until) {
            setStop(lane);
        } else if (hasStopped) {
            pay(lane);
            const Lane& ended = m_lanes[lane];
            const Vector state = m_block.stateOf(lane);
            run.finish(ended.outcome, state, [&] {
                return Checkpoint{run.options.until,        state,
                                  m_block.pastOf(lane),     ended.breakPoints,
                                  m_block.nextLength[lane], ended.outcome};
            });
            fill(lane);
        }
    }

    const Dynamics& m_dynamics;
    LaneBlock& m_block;
    const RunSource& m_source;
    std::array<Lane, laneCount> m_lanes;
};

} // namespace

void runAlone(const Dynamics& dynamics, ObservedRun& run)
{
    integrate(dynamics, run);
}

void runInLanes(const Dynamics& dynamics, LaneBlock* block, const RunSource& source,
                const Progress& progress)
{
    if (block != nullptr) {
        LaneDriver(dynamics, *block, source).run(progress);
        return;
    }
    while (const std::unique_ptr<ObservedRun> run = source()) {
        integrate(dynamics, *run);
    }
}

} // namespace lucilia
