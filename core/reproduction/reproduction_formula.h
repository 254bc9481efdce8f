#pragma once

#include "core/reproduction/linearised_terms.h"

namespace lucilia {

/// A formula for the reproduction `number` that the entries of F and V give at a state. Each
/// candidate is checked against the number. Returns nothing if the formula is long, or the number
/// is the root of a polynomial.
std::optional<std::string> reproductionFormula(LinearisedTerms& linear,
                                               const std::vector<LinearisedTerms::Entry>& entries,
                                               const std::vector<int>& invaders,
                                               const Vector& state, double number);

} // namespace lucilia
