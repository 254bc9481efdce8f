#pragma once

#include "core/reproduction/next_generation.h"

namespace lucilia {

struct PeriodicInvasions {
    std::vector<Invasion> all = {};
    /// For each invasion, the text of its gains in the model language. A text that is too long is
    /// empty.
    std::vector<std::vector<std::string>> gains = {};
    std::string refusal = {}; ///< as `NextGeneration::refusal`
};

/// The reproduction numbers of a periodic model. The invaders and their new terms are those of the
/// averaged model. R is the number by which the new terms must be divided for the invaders'
/// greatest multiplier, along the cycle of the others, to be 1 (Bacaër 2007; Zhao 2017).
PeriodicInvasions periodicInvasionsOf(const Model& model, const Parameters& at,
                                      const Solutions& cycles, const Progress& progress);

/// The invasions at the solutions of `statesOf`, whether those are equilibria or cycles.
std::vector<Invasion> invasionsAt(const Model& model, const Parameters& at, const Solutions& states,
                                  const Progress& progress);

} // namespace lucilia
