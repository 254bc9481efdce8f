#pragma once

#include "core/asymptotics/long_run.h"

namespace lucilia {

/// Corrects the judgement of a run that rests while some variables, or their gaps, vanish. If one
/// would recover from any trace, the run is only in a deep trough; or it has failed, if that one
/// has `faded` below the range of a double. And where the equations have become 0/0, the exponent
/// means nothing. `state` is the integrator's last.
void reviewTroughs(const Dynamics& dynamics, const Parameters& at, Vector state,
                   const std::vector<int>& faded, LongRun& run);

} // namespace lucilia
