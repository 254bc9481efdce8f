#pragma once

#include "core/asymptotics/sweeps/run_grid.h"

namespace lucilia {

/// As `Outcome::work`.
struct RunCost {
    double perRun = 1;
    double perStep = 1;

    /// Bounds what one run, and all that are made for longer, may take of the cost for all.
    void limit(LongRunOptions& options, double forAll) const;
};

/// From one run at each of a few sets of values, none of which is made for longer.
RunCost costOfRuns(const Model& model, const std::vector<Parameters>& trials, GridOptions options,
                   const Progress& progress);

} // namespace lucilia
