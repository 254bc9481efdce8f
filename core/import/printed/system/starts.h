#pragma once

// Which statements of a text give a variable's history or initial value.

#include "core/import/printed/reading.h"
#include "core/import/printed/statements/assignments.h"

namespace lucilia {

/// The assignments, with one more that `isStart` for each start of one of the `variables`, which
/// are in the order of their equations. Statements that only name a start, such as x(θ) = φ(θ)
/// where φ is given, are accounted for.
std::vector<Assignment> withStarts(const Glyphs& glyphs, const std::vector<Assignment>& assignments,
                                   const QStringList& variables, const QStringList& parameters,
                                   Reading& reading);

} // namespace lucilia
