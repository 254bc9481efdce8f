#pragma once

// The elasticity of y by a parameter p is d ln y / d ln p: the per cent by which y moves when p
// rises by one per cent. These come from the tangents of the curves that the charts follow, whose
// Jacobians are exact, and so involve no difference.

#include "core/bifurcation/line/switches.h"

namespace lucilia {

/// dx/d ln p of an equilibrium. None at a fold or a branch point.
std::optional<Vector> equilibriumChange(SteadyProblem& problem, const Vector& state,
                                        const Parameters& at, int parameter);

/// Of the value of a switch along `focus`, by another parameter. `problem` is over the line on
/// which the switch was found. None where it is degenerate, or lies at zero.
std::optional<double> elasticityOf(SteadyProblem& problem, const Bifurcation& point, int focus,
                                   const Parameters& at, int parameter);

} // namespace lucilia
