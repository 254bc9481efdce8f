#include "core/asymptotics/sweeps/lane_runner.h"

#include "core/asymptotics/regimes/run_record.h"
#include "core/integration/integrator.h"
#include "core/integration/lanes/lane_room.h"

#include <bit>
#include <memory>

namespace lucilia {
namespace {

/// A lane's steps are shorter than its delays. With more than this many, the scalar integrator,
/// whose steps are not, is quicker.
constexpr double mostDelaysInARun = 5e4;
/// A lane whose steps would number more than this may be stiff,
constexpr double manySteps = 2e4;
/// and with more than this it probably is.
constexpr double mostSteps = 1e6;
/// Fewer steps than this may all belong to a transient.
constexpr std::int64_t stepsToJudgeBy = 2000;
/// Room for this many is needed only with some 16,000 steps in a delay: the run has turned stiff.
constexpr std::ptrdiff_t mostRecords = 50'000;
/// In steps of a lane.
constexpr double costOfAnImplicitStep = 30;

class Runner {
public:
    Runner(const Dynamics& dynamics, const LongRunOptions& options, const RunQueue& queue,
           const Progress& progress)
        : m_dynamics(dynamics)
        , m_options(options)
        , m_queue(queue)
        , m_progress(progress)
        , m_modelSuitsLanes(LaneBlock::suits(dynamics) && options.variable < dynamics.ownVariables)
        , m_block(std::make_unique<LaneBlock>(dynamics, options.variable))
    {
        m_block->setAccuracy(options.tolerance, options.until);
        m_block->discard = options.discard;
    }

    void run()
    {
        for (int lane = 0; lane < laneCount; ++lane) {
            fill(lane);
        }
        for (LaneRoom room; m_block->active != 0;) {
            room.admit(*m_block, m_progress);
            stepLanes(*m_block);
            for (std::uint32_t rest = m_block->notable; rest != 0; rest &= rest - 1) {
                attend(std::countr_zero(rest));
            }
        }
    }

private:
    struct Run {
        int number;
        RunRecord record;
        Progress progress;
        BreakPoints breakPoints = {};
        Outcome before = {}; ///< it took the lane
        int block = -1;
        std::optional<double> stepsAlone = {};
    };

    /// Starts runs until one needs the lane.
    void fill(int lane)
    {
        m_block->release(lane);
        while (auto next = m_queue.next()) {
            m_progress.throwIfStopped();
            Run& run = m_runs[lane].emplace(
                Run{next->first, RunRecord(m_dynamics, std::move(next->second), m_options),
                    m_progress.renewed()});
            Integrator integrator(m_dynamics, run.record.parameters(),
                                  run.record.integratorOptions(), run.progress);
            for (int i = 0; i < m_dynamics.ownVariables; ++i) {
                run.record.addRange(-1, i, integrator.state()[i], integrator.state()[i]);
            }
            const double shortest = LaneBlock::shortestDelay(m_dynamics.model, integrator);
            const bool suitsLanes =
                m_modelSuitsLanes && shortest * mostDelaysInARun > m_options.until;
            while (integrator.advance()) {
                run.record.addStep(integrator);
                if (suitsLanes && integrator.canHandOver() && integrator.time() < m_options.until) {
                    load(lane, integrator);
                    return;
                }
            }
            m_queue.finish(run.number, run.record.judge(integrator.outcome(), integrator.state()));
        }
    }

    void load(int lane, const Integrator& integrator)
    {
        Run& run = *m_runs[lane];
        m_block->load(lane, m_dynamics.model, integrator);
        run.breakPoints = integrator.breakPoints();
        run.before = integrator.outcome();
        run.block = run.record.blockOf(integrator.time());
        setStop(lane);
    }

    void setStop(int lane)
    {
        Run& run = *m_runs[lane];
        run.breakPoints.reach(m_block->time[lane], m_block->nextLength[lane]);
        while (run.block + 1 < RunRecord::blocks &&
               run.record.endOf(run.block) <= m_block->time[lane]) {
            if (++run.block == 0) {
                run.record.extrema().add(
                    {m_block->time[lane], m_block->variables[m_options.variable].value[lane]});
            }
        }
        if (const double time = m_block->time[lane];
            run.record.nextSample() <= time + BreakPoints::resolution(time)) {
            run.record.addSample(m_block->variables[m_options.variable].value[lane]);
        }
        m_block->stop[lane] = std::min(
            {run.breakPoints.next(), run.record.endOf(run.block), run.record.nextSample()});
    }

    /// Hands the lane's running ranges to its record, and starts them afresh.
    void harvest(int lane)
    {
        Run& run = *m_runs[lane];
        for (int i = 0; i < m_dynamics.ownVariables; ++i) {
            LaneBlock::Variable& variable = m_block->variables[i];
            run.record.addRange(run.block, i, variable.low[lane], variable.high[lane]);
            variable.low[lane] = variable.high[lane] = variable.value[lane];
            variable.cap[lane] = StepControl::swings * run.record.swingOf(i);
        }
        run.record.addDisturbance(run.block, std::exchange(m_block->disturbance[lane], 0));
    }

    void rescale(int lane)
    {
        harvest(lane);
        LaneBlock& block = *m_block;
        const auto disturbances = std::span(block.variables).subspan(m_dynamics.firstDisturbance);
        double size = 0;
        std::ranges::for_each(disturbances, [&](const LaneBlock::Variable& variable) {
            size = std::max(size, std::abs(variable.value[lane]));
        });
        LaneHistory& history = block.histories[lane];
        const std::span<double> records = history.records();
        const auto first =
            LaneHistory::header +
            (LaneHistory::pieceSize *
             (std::ranges::lower_bound(block.remembered, m_dynamics.firstDisturbance) -
              block.remembered.begin()));
        double delay = 0;
        std::ranges::for_each(block.delays, [&](const LaneBlock::Delay& each) {
            delay = std::max(delay, each.length[lane]);
        });
        const auto pastSize = [&] {
            double greatest = 0;
            for (auto at = std::ssize(records) - history.width();
                 at >= 0 && records[at] + (1 / records[at + 1]) > block.time[lane] - delay;
                 at -= history.width()) {
                greatest = std::max(greatest,
                                    maxNorm(records.subspan(at + first, history.width() - first)));
            }
            return greatest;
        };
        const std::optional<double> divisor =
            m_runs[lane]->record.rescaling(block.time[lane], size, delay, pastSize);
        if (!divisor) {
            return;
        }
        for (LaneBlock::Variable& variable : disturbances) {
            variable.value[lane] /= *divisor;
            variable.rates[0][lane] /= *divisor;
        }
        for (std::ptrdiff_t i = 0; i < std::ssize(records); ++i) {
            records[i] /= i % history.width() >= first ? *divisor : 1;
        }
    }

    Outcome outcomeOf(int lane) const
    {
        Outcome outcome = m_runs[lane]->before;
        const double work =
            m_dynamics.work.laneStep * static_cast<double>(m_block->steps[lane] - outcome.steps);
        outcome.work += work;
        outcome.spent += Outcome::secondsPerWork * work;
        outcome.steps = m_block->steps[lane];
        return outcome;
    }

    void repeatAlone(int lane)
    {
        LongRun run =
            runOnce(m_dynamics, m_runs[lane]->record.parameters(), m_options, m_progress.renewed());
        run.outcome.work += outcomeOf(lane).work;
        run.outcome.spent += outcomeOf(lane).spent;
        m_queue.finish(m_runs[lane]->number, std::move(run));
        fill(lane);
    }

    Vector stateOf(int lane) const
    {
        Vector state;
        for (const LaneBlock::Variable& variable : m_block->variables) {
            state.push_back(variable.value[lane]);
        }
        return state;
    }

    /// Whether the rounding of a rate keeps the steps short, as where a variable fades beside
    /// constants that cancel. Only the integrator has a floor for that.
    bool followsRounding(int lane) const
    {
        // The bound on rounding is some tens of what it really does.
        constexpr double pessimism = 10;
        const Vector state = stateOf(lane);
        const Trajectory unused(sizeOf(state));
        RightHandSide rates(m_dynamics, m_runs[lane]->record.parameters(), unused,
                            [&](int variable, double /*time*/) { return state[variable]; });
        rates.readPast(m_block->time[lane], state);
        const Vector roundings = rates.noise(Vector(m_dynamics.firstDisturbance)).roundings;
        for (int i = 0; i < m_dynamics.ownVariables; ++i) {
            const double h = m_block->stepLength[lane];
            const double size =
                std::abs(state[i]) + (h * std::abs(m_block->variables[i].rates[0][lane]));
            if (size > 0 && h * roundings[i] > pessimism * m_options.tolerance * size) {
                return true;
            }
        }
        return false;
    }

    bool isTooSlow(int lane)
    {
        const std::int64_t steps = m_block->steps[lane];
        const double expected = static_cast<double>(steps) * m_options.until / m_block->stop[lane];
        return steps > m_options.stepLimit || m_block->histories[lane].capacity() > mostRecords ||
               m_block->outgrows(lane, m_progress.budget->memory) ||
               outcomeOf(lane).spent > m_progress.budget->work ||
               (steps > stepsToJudgeBy &&
                (expected > mostSteps ||
                 (expected > manySteps &&
                  expected > costOfAnImplicitStep * stepsAlone(*m_runs[lane]))));
    }

    /// How many the scalar integrator would need, judged by its first few; endless unless it finds
    /// the run stiff.
    double stepsAlone(Run& run) const
    {
        constexpr int trialSteps = 300;
        if (!run.stepsAlone) {
            Integrator integrator(m_dynamics, run.record.parameters(),
                                  {.until = m_options.until,
                                   .tolerance = m_options.tolerance,
                                   .stepLimit = trialSteps,
                                   .isProbe = true},
                                  run.progress);
            while (integrator.advance()) {
            }
            run.stepsAlone = integrator.isStiff()
                                 ? static_cast<double>(integrator.outcome().steps) *
                                       m_options.until / integrator.time()
                                 : std::numeric_limits<double>::infinity();
        }
        return *run.stepsAlone;
    }

    void attend(int lane)
    {
        LaneBlock& block = *m_block;
        Run& run = *m_runs[lane];
        const auto events = static_cast<int>(block.events[lane]);
        // At its own counts, so that a result does not depend on the other lanes or the threads.
        const bool isDue = block.steps[lane] % LaneBlock::stepsPerReview == 0;
        const bool hasStopped = (events & LaneBlock::Stopped) != 0;
        if ((events & LaneBlock::Trouble) != 0 || ((isDue || hasStopped) && isTooSlow(lane)) ||
            (isDue && followsRounding(lane)) ||
            (hasStopped && run.breakPoints.forcing().hasSampled())) {
            repeatAlone(lane);
            return;
        }
        const LaneBlock::Variable& observed = block.variables[m_options.variable];
        if ((events & LaneBlock::Turned) != 0) {
            run.record.extrema().addStep(block.stepStart[lane], block.stepLength[lane],
                                         block.pieceOf(m_options.variable, lane));
        }
        if ((events & LaneBlock::Rescale) != 0) {
            rescale(lane);
        }
        if (!hasStopped) {
            return;
        }
        harvest(lane);
        if (block.time[lane] < m_options.until) {
            setStop(lane);
            return;
        }
        run.record.extrema().add({block.time[lane], observed.value[lane]});
        m_queue.finish(run.number, run.record.judge(outcomeOf(lane), stateOf(lane)));
        fill(lane);
    }

    const Dynamics& m_dynamics;
    const LongRunOptions& m_options;
    const RunQueue& m_queue;
    const Progress& m_progress;
    bool m_modelSuitsLanes;
    std::unique_ptr<LaneBlock> m_block;
    std::array<std::optional<Run>, laneCount> m_runs;
};

} // namespace

void runInLanes(const Dynamics& dynamics, const LongRunOptions& options, const RunQueue& queue,
                const Progress& progress)
{
    Runner(dynamics, options, queue, progress).run();
}

} // namespace lucilia
