#pragma once

#include "core/orbits/line/orbit_branch.h"

namespace lucilia {

/// Puts the bifurcations between a branch's orbits, with an orbit between any two of them. Those
/// beside which more than `mostUnstable` multipliers stay unstable are passed over.
void locateBifurcations(OrbitSolver& solver, OrbitBranch& branch, int mostUnstable);

} // namespace lucilia
