#include "core/analysis/stability/sensitivity.h"

#include "core/base/names.h"
#include "core/base/parallel.h"
#include "core/bifurcation/elasticity.h"
#include "core/orbits/states.h"
#include "core/reproduction/next_generation.h"
#include "core/reproduction/periodic_invasion.h"

#include <atomic>

namespace lucilia {
namespace {

/// The searches are brief, as they are repeated for every sample.
constexpr int starts = allowanceOf(Effort::Drag).startsPerSeed;

/// A result at the present parameters, and how to move it.
struct Subject {
    Sensitivity found;
    std::function<std::optional<double>(int parameter)> elasticity;
    /// The same result at other parameters, if it exists there. Any thread may call it.
    std::function<std::optional<double>(const Parameters&, const Progress&)> valueAt;
    std::optional<int> fixed = {}; ///< the parameter that is the result
};

/// The equilibria at one set of parameters, with their invasions.
struct Rest {
    Rest(const Model& model, const Parameters& at, const EquilibriumSearch& search,
         const Progress& progress)
        : problem(model, ParameterSlice::point(at), progress)
        , equilibria(analyseStability(problem, at, {std::nullopt, search}, progress))
        , generation(problem, at)
    {
    }

    SteadyProblem problem;
    Solutions equilibria;
    NextGeneration generation;
};

/// Adds elasticities by finite differences, for a periodic model, whose results have some nine
/// digits.
Subject withDifferences(Subject subject, const Parameters& at, const Progress& progress)
{
    constexpr double step = 1e-3;
    subject.elasticity = [at, progress, valueAt = subject.valueAt,
                          value = subject.found.value](int parameter) -> std::optional<double> {
        const auto scaledBy = [&](double factor) {
            Parameters other = at;
            other[parameter] *= factor;
            const std::optional<double> found = valueAt(other, progress);
            progress.spend(0);
            return found;
        };
        const std::optional<double> above = scaledBy(1 + step);
        const std::optional<double> below = scaledBy(1 - step);
        return above && below ? std::optional((*above - *below) / (2 * step * value))
                              : std::nullopt;
    };
    return subject;
}

Subject switchSubject(const Context& context, const SensitivityOptions& options,
                      const Switches* known)
{
    // After a small change, the switch of a periodic model is sought within this share of its
    // value.
    constexpr double reach = 0.05;
    const Model& model = context.model();
    const Parameters& at = context.setup.values;
    const int focus = options.along.parameter;
    Range range = options.along.range;
    const Progress progress = context.progress.silent();
    const bool isPeriodic = forcingIn(model, {at, {focus}}).has_value();
    SwitchOptions search = briefSearch;
    search.withCoefficients = isPeriodic && options.measure == Measure::Elasticity;
    const Switches own =
        known != nullptr ? Switches() : switchesOf(model, at, focus, range, search, progress);
    context.note(own.notes.warnings());
    const Bifurcation* nearest = (known != nullptr ? *known : own).nearestChange(at[focus]);
    if (nearest == nullptr) {
        throw InputError("stability does not change along " +
                         symbolText(model.parameters[focus].name) + " in its range");
    }
    if (const double width = reach * std::abs(nearest->value);
        search.withCoefficients && width > 0) {
        range = {nearest->value - width, nearest->value + width};
    }
    Subject subject{{Target::Switch, {}, model.parameters[focus].name, nearest->value},
                    {},
                    [=, &model, point = *nearest](const Parameters& other,
                                                  const Progress& share) -> std::optional<double> {
                        for (const Bifurcation& each :
                             switchesOf(model, other, focus, range, search, share).points) {
                            if (each.otherUnstable == 0 && each.type == point.type &&
                                each.direction == point.direction &&
                                each.local.composition.absent == point.local.composition.absent) {
                                return each.value;
                            }
                        }
                        return std::nullopt;
                    },
                    focus};
    if (isPeriodic) {
        return withDifferences(subject, at, progress);
    }
    subject.elasticity =
        [=, point = *nearest,
         problem = std::make_shared<SteadyProblem>(
             model, ParameterSlice::line(model, at, focus, range), progress)](int parameter) {
            return elasticityOf(*problem, point, focus, at, parameter);
        };
    return subject;
}

Subject periodicNumberSubject(const Context& context)
{
    const auto numberAt = [&model = context.model()](const Parameters& at,
                                                     const Progress& progress) {
        const std::vector<Invasion> all = invasionsAt(
            model, at, statesOf(model, at, {RootOptions(), {starts}}, progress), progress);
        const Invasion* basic = basicInvasion(all);
        return basic != nullptr ? std::optional(basic->number) : std::nullopt;
    };
    const std::optional<double> number = numberAt(context.setup.values, context.progress.silent());
    if (!number) {
        throw InputError("the model has no R₀ at these values");
    }
    return withDifferences({{Target::Reproduction, {}, "R0", *number}, {}, numberAt},
                           context.setup.values, context.progress.silent());
}

Subject reproductionSubject(const Context& context)
{
    if (forcingIn(context.model(), {context.setup.values})) {
        return periodicNumberSubject(context);
    }
    const Model& model = context.model();
    const Parameters& at = context.setup.values;
    const Progress progress = context.progress.silent();
    const auto rest = std::make_shared<Rest>(model, at, EquilibriumSearch(), progress);
    const std::vector<Invasion> all = rest->generation.invasionsAt(rest->equilibria.all, progress);
    if (basicInvasion(all) == nullptr) {
        throw InputError("the model has no R₀ at these values");
    }
    const Invasion basic = *basicInvasion(all);
    const Vector state = rest->equilibria.all[basic.equilibrium].state;
    return {{Target::Reproduction, {}, "R0", basic.number},
            [=](int parameter) -> std::optional<double> {
                const auto change = equilibriumChange(rest->problem, state, at, parameter);
                if (!change) {
                    return std::nullopt;
                }
                return rest->generation.relativeChange(
                    basic, state, *change,
                    scaled(unitVector(sizeOf(at), parameter), at[parameter]));
            },
            [=, &model](const Parameters& other, const Progress& share) {
                Rest there(model, other, {starts, false, {state}}, share);
                const auto found = there.generation.invasionsAt(there.equilibria.all, share);
                const Invasion* same = basicInvasion(found);
                return same != nullptr ? std::optional(same->number) : std::nullopt;
            }};
}

Subject equilibriumSubject(const Context& context, std::optional<int> chosen)
{
    const Model& model = context.model();
    const Parameters& at = context.setup.values;
    const Progress progress = context.progress.silent();
    const auto rest =
        std::make_shared<Rest>(model, at, EquilibriumSearch{.withRun = true}, progress);
    if (rest->equilibria.all.empty()) {
        throw InputError("the model has no equilibrium at these values");
    }
    const Solution leading = *rest->equilibria.leading();
    const Vector& state = leading.state;
    const int variable = chosen.value_or(static_cast<int>(
        std::ranges::find_if(state, [](double x) { return x != 0; }) - state.begin()));
    if (variable >= sizeOf(state) || state[variable] == 0) {
        throw InputError(chosen && variable >= sizeOf(state)
                             ? "an output has no elasticities; choose a variable"
                             : "what is zero at the equilibrium has no change in per cent");
    }
    return {{Target::Equilibrium, {}, model.variables[variable].name, state[variable]},
            [=](int parameter) {
                const auto change = equilibriumChange(rest->problem, state, at, parameter);
                return change ? std::optional((*change)[variable] / state[variable]) : std::nullopt;
            },
            [=, &model](const Parameters& other, const Progress& share) {
                const Rest there(model, other, {starts, false, {state}}, share);
                const Solution* same = there.equilibria.leading();
                return same != nullptr &&
                               same->local.composition.absent == leading.local.composition.absent
                           ? std::optional(same->state[variable])
                           : std::nullopt;
            }};
}

Subject subjectOf(const Context& context, const SensitivityOptions& options, const Switches* known)
{
    for (const Target target : {Target::Switch, Target::Reproduction}) {
        try {
            if (options.target == target || options.target == Target::Automatic) {
                return target == Target::Switch ? switchSubject(context, options, known)
                                                : reproductionSubject(context);
            }
        } catch (const InputError&) {
            if (options.target == target) {
                throw;
            }
        }
    }
    return equilibriumSubject(context, options.variable);
}

void addElasticities(const Subject& subject, const std::vector<int>& parameters,
                     const Progress& progress, Sensitivity& result)
{
    // A smaller elasticity is only the rounding error of a parameter that cancels.
    constexpr double least = 1e-8;
    for (const int parameter : parameters) {
        progress.throwIfStopped();
        const std::optional<double> size = subject.elasticity(parameter);
        if (!size || !std::isfinite(*size)) {
            throw InputError("the result is degenerate or zero, so it has no elasticities");
        }
        result.effects.push_back({parameter, {std::abs(*size) < least ? 0 : *size}});
    }
}

/// The number of samples that takes a second or two on one core, but never so few that a confidence
/// interval is wider than about ±0.2.
int usualSamples(const Context& context, Target target)
{
    // A search costs about the square of the variables, and more with a total to integrate.
    constexpr int work = 2000;
    constexpr int costOfTotal = 4;
    constexpr int fewest = 100;
    constexpr int most = 250;
    constexpr int equilibriaPerSwitch = 4;
    const Model& model = context.model();
    const int cost =
        model.dimension() * model.dimension() *
        (Conservation(model, context.setup.values, context.progress).count() > 0 ? costOfTotal : 1);
    const int times = target == Target::Switch ? 1 : equilibriaPerSwitch;
    return std::max(fewest + sizeOf(model.parameters), times * std::min(work / cost, most));
}

/// The range to sample: the slider's if it was given, and otherwise one around the value. An
/// inferred range reaches from 0 to several times the value, and says nothing about its
/// uncertainty.
Range sampledRange(const Setup& setup, int parameter)
{
    constexpr double share = 0.25;
    const Range& slider = setup.ranges[parameter];
    const double value = setup.values[parameter];
    if (setup.isRangeGiven[parameter] || value == 0) {
        return slider;
    }
    // A fraction must not exceed 1.
    const double greatest = slider.max == 1 ? 1 : INFINITY;
    return {value - (share * std::abs(value)),
            std::min(value + (share * std::abs(value)), greatest)};
}

void addCorrelations(const Context& context, const Subject& subject,
                     const std::vector<int>& parameters, const SensitivityOptions& options,
                     Sensitivity& result)
{
    const int samples = options.samples.value_or(usualSamples(context, result.target));
    const std::vector<Vector> points = latinHypercube(samples, sizeOf(parameters), options.seed);
    std::vector<std::optional<double>> values(points.size());
    std::atomic<int> done = 0;
    std::atomic<int> cut = 0;
    // A sample may take this many times the work at the present values. One that needs more lies
    // near a singularity.
    constexpr double patience = 20;
    // A sample may always take this much work, which is too little to notice.
    constexpr double leastWork = 0.02;
    const Progress pilot = context.progress.silent().renewed();
    subject.valueAt(context.setup.values, pilot);
    const auto draw = [&](int i, const Progress& own) {
        context.progress.advance(1.0 * done++ / samples);
        Parameters at = context.setup.values;
        for (int axis = 0; const int parameter : parameters) {
            at[parameter] = sampledRange(context.setup, parameter).at(points[i][axis++]);
        }
        own.budget->work =
            std::min(own.budget->work, std::max(patience * pilot.budget->spent, leastWork));
        try {
            context.model().checkDelays(at);
            values[i] = subject.valueAt(at, own);
            // Throw if the budget is spent, since a search cut short may have found the wrong
            // result.
            own.spend(0);
        } catch (const InputError&) {
            values[i].reset();
        } catch (const Spent&) {
            values[i].reset();
            ++cut;
        }
    };
    parallelFor(samples, context.threads, context.progress.silent(), draw);
    if (cut > 0) {
        context.note({cutShort("the search in " + std::to_string(cut) + " of the samples")});
    }
    std::vector<Vector> kept;
    Vector results;
    for (int i = 0; i < samples; ++i) {
        if (const std::optional<double> value = values[i]) {
            kept.push_back(points[i]);
            results.push_back(*value);
        }
    }
    result.drawn = samples;
    result.kept = sizeOf(kept);
    const std::string share =
        std::to_string(result.kept) + " of " + std::to_string(result.drawn) + " samples";
    const auto correlations = partialRankCorrelations(kept, results);
    // With fewer spare samples, an interval is wider than ±0.25, and the missing ones bias the
    // result.
    constexpr int fewestSpare = 60;
    if (!correlations ||
        (result.kept < result.drawn && result.kept - sizeOf(parameters) < fewestSpare)) {
        throw InputError(result.kept == result.drawn && sizeOf(parameters) < result.kept / 2
                             ? "the result is the same in every sample"
                             : "the result exists in " + share + ", which are too few",
                         {}, "Draw more, or narrow the ranges.");
    }
    if (result.kept < result.drawn) {
        context.note({{Note::Kind::Limit,
                       "the correlations are over the " + share + " in which the result exists"}});
    }
    for (int axis = 0; const int parameter : parameters) {
        result.effects.push_back({parameter, (*correlations)[axis++]});
    }
}

} // namespace

Sensitivity sensitivityOf(const Context& context, const SensitivityOptions& options,
                          const Switches* switches)
{
    context.model().checkDelays(context.setup.values);
    const Subject subject = subjectOf(context, options, switches);
    std::vector<int> parameters(context.setup.values.size());
    std::iota(parameters.begin(), parameters.end(), 0);
    std::erase(parameters, subject.fixed.value_or(-1));
    Sensitivity result = subject.found;
    result.measure = options.measure;
    if (parameters.empty()) {
        throw InputError("the model has no other parameter");
    }
    if (options.measure == Measure::Elasticity) {
        addElasticities(subject, parameters, context.progress, result);
    } else {
        addCorrelations(context, subject, parameters, options, result);
    }
    return result;
}

} // namespace lucilia
