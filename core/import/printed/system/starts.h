#pragma once

// Finds the "starts" in a text: statements that give a variable's history or initial value.

#include "core/import/printed/reading.h"
#include "core/import/printed/statements/assignments.h"

namespace lucilia {

/// Returns the assignments, with an `isStart` one added for each start of the `variables`, which
/// are in the order of their equations. Statements that only name a start, such as x(θ) = φ(θ)
/// where φ is given, are marked as accounted for.
std::vector<Assignment> withStarts(const Glyphs& glyphs, const std::vector<Assignment>& assignments,
                                   const QStringList& variables, const QStringList& parameters,
                                   Reading& reading);

} // namespace lucilia
