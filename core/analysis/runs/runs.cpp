#include "core/analysis/runs/runs.h"

#include "core/analysis/data/comparison.h"
#include "core/analysis/runs/scales.h"
#include "core/base/number_text.h"
#include "core/base/transformed.h"
#include "core/continuation/tolerances.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"
#include "core/simulation/regimes/course.h"
#include "core/simulation/run_length.h"

#include <mutex>
#include <ranges>

namespace lucilia {
namespace {

/// This tolerance keeps four digits. It will do for a portrait, which shows no drift in phase.
constexpr double roughTolerance = 1e-6;

/// The model with each of the histories.
std::vector<const Model*> startsOf(const Model& model)
{
    std::vector<const Model*> all = {&model};
    std::ranges::transform(model.otherStarts, std::back_inserter(all),
                           &std::shared_ptr<const Model>::get);
    return all;
}

/// The longest duration that any history needs. The last result is cached, and a second caller
/// waits for it, since the time series and the portrait both ask at each move of a slider.
double longestDuration(const Context& context)
{
    struct Trial {
        std::shared_ptr<const Model> model;
        Parameters values;
        std::mutex running = {};
        std::optional<double> duration = {};
    };
    static std::mutex choosing;
    static std::shared_ptr<Trial> last;
    std::unique_lock choice(choosing);
    if (!last || last->model != context.setup.model || last->values != context.setup.values) {
        last = std::make_shared<Trial>();
        last->model = context.setup.model;
        last->values = context.setup.values;
    }
    const std::shared_ptr<Trial> trial = last;
    choice.unlock();
    const std::scoped_lock lock(trial->running);
    if (!trial->duration) {
        double longest = 0;
        for (const Model* start : startsOf(context.model())) {
            longest =
                std::max(longest, shownDuration(*start, context.setup.values, context.progress));
        }
        trial->duration = longest;
    }
    return *trial->duration;
}

/// Makes one run. If it stops early, the reason is among its notes.
Simulation runFor(const Context& context, const Model& start, SimulationOptions options)
{
    // On a screen, a run with integrals, or one lengthened to show slow cycles, would fall behind a
    // drag. So it is made with four digits only, and some tens of points per pixel.
    constexpr double lengthened = 4;
    constexpr double fewerPoints = 30'000;
    if (context.width &&
        (start.hasDistributedDelay() ||
         (!start.duration &&
          options.until > lengthened * usualDuration(start, context.setup.values)))) {
        options.tolerance = roughTolerance;
        options.mostPoints = fewerPoints;
    }
    options.mayPerturb = true;
    Simulation run = simulate(start, context.setup.values, options, context.progress);
    if (run.outcome.status == Outcome::Status::BadStart) {
        throw InputError("The run cannot start: " + run.outcome.message);
    }
    context.note(run.outcome.notesWithEnd());
    return run;
}

/// The equilibria to mark beside a run. The search is brief, as each move of a slider repeats it.
std::vector<Solution> equilibriaFor(const Context& context)
{
    if (!applies(Analysis::Equilibria, context.model(), {context.setup.values})) {
        return {};
    }
    // The search gets only this share of the panel's budget, so that the run does not wait long.
    constexpr double share = 0.05;
    Solutions found;
    const auto search = [&] {
        found = analyseStability(
            context.model(), context.setup.values,
            {std::nullopt,
             {.startsPerVariable = allowanceOf(Effort::Drag).starts, .mayFallShort = true}},
            context.progress.silent());
    };
    if (!context.progress.attempt(search, share)) {
        found.notes.add(cutShort("the search for equilibria"));
    }
    context.note(found.notes);
    return std::move(found.all);
}

Simulation historyOver(const Context& context, const Model& start, const Range& time)
{
    constexpr int points = 300;
    SimulationOptions options;
    for (int i = 0; i <= points && time.min < 0; ++i) {
        // Stop short of zero, where the run would give its initial value.
        options.times.push_back(
            std::lerp(time.min, std::min(time.max, -nearUnderflow), 1.0 * i / points));
    }
    return options.times.empty() ? Simulation() : simulate(start, context.setup.values, options);
}

/// The least of the floors that the runs need for a curve.
template <typename Runs>
std::optional<double> floorOf(const Model& model, int curve, const Runs& runs)
{
    std::optional<double> least;
    if (curve < model.dimension() && !model.variables[curve].isPopulation()) {
        return least;
    }
    for (const Simulation& run : runs) {
        // A logarithmic axis could not show a negative value.
        if (std::ranges::any_of(run.values[curve], [](double value) { return value < 0; })) {
            return std::nullopt;
        }
        if (const std::optional<double> floor = floorOfTroughs(run.times, run.values[curve])) {
            least = std::min(*floor, least.value_or(*floor));
        }
    }
    return least;
}

/// An axis with data is logarithmic if the fit's scale is, and so stays the same during a drag.
std::optional<double> floorOfData(const Setup& setup, const TimeSeries& series, int curve)
{
    // The axis reaches this many times below the data, so that a lower curve is still seen.
    constexpr double room = 10;
    double least = INFINITY;
    for (const TimeSeries::Observed& each : series.data) {
        for (const Point point :
             each.curve == curve ? std::span(each.points) : std::span<const Point>()) {
            least = std::min(least, point.y);
        }
    }
    return setup.data.value().scale == FitScale::Log && least > 0 ? std::optional(least / room)
                                                                  : std::nullopt;
}

std::vector<SharedAxis> axesOf(const Context& context, const SeriesOptions& options,
                               const TimeSeries& series)
{
    constexpr int mostCurves = 12;
    const Model& model = context.model();
    const auto runs = std::views::transform(series.solutions, &TimeSeries::Trace::run);
    const auto floorFor = [&](int curve) {
        return std::ranges::count(series.data, curve, &TimeSeries::Observed::curve) > 0
                   ? floorOfData(context.setup, series, curve)
                   : floorOf(model, curve, runs);
    };
    if (options.variable) {
        return {{{*options.variable}, floorFor(*options.variable)}};
    }
    if (model.dimension() > mostCurves) {
        context.note({{Note::Kind::Limit,
                       "only the first twelve variables are drawn; the options show any one"}});
    }
    SharedAxis together{std::vector<int>(std::min(model.dimension(), mostCurves))};
    std::iota(together.curves.begin(), together.curves.end(), 0);
    for (const TimeSeries::Observed& each : series.data) {
        if (std::ranges::count(together.curves, each.curve) == 0) {
            together.curves.push_back(each.curve);
        }
    }
    std::vector<Range> ranges;
    std::vector<std::optional<double>> floors;
    for (const int curve : together.curves) {
        Range& range = ranges.emplace_back(Range::none());
        for (const Simulation& run : runs) {
            std::ranges::for_each(run.values[curve],
                                  [&](double value) { range = range.including(value); });
        }
        floors.push_back(floorFor(curve));
    }
    if (options.stacking == Stacking::Together) {
        return {together};
    }

    std::vector<SharedAxis> axes;
    for (const std::vector<int>& group : groupsOf(ranges)) {
        axes.push_back({transformed(group, [&](int i) { return together.curves[i]; }),
                        std::ranges::min(transformed(group, [&](int i) { return floors[i]; }))});
    }
    return axes;
}

Course courseOf(const Simulation& run, int variables)
{
    auto stateAt = [&, state = Vector(variables)](std::size_t row) mutable -> const Vector& {
        for (int i = 0; i < variables; ++i) {
            state[i] = run.values[i][row];
        }
        return state;
    };
    Course course(stateAt(0), run.times.back());
    for (std::size_t row = 1; row < run.times.size(); ++row) {
        course.add(run.times[row], stateAt(row));
    }
    return course;
}

/// The data of a time series, with the time that it spans.
TimeSeries withData(const Context& context)
{
    const DataSet& data = context.setup.data.value();
    TimeSeries series{timeSpanOf(context.setup)};
    for (const DataSeries& each : data.series) {
        if (const std::optional<int> curve = each.observableIn(context.model())) {
            Polyline& points =
                series.data.emplace_back(TimeSeries::Observed{*curve, each.heading}).points;
            for (std::size_t i = 0; i < each.times.size(); ++i) {
                points.push_back({each.times[i] - data.start, each.values[i]});
            }
        }
    }

    context.note(notesOnData(context.setup));
    try {
        series.misfit =
            series.data.empty() ? std::nullopt : std::optional(comparisonOf(context).sum);
    } catch (const InputError& error) {
        context.note(
            {{Note::Kind::Doubt, std::string("there is no sum of squares: ") + error.what()}});
    }
    return series;
}

TimeSeries fromHistory(const Context& context, const SeriesOptions& options)
{
    TimeSeries series = options.showsData ? withData(context) : TimeSeries{{0, 0}};
    series.time = options.time.of(
        series.time.max > 0 ? series.time
                            : Range{0, options.time.range ? 1 : longestDuration(context)});
    const Range& time = series.time;
    for (const Model* start : startsOf(context.model())) {
        series.solutions.push_back(
            {historyOver(context, *start, time),
             runFor(context, *start, {.until = std::max(time.max, 0.0), .from = time.min})});
    }
    series.axes = axesOf(context, options, series);
    if (std::ranges::any_of(series.axes, [&](const SharedAxis& axis) {
            return axis.curves.size() == 1 && axis.curves[0] < context.model().dimension();
        })) {
        series.equilibria = equilibriaFor(context);
    }
    return series;
}

} // namespace

TimeSeries timeSeriesOf(const Context& context, const SeriesOptions& options)
{
    if (!options.start) {
        return fromHistory(context, options);
    }
    const Model& model = context.model();
    const Orbit orbit = chosenOrbit(context, *options.start);
    Context onOrbit = context;
    onOrbit.setup.model = std::make_shared<const AnnotatedModel>(
        withHistories(context.model(), historiesOf(model, orbit, options.start->disturbance)));
    TimeSeries series = fromHistory(onOrbit, options);
    series.period = orbit.cycle.period();
    return series;
}

std::vector<Coordinate> coordinatesOf(const Model& model)
{
    std::vector<Coordinate> all;
    all.reserve(model.variables.size() + model.pastTerms.size());
    for (int i = 0; i < model.dimension(); ++i) {
        all.push_back({model.variables[i].name, i});
    }
    for (int i = 0; i < sizeOf(model.pastTerms); ++i) {
        const PastTerm& term = model.pastTerms[i];
        const bool isOfThreshold =
            std::ranges::any_of(model.thresholds, [&](const Threshold& each) {
                return term.delay >= each.delays[0] && term.delay < each.delays[1];
            });
        if (!isOfThreshold && !model.delays[term.delay].distribution &&
            term.kind != PastTerm::Kind::DelayedDerivative) {
            all.push_back(
                {all[term.variable].name + "@" + std::to_string(term.delay + 1), term.variable, i});
        }
    }
    return all;
}

Portrait portraitOf(const Context& context, const PortraitOptions& options)
{
    // Run for longer than a time series, so that the attractor is traced well beyond the transient.
    constexpr double durations = 2;
    // At least this share of the run is drawn as its transient.
    constexpr double plainTransient = 0.3;
    // The usual number of stroboscopic points draws a closed curve, and the most bounds the memory.
    constexpr int usualFlashes = 1000;
    constexpr int mostFlashes = 200'000;
    const Model& model = context.model();
    double until = options.until ? *options.until : durations * longestDuration(context);
    Vector times;
    if (options.isStroboscopic) {
        const Parameters& at = context.setup.values;
        const double season = requireSeasons(model, {at}).periodAt(model, at);
        until = options.until.value_or(std::max(until, usualFlashes * season));
        for (int flash = 1; flash * season <= std::max(until, season) && flash <= mostFlashes;
             ++flash) {
            times.push_back(flash * season);
        }
        until = times.back();
    }
    const bool withPastTerms = std::ranges::any_of(
        options.axes, [](const Coordinate& axis) { return axis.pastTerm.has_value(); });
    std::vector<Simulation> runs;
    for (const Model* start : startsOf(model)) {
        SimulationOptions run{.until = until,
                              .tolerance = roughTolerance,
                              .times = times,
                              .withPastTerms = withPastTerms};
        // End just after a loss of positivity, as the time series does, so that what follows sets
        // no axis.
        if (!options.until && times.empty() &&
            std::ranges::any_of(model.variables, &Variable::isOverdrawn) &&
            runOnce(Dynamics(*start), context.setup.values, {.until = until / durations},
                    context.progress.silent())
                .wasNegative) {
            run.until /= durations;
        }
        runs.push_back(runFor(context, *start, run));
    }
    Portrait portrait{{}, {}, equilibriaFor(context)};
    for (const Coordinate& axis : options.axes) {
        portrait.floors.push_back(floorOf(model, axis.variable, runs));
    }
    for (const Simulation& run : runs) {
        Portrait::Path& path = portrait.paths.emplace_back(Portrait::Path{
            run.times, {}, run.times.empty() ? 0 : plainTransient * run.times.back()});
        for (const Coordinate& axis : options.axes) {
            path.values.push_back(axis.pastTerm ? run.pastTerms[*axis.pastTerm]
                                                : run.values[axis.variable]);
        }
        if (!options.isStroboscopic && !run.times.empty()) {
            const Course course = courseOf(run, model.dimension());
            path.transient =
                course.keepsOscillating() ? std::max(path.transient, course.transient()) : INFINITY;
        }
    }
    return portrait;
}

HistoryTexts historyThrough(const Setup& setup, const std::vector<Coordinate>& axes,
                            const Vector& point)
{
    // A pointer cannot choose more digits than this.
    constexpr int digits = 3;
    const Model& model = *setup.model;
    const auto textOn = [&](int axis) {
        const bool isPopulation = model.variables[axes[axis].variable].isPopulation();
        // Write the number as one would type it, such as 5.8e5.
        const std::string text =
            numberText(isPopulation ? std::max(point[axis], 0.0) : point[axis], digits);
        const std::size_t e = text.find('e');
        return e == std::string::npos
                   ? text
                   : text.substr(0, e + 1) + std::to_string(std::stoi(text.substr(e + 1)));
    };
    HistoryTexts texts;
    for (int axis = 0; axis < sizeOf(axes); ++axis) {
        const Variable& variable = model.variables[axes[axis].variable];
        if (variable.isMemory || (axes[axis].pastTerm && texts.contains(variable.name))) {
            continue;
        }
        std::string& text = texts[variable.name] = textOn(axis);
        if (variable.hasInitial) {
            texts[variable.name + "(0)"] = text;
        }
        // If a variable is plotted against its delayed value, the history joins the two over the
        // delay.
        const auto earlier = std::ranges::find_if(axes, [&](const Coordinate& other) {
            return other.variable == axes[axis].variable && other.pastTerm;
        });
        if (earlier != axes.end() && !axes[axis].pastTerm) {
            const Delay& delay = model.delays[model.pastTerms[*earlier->pastTerm].delay];
            if (const double length =
                    delay.isVariable ? 0 : model.evaluate(delay.length, setup.values);
                length > 0) {
                const std::string before = textOn(static_cast<int>(earlier - axes.begin()));
                text = before + " + (" + text + " - " + before + ")*max(0, 1 + t/" +
                       numberText(length) + ")";
            }
        }
    }
    return texts;
}

} // namespace lucilia
