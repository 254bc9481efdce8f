#pragma once

#include "core/fit/misfit.h"

namespace lucilia {

/// Estimates each free parameter's order of magnitude from the size and time scale of the data and
/// the form of the equations. The estimates are positive, and good to a decade or two.
Vector magnitudesOf(const Model& model, const FitProblem& problem);

} // namespace lucilia
