#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/equilibria/stability.h"

namespace lucilia {

// An equilibrium is named after its face, so that it keeps its name at all values: E₀, E₁, … where
// variables vanish, from the fewest present on, and E* where none does. With one variable that is
// N*. Those that share a face follow the greatest: E*, E**, and E₁, E₁′. The cycles of a periodic
// model have a C for the E.

/// The name of a solution that is one of `among`.
Formula nameOf(const Model& model, const Solution& equilibrium, const std::vector<Solution>& among);

/// The name of a state on one of the branches, at a value of their parameter.
Formula nameOf(const Model& model, const Composition& composition, const Vector& state,
               double value, const Switches& along);

/// The names of some variables, with commas between them. A long list is cut short.
std::string namesOf(const Model& model, const std::vector<int>& variables);

} // namespace lucilia
