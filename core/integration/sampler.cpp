#include "core/integration/sampler.h"

#include "core/integration/integrator.h"
#include "core/integration/lanes/lane_room.h"

#include <bit>

namespace lucilia {
namespace {

class Sampler {
public:
    Sampler(const Dynamics& dynamics, std::span<const Parameters> sets,
            std::span<const Measurement> measurements, const SamplerOptions& options,
            const Progress& progress)
        : m_dynamics(dynamics)
        , m_model(dynamics.model)
        , m_sets(sets)
        , m_measurements(measurements)
        , m_options{.until = measurements.back().time,
                    .tolerance = options.tolerance,
                    .stepLimit = options.stepLimit,
                    .isImpatient = true}
        , m_progress(progress.silent())
        , m_results(sets.size())
    {
        if (LaneBlock::suits(dynamics)) {
            prepareLanes();
        }
    }

    std::vector<SampledRun> run()
    {
        for (int lane = 0; lane < laneCount; ++lane) {
            fill(lane);
        }
        for (LaneRoom room; m_block && m_block->active != 0;) {
            room.admit(*m_block, m_progress);
            stepLanes(*m_block);
            for (std::uint32_t rest = m_block->active; rest != 0; rest &= rest - 1) {
                attend(std::countr_zero(rest));
            }
        }
        return std::move(m_results);
    }

private:
    struct Lane {
        int number = 0;
        double nextTime = 0; ///< of a measurement
        BreakPoints breakPoints = {};
        std::optional<Evaluator> outputs = {};
    };

    /// Unless an output reads the past, which only the integrator can give at any time.
    void prepareLanes()
    {
        const std::vector<Quantity> observables = m_dynamics.source().observables();
        std::vector<bool> isSeen(observables.size());
        std::ranges::for_each(m_measurements,
                              [&](const Measurement& each) { isSeen[each.observable] = true; });
        std::vector<NodeId> seen;
        for (int i = 0; i < sizeOf(observables); ++i) {
            if (isSeen[i]) {
                seen.push_back(i < m_dynamics.ownVariables ? m_model.stateInputs[i]
                                                           : observables[i].value);
                m_seesOutputs = i >= m_dynamics.ownVariables;
            }
        }
        const std::vector<NodeId> read = m_model.graph.ancestry(seen);
        const auto isRead = [&](NodeId node) { return std::ranges::binary_search(read, node); };
        if (std::ranges::any_of(m_model.pastTerms, isRead, &PastTerm::input)) {
            return;
        }
        m_block = std::make_unique<LaneBlock>(m_dynamics, 0);
        m_block->setAccuracy(m_options.tolerance, m_options.until);
        m_block->discard = std::numeric_limits<double>::infinity();
        m_outputTape = record(m_model.graph, seen, OnTime | OnState);
        for (int i = 0; i < m_dynamics.ownVariables; ++i) {
            if (isRead(m_model.stateInputs[i])) {
                m_block->variables[i].needsPiece = true;
                m_readVariables.push_back(i);
            }
        }
    }

    /// Starts runs until one needs the lane.
    void fill(int lane)
    {
        if (m_block) {
            m_block->release(lane);
        }
        while (m_next < sizeOf(m_sets) &&
               !integrate(m_next++, m_block ? std::optional(lane) : std::nullopt)) {
        }
    }

    /// To its end, or until `lane` can take it over, which it returns.
    bool integrate(int number, std::optional<int> lane)
    {
        m_progress.throwIfStopped();
        Vector& values = m_results[number].values;
        values.clear();
        values.reserve(m_measurements.size());
        Integrator integrator(m_dynamics, m_sets[number], m_options, m_progress);
        // A lane's steps are shorter than its delays, and it must have some to spare.
        constexpr double spareFactor = 4;
        const bool suitsLane = lane && LaneBlock::shortestDelay(m_model, integrator) *
                                               static_cast<double>(m_options.stepLimit) >
                                           spareFactor * m_options.until;
        for (bool goesOn = integrator.outcome().isDone(); goesOn; goesOn = integrator.advance()) {
            while (values.size() < m_measurements.size() &&
                   m_measurements[values.size()].time <= integrator.time()) {
                values.push_back(valueIn(integrator, m_measurements[values.size()]));
            }
            if (suitsLane && integrator.canHandOver() && integrator.time() < m_options.until) {
                load(*lane, number, integrator);
                return true;
            }
        }
        m_results[number].outcome = integrator.outcome();
        return false;
    }

    /// A measurement at the time of an event sees the state after it.
    double valueIn(Integrator& integrator, const Measurement& wanted) const
    {
        const double time = wanted.time;
        const Vector state = time >= integrator.time() - BreakPoints::resolution(time)
                                 ? integrator.state()
                                 : integrator.stateAt(time);
        const int output = wanted.observable - m_dynamics.ownVariables;
        return output < 0 ? state[wanted.observable] : integrator.outputsAt(time, state)[output];
    }

    void load(int index, int number, const Integrator& integrator)
    {
        m_block->load(index, m_model, integrator);
        Lane& lane = m_lanes[index];
        lane.number = number;
        lane.nextTime = m_measurements[m_results[number].values.size()].time;
        lane.breakPoints = integrator.breakPoints();
        m_results[number].outcome = integrator.outcome();
        if (m_seesOutputs) {
            lane.outputs.emplace(m_model.graph);
            lane.outputs->set(m_model.parameterInputs, m_sets[number]);
            lane.outputs->run(m_dynamics.ofParameters);
        }
        setStop(index);
    }

    void setStop(int lane)
    {
        BreakPoints& points = m_lanes[lane].breakPoints;
        points.reach(m_block->time[lane], m_block->nextLength[lane]);
        m_block->stop[lane] = std::min(points.next(), m_options.until);
    }

    double valueIn(int lane, const Measurement& wanted)
    {
        const double fraction =
            (wanted.time - m_block->stepStart[lane]) * m_block->inverseLength[lane];
        const auto valueOf = [&](int variable) {
            const double value = m_block->pieceOf(variable, lane)(fraction);
            return m_block->variables[variable].isNonnegative ? std::max(value, 0.0) : value;
        };
        if (wanted.observable < m_dynamics.ownVariables) {
            return valueOf(wanted.observable);
        }
        Evaluator& values = *m_lanes[lane].outputs;
        values[m_model.time] = wanted.time;
        for (const int variable : m_readVariables) {
            values[m_model.stateInputs[variable]] = valueOf(variable);
        }
        values.run(m_outputTape);
        return values[m_model.outputs[wanted.observable - m_dynamics.ownVariables].value];
    }

    /// By its own pace, so that the answer does not depend on its neighbours. It may be stiff.
    bool isTooSlow(int lane) const
    {
        // Fewer steps may all belong to a transient.
        constexpr std::int64_t stepsToJudgeBy = 1000;
        const std::int64_t steps = m_block->steps[lane];
        return steps > stepsToJudgeBy &&
               (static_cast<double>(steps) * m_options.until >
                    static_cast<double>(m_options.stepLimit) * m_block->time[lane] ||
                m_block->outgrows(lane, m_progress.budget->memory));
    }

    void payFor(int lane) const
    {
        m_progress.spend(Outcome::secondsPerWork * m_dynamics.work.laneStep *
                         static_cast<double>(m_block->steps[lane]));
    }

    void attend(int index)
    {
        Lane& lane = m_lanes[index];
        const auto events = static_cast<int>(m_block->events[index]);
        const bool isAtStop = (events & LaneBlock::Stopped) != 0;
        if ((events & LaneBlock::Trouble) != 0 || isTooSlow(index) ||
            (isAtStop && lane.breakPoints.forcing().hasSampled())) {
            payFor(index);
            integrate(lane.number, std::nullopt);
            fill(index);
            return;
        }
        while (lane.nextTime <= m_block->time[index]) {
            SampledRun& result = m_results[lane.number];
            result.values.push_back(valueIn(index, m_measurements[result.values.size()]));
            if (result.values.size() == m_measurements.size()) {
                payFor(index);
                result.outcome.steps = m_block->steps[index];
                fill(index);
                return;
            }
            lane.nextTime = m_measurements[result.values.size()].time;
        }
        if (isAtStop) {
            setStop(index);
        }
    }

    const Dynamics& m_dynamics;
    const Model& m_model;
    std::span<const Parameters> m_sets;
    std::span<const Measurement> m_measurements;
    IntegratorOptions m_options;
    Progress m_progress;
    std::vector<SampledRun> m_results;
    int m_next = 0;

    std::unique_ptr<LaneBlock> m_block; ///< null if lanes do not suit
    std::array<Lane, laneCount> m_lanes;
    std::vector<int> m_readVariables;
    Tape m_outputTape;
    bool m_seesOutputs = false;
};

} // namespace

std::vector<SampledRun> sampleRuns(const Dynamics& dynamics, std::span<const Parameters> sets,
                                   std::span<const Measurement> measurements,
                                   const SamplerOptions& options, const Progress& progress)
{
    return measurements.empty() || sets.empty()
               ? std::vector<SampledRun>(sets.size())
               : Sampler(dynamics, sets, measurements, options, progress).run();
}

} // namespace lucilia
