#include "core/analysis/stability/leading_roots.h"

#include "core/base/parallel.h"
#include "core/orbits/states.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"

namespace lucilia {

namespace {

/// Chooses an equilibrium as the verdict does, but by a briefer run, and only if there is a choice.
const Solution& namedByTheVerdict(const Context& context, const Solutions& found)
{
    constexpr double durations = 4;
    if (found.rivals().size() < 2) {
        return *found.leading();
    }
    const Model& model = context.model();
    const double until = durations * usualDuration(model, context.setup.values);
    const LongRun run =
        runUntilSettled(Dynamics(model), context.setup.values, settlingRun(until, Effort::Drag),
                        context.progress.silent());
    return *found.leadingFor(run.final, isAtRest(run.regime));
}

} // namespace

std::pair<std::vector<Solution>, int> chosenEquilibrium(const Context& context,
                                                        const RootsOptions& options)
{
    // A brief search, as it is repeated at every move of a slider.
    const StabilityOptions brief{RootOptions{.stableRoots = 12, .rightOf = options.rightOf},
                                 {context.allowance().starts}};
    const Solutions found =
        analyseStability(context.model(), context.setup.values, brief, context.progress);
    context.note(found.notes);
    if (found.all.empty()) {
        throw InputError("There is no equilibrium at these values.");
    }
    if (options.equilibrium > sizeOf(found.all)) {
        throw InputError("There is no equilibrium number " + std::to_string(*options.equilibrium) +
                         " at these values.");
    }
    const Solution& chosen = options.equilibrium ? found.all[*options.equilibrium - 1]
                                                 : namedByTheVerdict(context, found);
    if (chosen.local.stability == Stability::NotLinearisable) {
        throw InputError("The equilibrium has no linearisation, and so no characteristic roots.");
    }
    if (chosen.local.stability == Stability::Chain) {
        throw InputError(chainText);
    }
    return {found.all, static_cast<int>(&chosen - found.all.data())};
}

std::vector<RootSample> leadingRootsAlong(const Context& context, const ParameterRange& along)
{

    // The chunks are few, since each compiles the model's derivatives for itself.
    constexpr int chunks = 8;
    const StabilityOptions brief{
        RootOptions{.stableRoots = RootSample::mostRoots, .most = RootSample::mostRoots},
        {allowanceOf(Effort::Drag).starts}};
    const Model& model = context.model();
    const int count = context.allowance().samples;
    std::vector<RootSample> samples(count + 1);
    parallelFor(chunks, context.threads, context.progress.silent(),
                [&](int chunk, const Progress& own) {
                    Parameters at = context.setup.values;
                    SteadyProblem problem(
                        model, ParameterSlice::line(model, at, along.parameter, along.range), own);
                    for (int i = chunk; i <= count; i += chunks) {
                        const double value = at[along.parameter] = along.range.at(1.0 * i / count);
                        // A sample gets several times an even share, as the roots crowd towards one
                        // end.
                        const double share = std::min(1.0, 4.0 * chunks / (count + 1 - i));
                        Solutions found;
                        if (!own.attempt([&] { found = analyseStability(problem, at, brief, own); },
                                         share)) {
                            found.notes.add(cutShort("the search for roots"));
                        }
                        Notes notes;
                        notes.add(found.notes.warnings(),
                                  placeAt(model.parameters[along.parameter].name, value));
                        context.note(notes);
                        const Solution* leading = found.leading();
                        samples[i] = leading == nullptr ? RootSample{value}
                                                        : RootSample{value, leading->local.presence,
                                                                     leading->roots.values};
                    }
                });
    if (std::ranges::all_of(samples, [](const RootSample& each) { return each.roots.empty(); })) {
        throw InputError("No equilibrium with a linearisation was found in this range.");
    }
    return samples;
}

StabilityList stabilityOf(const Context& context, std::optional<double> rightOf)
{
    const Model& model = context.model();
    const Parameters& at = context.setup.values;
    const StabilityOptions options{
        RootOptions{.rightOf = rightOf, .most = 4000},
        {.startsPerVariable = context.allowance().starts, .mayFallShort = true}};
    StabilityList list{statesOf(model, at, options, context.progress),
                       forcingIn(model, {at}).has_value(),
                       {},
                       rightOf.has_value()};
    Notes notes = list.found.notes;
    if (!list.areCycles) {
        list.withUnreachable =
            withUnreachable(list.found, model, at, options, context.progress, notes);
    }
    context.note(notes);
    return list;
}

} // namespace lucilia
