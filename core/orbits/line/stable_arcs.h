#pragma once

#include "core/orbits/line/branch_search.h"

namespace lucilia {

/// A part of a branch on which the orbits are stable.
struct StableArc {
    Range values;
    int doublings = 0;
    std::array<bool, 2> isExact = {}; ///< whether each end is known to be the end
};

/// The stable arcs of all branches but those of forced cycles, which the linear regime counts
/// already.
std::vector<StableArc> stableArcsOf(const Orbits& orbits);
/// The cycles that are stable at a value.
Attractors cyclesAt(const std::vector<StableArc>& arcs, double value);

/// How many doublings lie behind a cycle of this period, if it comes from an orbit at this value
/// that has a multiplier below −1; otherwise 0.
int doublingsFor(const Orbits& orbits, double value, double period);

} // namespace lucilia
