#pragma once

#include "core/model/model.h"

namespace lucilia {

struct InferredPopulation {
    int variable;
    bool isOverdrawn; ///< as in `Variable`
};

/// The variables that the text leaves open, and that seem to be populations at each of these sets
/// of values: their histories are not negative, and the equations keep them so, or are meant to.
std::vector<InferredPopulation> inferPopulations(const Model& model, std::vector<Parameters> sets);

} // namespace lucilia
