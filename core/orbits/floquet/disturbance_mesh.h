#pragma once

#include "core/orbits/collocation/cycle_equations.h"

namespace lucilia {

/// The same cycle on a mesh that resolves the disturbances of the variables in `block`. They may
/// oscillate or grow far faster than the cycle changes, as beside a slow season, and on a long
/// interval the method would damp them. With `withDecay`, how fast they die away is resolved too.
Cycle resolved(CycleEquations& equations, Cycle cycle, const std::vector<bool>& block,
               bool withDecay);

/// The same cycle with each interval halved, but for those of events.
Cycle halved(Cycle cycle);

} // namespace lucilia
