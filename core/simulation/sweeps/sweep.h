#pragma once

#include "core/simulation/sweeps/run_grid.h"

namespace lucilia {

struct SweepColumn {
    double value = 0;
    LongRun run;
};

/// The columns in order of the parameter.
using Sweep = std::vector<SweepColumn>;

struct SweepOptions : GridOptions {
    /// Whether each run starts from the history, or from where the one below or above it ended.
    enum class Start : std::uint8_t { History, Below, Above };

    int parameter = 0;
    Range range;
    int count = 0; ///< the number of columns, both ends included
    Start start = Start::History;
};

/// A simulated bifurcation diagram: one run for each value of a parameter. `onPartial` gets those
/// done from time to time.
Sweep sweep(const Model& model, const Parameters& at, const SweepOptions& options,
            const Progress& progress = {}, const std::function<void(const Sweep&)>& onPartial = {});

Notes notesOn(const Model& model, const SweepOptions& options, const Sweep& columns);

} // namespace lucilia
