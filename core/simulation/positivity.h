#pragma once

#include "core/simulation/long_run.h"

namespace lucilia {

/// Where an inferred population first turns negative.
struct LossOfPositivity {
    int variable = 0;
    double time = 0;
    /// The greatest loss at that moment, in the model language; empty if it is too long to write,
    /// or an event is the cause.
    std::string term = {};
};

/// Locates the loss of positivity in a run that `wasNegative`.
std::optional<LossOfPositivity> lossOfPositivity(const Model& model, const Parameters& at,
                                                 const LongRun& run, const Progress& progress);

} // namespace lucilia
