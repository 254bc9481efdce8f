#pragma once

// What attracts, in the words of the legends, the tracks and the commands.

#include "core/equilibria/linear_regime.h"

namespace lucilia {

/// The attractors that get a label, and a band of colour. Irregular motion stands for the narrow
/// windows in it, and for the other irregular kind, which runs often take for it.
Attractors shownOf(const Attractors& beyond);
/// Whether the linear regime gets a label too, after those.
bool showsLinearRegime(LinearRegime linearRegime, const Attractors& beyond);

std::string labelOf(const Model& model, LinearRegime linearRegime, const Composition& survivors);
/// One label for each band. It does not say which are from runs.
std::vector<std::string> bandLabelsOf(const Model& model, LinearRegime linearRegime,
                                      const Composition& survivors, const Attractors& beyond);
/// Such as "steady or cycle", or "chaos (in runs)".
std::string labelOf(const Model& model, LinearRegime linearRegime, const Composition& survivors,
                    const Attractors& beyond);

} // namespace lucilia
