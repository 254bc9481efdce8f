#pragma once

#include "core/model/model.h"

namespace lucilia {

/// Whether a rate jumps as the state passes a threshold, as with `sign(x)` but not with
/// `if(x > 0, x, 0)`. The variational equation cannot see such a jump, so it would give a wrong
/// Lyapunov exponent. The thresholds are sought between states of many sizes.
bool jumpsWithState(const Model& model);

} // namespace lucilia
