#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/orbits/orbit_solver.h"
#include "core/simulation/long_run.h"

namespace lucilia {

/// The orbit of no amplitude at a Hopf point, of period 2π/ω, with the direction in which it grows:
///   Re(q exp(2πit)),   Δ(iω) q = 0,
/// times du/dx for a variable x that is held as u.
Orbit orbitAtHopf(const OrbitProblem& problem, const Bifurcation& point, int degree,
                  const Progress& progress);

/// The cycle of a periodic model that Newton's method finds from a rough one, which is given by its
/// state at each phase and a mesh that suits it.
std::optional<Orbit> forcedOrbitNear(const OrbitProblem& problem, double value,
                                     const std::function<Vector(double)>& stateAt,
                                     const Vector& mesh, const Accuracy& accuracy,
                                     const Progress& progress);

/// The orbit on which a run from the history has settled at this value. Returns nothing if it has
/// not, or the cycle is not smooth.
std::optional<Orbit> orbitOfRun(const OrbitProblem& problem, double value, const LongRun& run,
                                const Accuracy& accuracy, const Progress& progress);

} // namespace lucilia
