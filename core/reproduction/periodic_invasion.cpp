#include "core/reproduction/periodic_invasion.h"

#include "core/orbits/first_orbit.h"
#include "core/orbits/floquet/floquet.h"
#include "core/orbits/forced_cycles.h"

#include <algorithm>
#include <cmath>

namespace lucilia {
namespace {

/// The secant method for log |μ| = 0 in log R, in which it is nearly straight. `model` multiplies
/// the new terms by its last parameter.
std::optional<double> numberAlong(const Orbit& orbit, const Model& model, Parameters at,
                                  const Invasion& averaged, const Progress& progress)
{
    // These are the first and the longest step, and the error of a multiplier, in e-folds of R.
    constexpr double firstStep = 0.05;
    constexpr double longestStep = 2;
    constexpr double tolerance = 1e-10;
    constexpr int mostSteps = 30;
    // R is sought within this factor of the averaged model's number.
    constexpr double reach = 1e8;
    const Range factors{1 / (reach * averaged.number), reach / averaged.number, true};
    at.push_back(1);
    const OrbitProblem problem(model, ParameterSlice::line(model, at, sizeOf(at) - 1, factors),
                               factors);
    CycleEquations equations(problem, orbit.coordinates);
    std::vector<bool> isInvader(model.variables.size());
    std::ranges::for_each(averaged.invaders, [&](int i) { isInvader[i] = true; });
    Cycle cycle = orbit.cycle;
    const auto growthAt = [&](double logNumber, bool isConfirmed = false) {
        double work = 0;
        cycle.value = std::exp(-logNumber);
        const ComplexVector all =
            invasionOf(equations, cycle, isInvader, {0, 1, isConfirmed}, progress, work)
                .multipliers;
        return all.empty() ? NAN : std::log(std::abs(all[0]));
    };
    double x = std::log(averaged.number);
    double growth = growthAt(x);
    double step = std::copysign(firstStep, growth);
    for (int count = 0; count < mostSteps && std::isfinite(step + growth); ++count) {
        if (std::abs(step) < tolerance || growth == 0) {
            // On a finer mesh, the multiplier must still be within so many e-folds of 1.
            constexpr double greatestMiss = 1e-3;
            x += growth == 0 ? 0 : step;
            return std::abs(growthAt(x, true)) < greatestMiss ? std::optional(std::exp(x))
                                                              : std::nullopt;
        }
        x += step;
        const double next = growthAt(x);
        step = std::clamp(step * next / (growth - next), -longestStep, longestStep);
        growth = next;
    }
    return std::nullopt;
}

} // namespace

PeriodicInvasions periodicInvasionsOf(const Model& model, const Parameters& at,
                                      const Solutions& cycles, const Progress& progress)
{
    ForcedCycles forced(model, ParameterSlice::point(at, 1), Range(), {}, progress);
    const Averaged& averaged = forced.averaged();
    // Each cycle is represented by the middle of its extremes, since a variable may pass zero where
    // the period starts.
    std::vector<Solution> middles = cycles.all;
    std::erase_if(middles, [](const Solution& each) { return each.isSubharmonic(); });
    for (Solution& each : middles) {
        each.state = scaled(plus(each.min, 1, each.max), 0.5);
        each.local.stability = Stability::Stable;
    }
    NextGeneration generation(forced.steadyProblem(), averaged.parametersAt(at));
    PeriodicInvasions found;
    for (Invasion& invasion : generation.invasionsAt(middles, progress)) {
        const Solution& cycle = cycles.all[invasion.equilibrium];
        Graph graph = generation.graph();
        std::vector<std::pair<int, NodeId>> terms;
        std::vector<std::string> texts;
        for (const Invasion::Gain& gain : invasion.gains) {
            if (gain.isNew) {
                terms.emplace_back(gain.variable, gain.term);
            }
            const NodeId term = averaged.inSource(graph, gain.term);
            texts.push_back(written(model, graph, term, cycle.state, at).value_or(Written()).text);
        }
        const std::optional<Orbit> orbit = forcedOrbitNear(
            forced.problem(), 0.5, [&](double phase) { return cycle.orbit->stateAt(phase); },
            cycle.orbit->cycle.profile.mesh, {}, progress);
        if (const std::optional<double> number =
                orbit
                    ? numberAlong(*orbit, averaged.withScaled(graph, terms), at, invasion, progress)
                    : std::nullopt) {
            invasion.number = *number;
            found.all.push_back(invasion);
            found.gains.push_back(texts);
        } else {
            found.refusal = "the threshold of the invaders' multiplier could not be confirmed, so "
                            "the number is undecided";
        }
    }
    found.refusal = found.refusal.empty() ? generation.refusal() : found.refusal;
    return found;
}

std::vector<Invasion> invasionsAt(const Model& model, const Parameters& at, const Solutions& states,
                                  const Progress& progress)
{
    if (states.all.empty()) {
        return {};
    }
    if (states.areCycles()) {
        return periodicInvasionsOf(model, at, states, progress).all;
    }
    SteadyProblem problem(model, ParameterSlice::point(at), progress);
    return NextGeneration(problem, at).invasionsAt(states.all, progress);
}

} // namespace lucilia
