#pragma once

#include "core/equilibria/equilibrium_curve.h"

namespace lucilia {

/// The equilibria on a face with one free variable, smallest first and perhaps repeated. It
/// brackets every change of sign on a grid, and every dip between two points that might reach zero.
/// Unlike Newton's method, that also finds equilibria on narrow peaks and at kinks.
std::vector<Vector> scanForEquilibria(SteadyProblem& problem, const Face& face,
                                      const Parameters& at);

} // namespace lucilia
