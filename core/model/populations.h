#pragma once

#include "core/model/model.h"

namespace lucilia {

/// The variables that the text leaves open, and that seem to be populations at each of these sets
/// of values: their histories are not negative, and the equations keep them so.
std::vector<int> inferPopulations(const Model& model, std::vector<Parameters> sets);

} // namespace lucilia
