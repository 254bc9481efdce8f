#include "core/analysis/runs/diagram.h"

#include "core/base/parallel.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"

#include <mutex>

namespace lucilia {
namespace {

SweepOptions sweepOptionsOf(const Context& context, const SweepChoice& choice, Effort effort)
{
    // The count is one more than a multiple of 32, so that the coarse levels reach the far end.
    const int usualColumns = 1 + (32 * ((context.width.value_or(1536) + 31) / 32));
    const auto [parameter, range] = choice.along;
    const Parameters& at = context.setup.values;
    LongRunOptions run = settlingRun(
        context.model(), ParameterSlice::line(context.model(), at, parameter, range), effort);
    SweepOptions options{{.withLyapunov = choice.withLyapunov, .threads = context.threads},
                         parameter,
                         range,
                         choice.columns.value_or(usualColumns),
                         choice.start};
    if (effort == Effort::Drag) {
        // A quick look starts one round short of the usual length, and gives up sooner on the runs
        // that are slow to settle.
        run.until /= 4;
        run.discard /= 4;
        // The number of its columns rests on a guess at their cost, which may be too low.
        run.workForAll = 3 * allowanceOf(effort).workForRuns;
        options.mostLevelsLeftOut = 5;
    }
    options.run = choice.run.applyTo(run);
    options.run.isStroboscopic = choice.isStroboscopic;
    if (choice.isStroboscopic) {
        requireSeasons(context.model(), {at, {parameter}});
    }
    if (!choice.columns && !choice.run.until) {
        options.work = allowanceOf(effort).workForRuns;
    }
    return options;
}

class DiagramBuilder {
public:
    DiagramBuilder(const Context& context, const DiagramOptions& options,
                   const std::function<void(const Diagram&)>& onPartial)
        : m_context(context)
        , m_options(options)
        , m_sweep(sweepOptionsOf(context, options.sweep,
                                 options.isBrief ? Effort::Drag : context.effort))
        , m_onPartial(onPartial)
    {
    }

    Diagram build()
    {
        const bool isVariable = m_sweep.run.variable < m_context.model().dimension();
        // The equilibria get this share of the budget, and the rest is for the runs.
        constexpr double share = 0.25;
        if (isVariable && !m_context.progress.attempt([&] { addEquilibria(); }, share)) {
            m_context.note({cutShort("the search for switches")});
        }
        if (m_options.choosesVariable) {
            m_context.progress.attempt([&] { m_sweep.run.variable = tellingVariable(); }, share);
        }
        m_diagram.variable = m_sweep.run.variable;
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
        if (!hasStates(model, {at, {m_sweep.parameter}})) {
            return;
        }
        // The figure must not depend on where the slider is.
        at[m_sweep.parameter] = m_sweep.range.min;
        // A brief search, for no more Hopf points than can be told apart in a plot.
        SwitchOptions brief{.mostUnstable = 24,
                            .effort = Effort::Screen,
                            .withCoefficients = false,
                            .needsDelays = false,
                            .isConfirmed = false};
        const auto search = [&] {
            m_diagram.equilibria = switchesOf(model, at, m_sweep.parameter, m_sweep.range, brief,
                                              m_context.progress.silent());
        };
        search();
        if (m_diagram.equilibria.branches.empty()) {
            brief.withRuns = true;
            search();
        }
        m_context.note(m_diagram.equilibria.notes);
    }

    /// The first variable whose relative change is nearly the greatest, along the stable equilibria
    /// and in a run where none is stable.
    int tellingVariable() const
    {
        // A variable qualifies with this share of the greatest change. The text's order decides
        // among those that do, so that the choice seldom changes in a drag.
        constexpr double leastShare = 0.6;
        // A rough run is enough.
        constexpr double tolerance = 1e-4;
        const Model& model = m_context.model();
        std::vector<Range> ranges(model.variables.size(), Range::none());
        for (const Branch& branch : m_diagram.equilibria.branches) {
            for (const BranchVertex& vertex : branch) {
                for (int i = 0;
                     i < model.dimension() && vertex.local.stability == Stability::Stable; ++i) {
                    ranges[i] =
                        ranges[i].including(vertex.isPeriodic() ? vertex.max[i] : vertex.state[i]);
                }
            }
        }
        std::vector<bool> isTooDeep(ranges.size());
        const std::vector<RegimeInterval>& intervals = m_diagram.equilibria.intervals;
        const auto restless =
            std::ranges::find(intervals, LinearRegime::Oscillating, &RegimeInterval::linearRegime);
        if (restless != intervals.end() || intervals.empty()) {
            Parameters at = m_context.setup.values;
            at[m_sweep.parameter] =
                (intervals.empty() ? m_sweep.range
                                   : Range{restless->from, restless->to, m_sweep.range.log})
                    .at(0.5);
            // Even in a brief diagram, this run has the usual length.
            const LongRunOptions usual =
                sweepOptionsOf(m_context, m_options.sweep, m_context.effort).run;
            const Simulation run = simulate(model, at,
                                            {.until = usual.until,
                                             .tolerance = tolerance,
                                             .from = usual.discard,
                                             .mayPerturb = true},
                                            m_context.progress.silent());
            for (int i = 0; i < model.dimension(); ++i) {
                std::ranges::for_each(
                    run.values[i], [&](double value) { ranges[i] = ranges[i].including(value); });
                isTooDeep[i] = !run.values[i].empty() &&
                               Range{0, deepestTrough * maxNorm(run.values[i])}.contains(
                                   std::ranges::min(run.values[i]));
            }
        }
        Vector changes(ranges.size());
        for (int i = 0; i < sizeOf(changes); ++i) {
            changes[i] = ranges[i].isValid() ? ranges[i].width() / ranges[i].magnitude() : 0;
            // Avoid a variable whose troughs are too deep to share an axis with its peaks.
            changes[i] *= isTooDeep[i] ? leastShare / 2 : 1;
        }
        const double least = leastShare * std::ranges::max(changes);
        return static_cast<int>(
            std::ranges::find_if(changes, [&](double change) { return change >= least; }) -
            changes.begin());
    }

    void addSweeps()
    {
        using Start = SweepOptions::Start;
        m_diagram.hasExponents =
            m_sweep.withLyapunov && applies(Analysis::LyapunovExponents, m_context.model());
        if (m_options.starts == SweepStarts::Neighbours) {
            m_diagram.columns = m_sweep.count / 2;
            m_diagram.sweeps.resize(2);
            parallelFor(2, m_context.threads, m_context.progress,
                        [&](int index, const Progress& own) {
                            addSweep(index, index == 0 ? Start::Below : Start::Above,
                                     index == 0 ? own : own.silent());
                        });
        } else if (m_options.starts == SweepStarts::History) {
            m_diagram.columns = m_sweep.count;
            m_diagram.sweeps.resize(1);
            addSweep(0, Start::History, m_context.progress);
        }
    }

    void addSweep(int index, SweepOptions::Start start, const Progress& progress)
    {
        SweepOptions options = m_sweep;
        options.start = start;
        options.count = m_diagram.columns;
        const auto show = [&](const Sweep& partial) {
            const std::scoped_lock lock(m_mutex);
            m_diagram.sweeps[index] = partial;
            m_onPartial(m_diagram);
        };
        Sweep columns = sweep(m_context.model(), m_context.setup.values, options, progress,
                              m_onPartial ? std::function(show) : nullptr);
        m_context.note(notesOn(m_context.model(), options, columns));
        const std::scoped_lock lock(m_mutex);
        m_diagram.columns = start == SweepOptions::Start::History ? sizeOf(columns) : options.count;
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
        } catch (const Spent&) {
            m_context.note({searchCutShort()});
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

Sweep sweepOf(const Context& context, const SweepChoice& choice)
{
    const SweepOptions options = sweepOptionsOf(context, choice, context.effort);
    Sweep columns = sweep(context.model(), context.setup.values, options, context.progress);
    context.note(notesOn(context.model(), options, columns));
    return columns;
}

Diagram diagramOf(const Context& context, const DiagramOptions& options,
                  const std::function<void(const Diagram&)>& onPartial)
{
    return DiagramBuilder(context, options, onPartial).build();
}

} // namespace lucilia
