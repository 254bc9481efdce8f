#pragma once

#include "core/analysis/context.h"
#include "core/bifurcation/line/switches.h"
#include "core/orbits/line/branch_search.h"
#include "core/simulation/sweeps/run_grid.h"

// Tracks and charts say what attracts in the same way. Continuation gives the stable equilibria and
// cycles. A run from the history adds a label where it ends on something else, and more runs are
// made where neighbouring labels differ.

namespace lucilia {

/// Whether continuation has found anything that attracts.
inline bool knowsAttractor(LinearRegime linearRegime, const Attractors& beyond)
{
    return hasStableEquilibrium(linearRegime) || !beyond.empty();
}

/// Whether what is known accounts for a run that ends in this regime.
bool explains(LinearRegime linearRegime, const Attractors& beyond, Regime regime);

/// The distinct attractors in an interval of `along`, as the regimes that runs would have there.
std::vector<Regime> regimesIn(const RegimeInterval& interval, const Switches& along);

/// The options of the runs that label a slice.
GridOptions labellingRuns(const Context& context, const ParameterSlice& slice);

/// Like `runGrid`, but with the regimes that a track or a chart shows. A run that repeats with each
/// period of the forcing counts as steady, as its cycle takes the place of an equilibrium.
RunGrid labelsOn(const Model& model, int columns, int rows,
                 const std::function<Parameters(int column, int row)>& parametersAt,
                 const GridOptions& options, const Progress& progress);
std::vector<LongRun> labelsAt(const Model& model, const std::vector<Parameters>& places,
                              GridOptions options, const Progress& progress);

/// The notes of a linear analysis, without the one that says that a cycle may attract too.
Notes withCyclesSought(Notes linear);

/// A search for the orbits that are stable or may soon turn so, to the digits of a table.
SearchOptions searchForStable(const Context& context);

} // namespace lucilia
