#pragma once

#include "core/analysis/stability/sensitivity.h"
#include "ui/plot/figure.h"

namespace lucilia {

/// The result that moves, as a symbol: R₀, N*, or a parameter with the subscript c, for critical.
Formula symbolOf(const Sensitivity& sensitivity);

/// A bar chart of the greatest effects, from the top down.
Figure barsOf(const Model& model, const Sensitivity& sensitivity);

} // namespace lucilia
