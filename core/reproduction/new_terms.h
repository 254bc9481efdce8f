#pragma once

#include "core/reproduction/linearised_terms.h"

namespace lucilia {

/// Marks the entries that count as new infections or births. Their rows and columns are places
/// among the `invaders`.
///
/// A gain is new if it comes from meeting others, or if a class adds it to itself. Any cycle of
/// gains that is left is then cut once. A gain that repeats a loss only passes individuals on, and
/// is new only if nothing else is.
void chooseNewTerms(LinearisedTerms& linear, std::vector<LinearisedTerms::Entry>& entries,
                    const std::vector<int>& invaders, const Vector& state, Kept kept);

} // namespace lucilia
