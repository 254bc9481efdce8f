#pragma once

#include "core/fit/misfit.h"

namespace lucilia {

/// For each free parameter, a positive size at which it would matter to data of this height and
/// pace. It comes from the form of the equations alone, and is good to a decade or two.
Vector magnitudesOf(const Model& model, const FitProblem& problem);

} // namespace lucilia
