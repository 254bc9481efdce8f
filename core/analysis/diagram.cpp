#include "core/analysis/diagram.h"

#include "core/model/applicability.h"
#include "core/numerics/parallel.h"

#include <mutex>

namespace lucilia {
namespace {

SweepOptions sweepOptionsOf(const Context& context, const SweepChoice& choice)
{
    constexpr int columnsInPrint = 1500;
    const auto [parameter, range] = choice.along;
    const double usual =
        usualSweepDuration(context.model(), context.setup.values, parameter, range);
    return {{.run = choice.run.settling(context.model(), usual),
             .withLyapunov = choice.withLyapunov,
             .threads = context.threads},
            parameter,
            range,
            context.width.value_or(columnsInPrint)};
}

class DiagramBuilder {
public:
    DiagramBuilder(const Context& context, const DiagramOptions& options,
                   const std::function<void(const Diagram&)>& onPartial)
        : m_context(context)
        , m_options(options)
        , m_sweep(sweepOptionsOf(context, options.sweep))
        , m_onPartial(onPartial)
    {
    }

    Diagram build()
    {
        const bool isVariable = m_sweep.run.variable < m_context.model().dimension();
        if (isVariable) {
            addEquilibria();
        }
        addSweeps();
        if (!isVariable) {
            m_context.note(
                {{Note::Kind::Limit,
                  "equilibria and orbits are drawn only for a variable, not for an output"}});
        } else if (m_options.orbits) {
            addOrbits(*m_options.orbits);
        }
        return std::move(m_diagram);
    }

private:
    void addEquilibria()
    {
        const Model& model = m_context.model();
        Parameters at = m_context.setup.values;
        if (!applies(Analysis::Equilibria, model, {at, {m_sweep.parameter}})) {
            return;
        }
        // The figure must not depend on where the slider is.
        at[m_sweep.parameter] = m_sweep.range.min;
        // A brief search, for no more Hopf points than can be told apart in a plot.
        const SwitchOptions brief{.mostUnstable = 24,
                                  .seeds = 6,
                                  .startsPerVariable = 4,
                                  .withCoefficients = false,
                                  .needsDelays = false};
        m_diagram.equilibria = findSwitches(model, at, m_sweep.parameter, m_sweep.range, brief,
                                            m_context.progress.silent());
        m_context.note(m_diagram.equilibria.notes);
    }

    void addSweeps()
    {
        using Start = SweepOptions::Start;
        m_diagram.hasExponents =
            m_sweep.withLyapunov && applies(Analysis::LyapunovExponents, m_context.model());
        if (m_options.starts == SweepStarts::Neighbours) {
            m_diagram.columns = m_sweep.count / 2;
            m_diagram.sweeps.resize(2);
            parallelFor(2, m_context.threads, [&](int index) {
                addSweep(index, index == 0 ? Start::Below : Start::Above);
            });
        } else if (m_options.starts == SweepStarts::History) {
            m_diagram.columns = m_sweep.count;
            m_diagram.sweeps.resize(1);
            addSweep(0, Start::History);
        }
    }

    void addSweep(int index, SweepOptions::Start start)
    {
        SweepOptions options = m_sweep;
        options.start = start;
        options.count = m_diagram.columns;
        const auto show = [&](const Sweep& partial) {
            const std::scoped_lock lock(m_mutex);
            m_diagram.sweeps[index] = partial;
            m_onPartial(m_diagram);
        };
        Sweep columns = sweep(m_context.model(), m_context.setup.values, options,
                              index == 0 ? m_context.progress : m_context.progress.silent(),
                              m_onPartial ? std::function(show) : nullptr);
        m_context.note(notesOn(m_context.model(), options, columns));
        const std::scoped_lock lock(m_mutex);
        m_diagram.sweeps[index] = std::move(columns);
    }

    void addOrbits(const OrbitChoice& choice)
    {
        const auto show = [&](const Orbits& partial) {
            const std::scoped_lock lock(m_mutex);
            m_diagram.orbits = std::make_shared<const Orbits>(partial);
            m_onPartial(m_diagram);
        };
        if (m_onPartial) {
            m_onPartial(m_diagram);
        }
        try {
            m_diagram.orbits =
                branchesOf(m_context, choice, m_onPartial ? std::function(show) : nullptr);
        } catch (const InputError& error) {
            m_context.note({{Note::Kind::Limit, "no orbits: " + error.cause()}});
        }
    }

    const Context& m_context;
    const DiagramOptions& m_options;
    SweepOptions m_sweep;
    const std::function<void(const Diagram&)>& m_onPartial;
    Diagram m_diagram;
    std::mutex m_mutex;
};

} // namespace

SweepChoice SweepChoice::from(const SavedOptions& saved)
{
    return {saved.varied(), RunChoice::from(saved), saved[key::lyapunov]};
}

DiagramOptions DiagramOptions::from(const SavedOptions& saved)
{
    return {SweepChoice::from(saved), saved[key::starts],
            saved[key::orbits] ? std::optional(OrbitChoice::from(saved)) : std::nullopt};
}

Diagram diagramOf(const Context& context, const DiagramOptions& options,
                  const std::function<void(const Diagram&)>& onPartial)
{
    return DiagramBuilder(context, options, onPartial).build();
}

} // namespace lucilia
