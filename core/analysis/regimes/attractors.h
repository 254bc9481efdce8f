#pragma once

#include "core/analysis/context.h"
#include "core/analysis/regimes/attraction.h"

namespace lucilia {

struct RegimesAlong {
    std::vector<RegimeInterval> intervals;
    Orbits orbits = {};
};

/// The intervals of `linear`, cut where a cycle gains or loses its stability, and where runs from
/// the history find something that no equilibrium or continued cycle accounts for. `onContinued`
/// gets them before the runs are made.
RegimesAlong
attractorsAlong(const Context& context, const ParameterRange& along, const Switches& linear,
                const std::function<void(const std::vector<RegimeInterval>&)>& onContinued = {});

struct SwitchChoice {
    ParameterRange along;
    int mostUnstable = SwitchOptions().mostUnstable;
    bool withAttractors = false;
};

/// The switches along one parameter, and perhaps what attracts between them.
struct SwitchTable {
    int parameter = 0;
    Switches linear;
    std::optional<RegimesAlong> attractors = {};
};

SwitchTable switchTableOf(const Context& context, const SwitchChoice& choice);

} // namespace lucilia
