#pragma once

#include "core/orbits/line/orbit_branch.h"

namespace lucilia {

/// Locates the bifurcations of a branch and inserts their orbits, with an ordinary orbit between
/// any two. Those beside which more than `mostUnstable` multipliers stay unstable are passed over.
void locateBifurcations(OrbitSolver& solver, OrbitBranch& branch, int mostUnstable);

} // namespace lucilia
