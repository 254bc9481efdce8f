#pragma once

#include <QString>

namespace lucilia {

// Models of any size.

/// Hutchinson's equation x′ = r x (1 − x(t − τ)) in patches that exchange at the rate D with their
/// neighbours: alike and in a ring, unlike and in a row, or as the points of diffusion on [0, π].
enum class Patches : std::uint8_t { Ring, Chain, Diffusion };
QString patchModel(Patches kind, int count);

/// One fast variable, which follows the first of so many slow ones.
QString stiffModel(int slowVariables);

} // namespace lucilia
