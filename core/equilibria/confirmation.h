#pragma once

#include "core/equilibria/equilibrium_curve.h"
#include "core/spectrum/roots.h"

namespace lucilia {

// These are independent checks for each kind of result about equilibria. None of them knows how the
// result was found, so that a method which fails in an unforeseen way cannot pass its own test.

/// Whether each rate is negligible beside its own terms, and a step of Newton's method on the plain
/// equations stays there. A rate that only fades as its variable grows passes the first test alone.
bool isEquilibrium(SteadyProblem& problem, const Face& face, const Vector& state,
                   const Parameters& at, bool isIsolated);

/// Whether the determinant vanishes at each of the roots, and as many lie to the right of the axis
/// as were counted there. The known roots of the block are not among them.
bool areRootsOf(const Characteristic& block, const Roots& roots, std::optional<int> unstable,
                const Progress& progress);

/// Whether F − V is Σ A_k, for a block that is linearised with all its variables present. If not,
/// the derivative depends on the direction.
bool isSplitOf(const Characteristic& invaders, const Matrix& f, const Matrix& v);

/// Whether dividing the new terms F by the number brings the invaders to their threshold, and it is
/// above 1 just where their characteristic equation has them grow. Unless they are cooperative,
/// they may grow below 1 too.
bool isReproductionNumber(double number, const Characteristic& invaders, const Matrix& f,
                          const Matrix& v, bool isCooperative, const Progress& progress);

} // namespace lucilia
