#pragma once

#include "core/equilibria/search/equilibria.h"

namespace lucilia {

/// Whether the indices show that an equilibrium is missing. Where the rates point inward far out,
///   Σ sign det(-J) = 1
/// over all of them (the Poincaré–Hopf theorem), with J the Jacobian at zero delays. Among
/// populations the sum is over those that no absent one can invade, and J is that of the ones
/// present (Hofbauer 1990). False where the theorem does not seem to apply: its conditions are
/// only sampled.
bool violatesIndexSum(SteadyProblem& problem, const Parameters& at,
                      const std::vector<SteadyState>& found);

} // namespace lucilia
