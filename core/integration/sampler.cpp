#include "core/integration/sampler.h"

#include "core/integration/lanes/lane_driver.h"

namespace lucilia {
namespace {

/// What all the runs share: the measurements, and how a lane gives the outputs among them.
struct Sampling {
    const Dynamics& dynamics;
    std::span<const Measurement> measurements;
    std::vector<int> readVariables = {};
    Tape outputTape = {};
};

class SamplingRun : public ObservedRun {
public:
    SamplingRun(const Sampling& sampling, const Parameters& values,
                const IntegratorOptions& stepping, const Progress& own, SampledRun& result)
        : ObservedRun(values, stepping, own)
        , m_sampling(sampling)
        , m_model(sampling.dynamics.model)
        , m_result(result)
    {
    }

    void begin(Integrator& integrator) override
    {
        m_result.values.clear();
        m_result.values.reserve(m_sampling.measurements.size());
        if (integrator.outcome().isDone()) {
            addStep(integrator);
        }
    }

    /// A measurement at the time of an event sees the state after it.
    bool addStep(Integrator& integrator) override
    {
        while (const Measurement* wanted = dueAt(integrator.time())) {
            const double time = wanted->time;
            const Vector state = time >= integrator.time() - BreakPoints::resolution(time)
                                     ? integrator.state()
                                     : integrator.stateAt(time);
            const int output = wanted->observable - m_sampling.dynamics.ownVariables;
            m_result.values.push_back(output < 0 ? state[wanted->observable]
                                                 : integrator.outputsAt(time, state)[output]);
        }
        return true;
    }

    void addStep(LaneBlock& block, int lane, int /*events*/) override
    {
        while (const Measurement* wanted = dueAt(block.time[lane])) {
            m_result.values.push_back(valueIn(block, lane, *wanted));
        }
    }

    double nextStop(const LaneBlock& /*block*/, int /*lane*/) override { return options.until; }

    void finish(const Outcome& outcome, const Vector& /*state*/,
                const std::function<Checkpoint()>& /*checkpoint*/) override
    {
        m_result.outcome = outcome;
    }

private:
    /// The next measurement, if it is no later than `time`.
    const Measurement* dueAt(double time) const
    {
        const std::size_t next = m_result.values.size();
        return next < m_sampling.measurements.size() && m_sampling.measurements[next].time <= time
                   ? &m_sampling.measurements[next]
                   : nullptr;
    }

    double valueIn(const LaneBlock& block, int lane, const Measurement& wanted)
    {
        const double fraction = (wanted.time - block.stepStart[lane]) * block.inverseLength[lane];
        const auto valueOf = [&](int variable) {
            const double value = block.pieceOf(variable, lane)(fraction);
            return block.variables[variable].isNonnegative ? std::max(value, 0.0) : value;
        };
        const int output = wanted.observable - m_sampling.dynamics.ownVariables;
        if (output < 0) {
            return valueOf(wanted.observable);
        }
        if (!m_outputs) {
            m_outputs.emplace(m_model.graph);
            m_outputs->set(m_model.parameterInputs, at);
            m_outputs->run(m_sampling.dynamics.ofParameters);
        }
        Evaluator& values = *m_outputs;
        values[m_model.time] = wanted.time;
        for (const int variable : m_sampling.readVariables) {
            values[m_model.stateInputs[variable]] = valueOf(variable);
        }
        values.run(m_sampling.outputTape);
        return values[m_model.outputs[output].value];
    }

    const Sampling& m_sampling;
    const Model& m_model;
    SampledRun& m_result;
    std::optional<Evaluator> m_outputs;
};

/// Lanes that keep what the measurements read. There are none if the model does not suit them, or
/// if an output reads the past, which only the integrator can give at any time.
std::unique_ptr<LaneBlock> lanesFor(Sampling& sampling, const IntegratorOptions& options)
{
    const Dynamics& dynamics = sampling.dynamics;
    const Model& model = dynamics.model;
    std::set<NodeId> distinct;
    for (const Measurement& each : sampling.measurements) {
        const int output = each.observable - dynamics.ownVariables;
        distinct.insert(output < 0 ? model.stateInputs[each.observable]
                                   : model.outputs[output].value);
    }
    const std::vector<NodeId> seen(distinct.begin(), distinct.end());
    const std::vector<NodeId> read = model.graph.ancestry(seen);
    const auto isRead = [&](NodeId node) { return std::ranges::binary_search(read, node); };
    if (!LaneBlock::suits(dynamics) ||
        std::ranges::any_of(model.pastTerms, isRead, &PastTerm::input)) {
        return nullptr;
    }
    auto block = std::make_unique<LaneBlock>(dynamics, 0, options.tolerance, options.until);
    block->reportsEveryStep = true;
    sampling.outputTape = record(model.graph, seen, OnTime | OnState);
    for (int i = 0; i < dynamics.ownVariables; ++i) {
        if (isRead(model.stateInputs[i])) {
            block->variables[i].needsPiece = true;
            sampling.readVariables.push_back(i);
        }
    }
    return block;
}

} // namespace

std::vector<SampledRun> sampleRuns(const Dynamics& dynamics, std::span<const Parameters> sets,
                                   std::span<const Measurement> measurements,
                                   const SamplerOptions& options, const Progress& progress)
{
    std::vector<SampledRun> results(sets.size());
    if (measurements.empty() || sets.empty()) {
        return results;
    }
    const IntegratorOptions stepping{.until = measurements.back().time,
                                     .tolerance = options.tolerance,
                                     .stepLimit = options.stepLimit,
                                     .isImpatient = true};
    Sampling sampling{dynamics, measurements};
    const std::unique_ptr<LaneBlock> block = lanesFor(sampling, stepping);
    std::size_t next = 0;
    const auto source = [&]() -> std::unique_ptr<ObservedRun> {
        // Throw if the budget is spent, so that a run cut short is not blamed on its parameters.
        progress.spend(0);
        const std::size_t number = next++;
        return number < sets.size()
                   ? std::make_unique<SamplingRun>(sampling, sets[number], stepping,
                                                   progress.silent(), results[number])
                   : nullptr;
    };
    runInLanes(dynamics, block.get(), source, progress);
    return results;
}

} // namespace lucilia
