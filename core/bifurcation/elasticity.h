#pragma once

// The elasticity of y by a parameter p is d ln y / d ln p: the per cent by which y moves when p
// rises by one per cent. These come from the tangents of the curves that the charts follow, whose
// Jacobians are exact, and so involve no difference.

#include "core/bifurcation/line/switches.h"

namespace lucilia {

/// The derivative dx/d ln p of an equilibrium. Returns nothing at a fold or a branch point.
std::optional<Vector> equilibriumChange(SteadyProblem& problem, const Vector& state,
                                        const Parameters& at, int parameter);

/// The elasticity of a bifurcation's value along `focus`, by another parameter. `problem` must be
/// over the line on which it was found. Returns nothing where the bifurcation is degenerate, or
/// lies at zero.
std::optional<double> elasticityOf(SteadyProblem& problem, const Bifurcation& point, int focus,
                                   const Parameters& at, int parameter);

} // namespace lucilia
