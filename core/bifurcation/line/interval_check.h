#pragma once

// Checks the intervals between switches against stability that is computed directly inside them.

#include "core/bifurcation/line/switches.h"

namespace lucilia {

/// Gives the stability of all the solutions at one value of a parameter, found there directly.
using Probe = std::function<std::vector<LocalStability>(double value)>;

/// The values inside the intervals at which a probe gives another linear regime.
Vector refutedValues(const std::vector<RegimeInterval>& intervals, const Range& range,
                     const Probe& probe);

/// Makes the intervals that hold such values undecided, with a note.
void withhold(Switches& found, const Vector& refuted, const std::string& parameter);

} // namespace lucilia
