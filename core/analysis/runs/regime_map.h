#pragma once

#include "core/analysis/runs/long_runs.h"
#include "core/analysis/stability/plane.h"
#include "core/continuation/parameter_slice.h"
#include "core/simulation/sweeps/run_grid.h"

namespace lucilia {

/// The distance from the least minimum to the greatest maximum; none if the run has no extrema.
std::optional<double> amplitudeOf(const LongRun& run);
/// The number that a view shows of a run; for the regimes, the amplitude.
std::optional<double> quantityOf(const LongRun& run, MapView view);

/// The options of a map apart from its plane, which the command `map` may take from its flags.
struct MapOptions {
    MapView view = MapView::Regime;
    RunChoice run;
    std::optional<int> columns;
    std::optional<int> rows = {}; ///< none: in the proportions of a plot
};

/// The exact boundaries of stability to draw over a map, if the model has any.
Chart boundariesIn(const Context& context, const Plane& plane);
/// One run at each point of a grid over a plane, its edges included.
RunGrid regimeMapOf(const Context& context, const Plane& plane, const MapOptions& options,
                    const std::function<void(const RunGrid&)>& onPartial = {});

} // namespace lucilia
