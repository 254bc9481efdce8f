#include "core/analysis/regimes/attraction.h"

#include "core/model/structure/forcing.h"
#include "core/simulation/run_length.h"

namespace lucilia {

SearchOptions searchForStable(const Context& context)
{
    const double work = context.allowance().workForBranch;
    return {.accuracy = {.fineTolerance = 1e-8},
            .limits = {.mostUnstable = 0, .work = work},
            .threads = context.threads,
            .work = 2 * work};
}

Notes withCyclesSought(Notes linear)
{
    linear.remove(*notesOn({{Stability::Stable}, {Stability::Oscillatory}}).begin());
    return linear;
}

GridOptions labellingRuns(const Context& context, const ParameterSlice& slice)
{
    const Allowance allowed = context.allowance();
    GridOptions options{.run = settlingRun(context.model(), slice, context.effort),
                        .threads = context.threads,
                        .keepsExtrema = false,
                        .work = allowed.workForRuns};
    // The labels are made in several passes, and each pass has several rounds of settling.
    options.run.workForAll = allowed.workForRuns / 2;
    options.run.stepLimit = 4 * enoughSteps;
    return options;
}

RunGrid labelsOn(const Model& model, int columns, int rows,
                 const std::function<Parameters(int column, int row)>& parametersAt,
                 const GridOptions& options, const Progress& progress)
{
    RunGrid grid = runGrid(model, columns, rows, parametersAt, options, progress.silent(), {});
    for (int cell = 0; cell < sizeOf(grid.runs); ++cell) {
        LongRun& run = grid.runs[cell];
        run.regime = run.shownRegime();
        if (run.regime == Regime::Periodic && run.period &&
            isInStep(model, parametersAt(cell % columns, cell / columns), *run.period)) {
            run.regime = Regime::Steady;
            run.period.reset();
        }
    }
    return grid;
}

std::vector<LongRun> labelsAt(const Model& model, const std::vector<Parameters>& places,
                              GridOptions options, const Progress& progress)
{
    if (places.empty()) {
        return {};
    }
    options.work = INFINITY;
    // The places form a column, since the runs of a row would be taken for neighbours.
    return labelsOn(
               model, 1, sizeOf(places), [&](int /*column*/, int row) { return places[row]; },
               options, progress)
        .runs;
}

bool explains(LinearRegime linearRegime, const Attractors& beyond, Regime regime)
{
    const bool restsThere =
        regime == Regime::Extinct
            ? linearRegime == LinearRegime::Extinct || linearRegime == LinearRegime::Multistable
            : regime == Regime::Steady && linearRegime != LinearRegime::Extinct &&
                  hasStableEquilibrium(linearRegime);
    return restsThere || std::ranges::count(beyond, regime, &Attractor::regime) > 0;
}

std::vector<Regime> regimesIn(const RegimeInterval& interval, const Switches& along)
{
    std::set<Regime> regimes;
    const double middle = (interval.from + interval.to) / 2;
    if (hasStableEquilibrium(interval.linearRegime)) {
        regimes.insert(interval.linearRegime == LinearRegime::Extinct ? Regime::Extinct
                                                                      : Regime::Steady);
    }
    for (const Branch& branch : along.branches) {
        for (std::size_t i = 1;
             i < branch.size() && interval.linearRegime == LinearRegime::Multistable; ++i) {
            if (const LocalStability& local = branch[i - 1].local;
                (branch[i - 1].value - middle) * (branch[i].value - middle) <= 0 &&
                local.stability == Stability::Stable && local.presence == Presence::None) {
                regimes.insert(Regime::Extinct);
            }
        }
    }
    std::ranges::transform(interval.beyond, std::inserter(regimes, regimes.end()),
                           &Attractor::regime);
    if (interval.survivors.isCycle && regimes.erase(Regime::Steady) > 0) {
        regimes.insert(Regime::Periodic);
    }
    return {regimes.begin(), regimes.end()};
}

} // namespace lucilia
