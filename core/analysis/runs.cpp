#include "core/analysis/runs.h"

#include "core/model/applicability.h"
#include "core/study/table.h"

namespace lucilia {
namespace {

/// Why it stopped early, if it did, is one of its notes.
Simulation runFor(const Context& context, SimulationOptions options)
{
    options.mayNudge = true;
    Simulation run = simulate(context.model(), context.setup.values, options, context.progress);
    if (run.outcome.status == Outcome::Status::BadStart) {
        throw InputError("The run cannot start: " + run.outcome.message);
    }
    context.note(run.outcome.notesWithEnd());
    return run;
}

/// Those to mark beside a run. The search is brief, as it is repeated at every move of a slider.
std::vector<Equilibrium> equilibriaFor(const Context& context)
{
    if (!applies(Analysis::Equilibria, context.model(), {context.setup.values})) {
        return {};
    }
    Equilibria found =
        analyseStability(context.model(), context.setup.values,
                         {std::nullopt, {.startsPerVariable = 4}}, context.progress.silent());
    context.note(found.notes);
    return std::move(found.all);
}

Simulation historyOver(const Context& context, const Range& time)
{
    constexpr int points = 300;
    // At zero itself the run would give its initial value.
    constexpr double justBeforeZero = -1e-300;
    SimulationOptions options;
    for (int i = 0; i <= points && time.min < 0; ++i) {
        options.times.push_back(
            std::lerp(time.min, std::min(time.max, justBeforeZero), 1.0 * i / points));
    }
    return options.times.empty() ? Simulation()
                                 : simulate(context.model(), context.setup.values, options);
}

TimeSeries fromHistory(const Context& context, const SeriesOptions& options)
{
    const Range time = options.time.of({0, usualDuration(context.model(), context.setup.values)});
    TimeSeries series{time, historyOver(context, time),
                      runFor(context, {.until = std::max(time.max, 0.0), .from = time.min})};
    if (options.variable && *options.variable < context.model().dimension()) {
        series.equilibria = equilibriaFor(context);
    }
    return series;
}

} // namespace

SeriesOptions SeriesOptions::from(const SavedOptions& saved)
{
    const std::optional<int> variable = saved[key::variable];
    return {saved[key::x], !variable && saved.model().dimension() == 1 ? 0 : variable,
            saved[key::period] ? std::optional(OrbitChoice::from(saved)) : std::nullopt};
}

TimeSeries timeSeriesOf(const Context& context, const SeriesOptions& options)
{
    if (!options.start) {
        return fromHistory(context, options);
    }
    const Model& model = context.model();
    const Orbit orbit = chosenOrbit(context, *options.start);
    Context onOrbit = context;
    onOrbit.setup.model =
        Setup::of({.modelText = toQt(model.text),
                   .histories = historiesOf(model, orbit, options.start->disturbance),
                   .longestStep = model.longestStep,
                   .infers = model.infers})
            .model;
    TimeSeries series = fromHistory(onOrbit, options);
    series.period = orbit.cycle.period();
    return series;
}

std::vector<Coordinate> coordinatesOf(const Model& model)
{
    std::vector<Coordinate> all;
    all.reserve(model.variables.size() + model.pastTerms.size());
    for (int i = 0; i < model.dimension(); ++i) {
        all.push_back({toQt(model.variables[i].name), i});
    }
    for (int i = 0; const PastTerm& term : model.pastTerms) {
        all.push_back(
            {all[term.variable].name + "@" + QString::number(term.delay + 1), term.variable, i++});
    }
    return all;
}

PortraitOptions PortraitOptions::from(const SavedOptions& saved)
{
    const std::vector<Coordinate> all = coordinatesOf(saved.model());
    if (all.size() < 2) {
        throw InputError("A phase portrait needs two variables, or one with a delay.");
    }
    const auto chosen = [&](TextKey axis, int usual) {
        const auto found = std::ranges::find(all, saved[axis], &Coordinate::name);
        return found == all.end() ? all[usual] : *found;
    };
    return {chosen(key::xName, 0), chosen(key::yName, 1), saved[key::until]};
}

Portrait portraitOf(const Context& context, const PortraitOptions& options)
{
    // A portrait does not show the drift in time that the usual tolerance guards against.
    constexpr double tolerance = 1e-6;
    // So that what the run settles on is traced well beyond the transient.
    constexpr double usualDurations = 2;
    const double until = options.until.value_or(
        usualDurations * usualDuration(context.model(), context.setup.values));
    const Simulation run =
        runFor(context, {.until = until,
                         .tolerance = tolerance,
                         .withPastTerms = options.x.pastTerm || options.y.pastTerm});
    const auto valuesOf = [&](const Coordinate& axis) {
        return axis.pastTerm ? run.pastTerms[*axis.pastTerm] : run.values[axis.variable];
    };
    return {run.times, valuesOf(options.x), valuesOf(options.y), equilibriaFor(context)};
}

} // namespace lucilia
