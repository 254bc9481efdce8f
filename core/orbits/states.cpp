#include "core/orbits/states.h"

#include "core/bifurcation/line/interval_check.h"
#include "core/orbits/forced_cycles.h"
#include "core/orbits/plane/curve_search.h"

#include <algorithm>
#include <array>

namespace lucilia {
namespace {

Solutions cyclesOf(const Model& model, const Parameters& at, const StabilityOptions& options,
                   const Progress& progress)
{
    ForcedCycles cycles(model, ParameterSlice::point(at, 1), Range(),
                        options.roots ? Accuracy() : plotAccuracy, progress);
    model.checkDelays(at);
    Solutions found;
    for (const Orbit& orbit : cycles.at(0.5, options.search)) {
        Solution& cycle = found.all.emplace_back(cycles.describe(orbit));
        cycle.orbit = std::make_shared<const Orbit>(orbit);
        if (cycle.local.stability == Stability::Unresolved) {
            found.notes.add({Note::Kind::Doubt, "the multipliers of a cycle could not be found"});
        }
    }
    std::ranges::stable_sort(found.all, {}, [](const Solution& each) {
        return std::pair(each.forcingPeriods, each.local.presence);
    });
    found.notes.add(cycles.notes());
    return found;
}

Switches cycleSwitchesOf(const Model& model, const Parameters& at, int parameter,
                         const Range& range, const SwitchOptions& options, const Progress& progress)
{
    // Each branch gets about a second, or ten in a thorough search.
    const double work = (options.withRuns ? 10 : 1) * allowanceOf(Effort::Screen).workForBranch;
    Accuracy accuracy = options.withRuns ? Accuracy() : plotAccuracy;
    // This gives the digits that a table shows.
    constexpr double forTables = 1e-9;
    accuracy.fineTolerance =
        std::min(accuracy.fineTolerance, options.withCoefficients ? forTables : 1);
    ForcedCycles cycles(model, ParameterSlice::line(model, at, parameter, range), range, accuracy,
                        progress);
    for (const double end : {0.0, 1.0}) {
        if (options.needsDelays) {
            model.checkDelays(cycles.problem().slice.valuesAt(end));
        }
    }
    BranchSearch search(cycles.problem(),
                        {.depth = 0,
                         .accuracy = accuracy,
                         .limits = {.mostUnstable = options.mostUnstable, .work = work},
                         .threads = 1},
                        progress.silent());
    cycles.follow(search, options, range.fractionOf(at[parameter]));
    Switches found = cycles.describe(search.found());
    found.notes.add(cycles.notes());
    for (const Range& part : found.partsOf(range)) {
        const std::vector<LocalStability> present = found.localStabilitiesAt(part.at(nearMiddle));
        const LinearRegime linearRegime = linearRegimeOf(present);
        const bool isInDoubt =
            linearRegime == LinearRegime::Unbounded && !found.notes.warnings().empty();
        append(found.intervals,
               {part.min, part.max, isInDoubt ? LinearRegime::Undecided : linearRegime,
                survivorsOf(present)});
    }
    const auto probe = [&](double value) {
        std::vector<LocalStability> direct;
        for (const Orbit& orbit : cycles.at(value, {allowanceOf(options.effort).startsPerSeed})) {
            if (!orbit.isSubharmonic()) {
                direct.push_back(cycles.describe(orbit).local);
            }
        }
        // A search that has missed one of the branches refutes nothing.
        return direct.size() < found.statesAt(value).size() ? std::vector<LocalStability>(1)
                                                            : direct;
    };
    if (options.isConfirmed && !progress.attempt([&] {
            withhold(found, refutedValues(found.intervals, range, probe),
                     model.parameters[parameter].name);
        })) {
        found.intervals = {{range.min, range.max}};
        found.notes.add(cutShort("the search for switches"));
    }
    return found;
}

Chart cycleChartOf(const Model& model, const ParameterSlice& plane, const ChartOptions& options,
                   const Progress& progress)
{
    // Curves that are drawn this finely are wanted to many digits.
    constexpr double fineSag = 3e-5;
    // Each round adds two lines through a region whose probes disagree.
    constexpr int mostRounds = 3;
    require(Analysis::Cycles, model, plane.domain());
    Chart chart{.ranges = options.ranges, .mostCounted = options.mostUnstable + 2};
    CurveSearchOptions search = thoroughSearch(options, 0, 0);
    search.ofForcedCycles = true;
    search.branches.accuracy = plotAccuracy;
    search.curves.accuracy = options.sag < fineSag ? search.curves.accuracy : plotAccuracy;
    CurveSearch curves(model, plane, chart, search, progress);
    // The rest of the budget is for the regions.
    constexpr double curveShare = 0.7;
    progress.attempt([&] { curves.run(); }, curveShare);
    const auto probe = [&](Point point, int starts) {
        try {
            Solutions found;
            const auto find = [&] {
                found = cyclesOf(model, plane.valuesAt(point.x, point.y), {std::nullopt, {starts}},
                                 progress);
            };
            if (!progress.attempt(find, ForcedCycles::searchShare)) {
                chart.notes.add(found.notes = {cutShort("the chart")});
            }
            std::erase_if(found.all, [](const Solution& each) { return each.isSubharmonic(); });
            return found.linearRegime() == LinearRegime::Unbounded &&
                           !found.notes.warnings().empty()
                       ? std::vector<LocalStability>(1)
                       : found.localStabilities();
        } catch (const InputError&) {
            return std::vector<LocalStability>(1);
        }
    };
    if (options.withRegions) {
        curves.findRegions(chart, options.sag, probe, mostRounds, 1, progress);
        if (chart.hasUndecidedRegion()) {
            chart.notes.add(lostBoundary());
        }
    }
    chart.curves = curves.curves();
    return chart;
}

} // namespace

bool hasStates(const Model& model, const Domain& domain)
{
    return applies(Analysis::Equilibria, model, domain) || applies(Analysis::Cycles, model, domain);
}

Solutions statesOf(const Model& model, const Parameters& at, const StabilityOptions& options,
                   const Progress& progress)
{
    return forcingIn(model, {at}) ? cyclesOf(model, at, options, progress)
                                  : analyseStability(model, at, options, progress);
}

Switches switchesOf(const Model& model, const Parameters& at, int parameter, const Range& range,
                    const SwitchOptions& options, const Progress& progress)
{
    return forcingIn(model, ParameterSlice::line(model, at, parameter, range).domain())
               ? cycleSwitchesOf(model, at, parameter, range, options, progress)
               : findSwitches(model, at, parameter, range, options, progress);
}

Chart chartOfStates(const Model& model, const Parameters& at, const ChartDefinition& definition,
                    const ChartOptions& options, const Progress& progress,
                    const std::function<void(const Chart&)>& onPartial)
{
    const ParameterSlice plane = ParameterSlice::plane(model, at, definition, options.ranges);
    return forcingIn(model, plane.domain())
               ? cycleChartOf(model, plane, options, progress)
               : computeChart(model, at, definition, options, progress, onPartial);
}

} // namespace lucilia
