#pragma once

#include "core/analysis/regimes/attraction.h"

namespace lucilia {

struct RegimesAlong {
    std::vector<RegimeInterval> intervals;
    Orbits orbits = {};
};

/// The stretches of `linear`, cut where a cycle gains or loses its stability, and where runs from
/// the history find something that no equilibrium or continued cycle accounts for.
/// `onContinued` gets them before the runs are made.
RegimesAlong
attractorsAlong(const Model& model, const Parameters& at, int parameter, const Range& range,
                const Switches& linear, Effort effort, int threads, const Progress& progress = {},
                const std::function<void(const std::vector<RegimeInterval>&)>& onContinued = {});

} // namespace lucilia
