#pragma once

#include "core/simulation/attractor.h"

namespace lucilia {

struct SweepOptions {
    int parameter = 0;
    Range range;
    int count = 0; ///< columns, both ends included
    AttractorOptions run;
    bool withLyapunov = false;
    int threads = 0; ///< 0: one for each core
};

struct SweepColumn {
    double value = 0;
    Attractor attractor;
};

/// In order of the parameter.
using Sweep = std::vector<SweepColumn>;

/// A simulated bifurcation diagram: one independent run for each value of a parameter. Columns
/// are computed coarse to fine, and `onPartial` gets those done whenever their number doubles.
Sweep sweep(const Model& model, const Parameters& at, const SweepOptions& options,
            const Progress& progress = {}, const std::function<void(const Sweep&)>& onPartial = {});

/// A run length that lets transients die out across a whole range of the parameter.
double usualSweepDuration(const Model& model, Parameters at, int parameter, const Range& range);

} // namespace lucilia
