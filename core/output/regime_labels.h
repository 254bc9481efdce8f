#pragma once

// What attracts, in the words of the legends, the tracks and the commands.

#include "core/equilibria/linear_regime.h"

namespace lucilia {

/// The attractors that get a label and a band of colour. Irregular motion covers the narrow windows
/// in it, and the other irregular kind, which runs often confuse with it.
Attractors shownOf(const Attractors& beyond);
/// Whether the linear regime gets a label too, after the attractors.
bool showsLinearRegime(LinearRegime linearRegime, const Attractors& beyond);

std::string labelOf(const Model& model, LinearRegime linearRegime, const Composition& survivors);
/// One label for each band, without saying which come from runs.
std::vector<std::string> bandLabelsOf(const Model& model, LinearRegime linearRegime,
                                      const Composition& survivors, const Attractors& beyond);
/// A label such as "steady or cycle", or "chaos (in runs)".
std::string labelOf(const Model& model, LinearRegime linearRegime, const Composition& survivors,
                    const Attractors& beyond);

} // namespace lucilia
