#include "core/orbits/line/orbits.h"

#include "core/orbits/first_orbit.h"
#include "core/orbits/forced_cycles.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

OrbitProblem problemOf(const Model& model, const Parameters& at, int parameter, const Range& range)
{
    return {model, ParameterSlice::line(model, at, parameter, range), range};
}

} // namespace

Orbits findOrbits(const Model& model, const Parameters& at, const OrbitOptions& options,
                  const Progress& progress, const std::function<void(const Orbits&)>& onPartial)
{
    // Beyond this many unstable roots, the cycles that are born are of no interest.
    constexpr int mostUnstable = 40;
    const OrbitProblem problem = problemOf(model, at, options.parameter, options.range);
    const Switches switches =
        problem.forcing ? Switches()
                        : findSwitches(model, at, options.parameter, options.range,
                                       {.mostUnstable = mostUnstable, .withCoefficients = false},
                                       progress.silent());
    BranchSearch search(
        problem, {.depth = options.depth, .accuracy = options.accuracy, .threads = options.threads},
        progress, onPartial);
    search.startAt(switches.points);
    if (problem.forcing) {
        ForcedCycles(model, problem.slice, options.range, options.accuracy, progress)
            .follow(search, {}, -1);
    }
    if (const double value = at[options.parameter]; options.fromRun) {
        std::optional<Orbit> start;
        if (options.range.contains(value) &&
            !progress.attempt([&] { start = orbitOfRun(model, at, options, progress); })) {
            search.note(searchCutShort());
        } else if (start) {
            search.startAt(*start);
        } else {
            search.note(Note::Kind::Doubt,
                        "the run gives no smooth cycle in this range, so no branch starts from it",
                        value);
        }
    }
    Orbits found = search.found();
    found.notes.add(switches.notes);
    return found;
}

std::vector<Orbit> orbitsAt(const Model& model, const Parameters& at, const OrbitOptions& options,
                            const Orbits& found, double value, const Progress& progress)
{
    return orbitsAt(problemOf(model, at, options.parameter, options.range), options.accuracy, found,
                    value, progress.renewed());
}

std::optional<Orbit> orbitOfRun(const Model& model, const Parameters& at,
                                const OrbitOptions& options, const Progress& progress)
{
    const double value = at[options.parameter];
    const OrbitProblem problem =
        problemOf(model, at, options.parameter, options.range.including(value));
    // The first variable may repeat while a slow one is still on its way. Then no orbit is found,
    // and the run goes on.
    std::optional<Orbit> orbit;

    const auto isInDoubt = [&](const LongRun& run, int /*round*/) {
        orbit = orbitOfRun(problem, value, run, options.accuracy, progress);
        return run.period && !orbit;
    };
    LongRunOptions settling = settlingRun(model, ParameterSlice::point(at), Effort::Thorough);
    settling.workToSettle = progress.workLeft() / 2;
    runUntilSettled(Dynamics(model), at, settling, progress.silent(), {isInDoubt});
    return orbit;
}

} // namespace lucilia
