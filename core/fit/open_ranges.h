#pragma once

#include "core/fit/fit.h"

namespace lucilia {

/// Where the range of a free parameter comes from.
enum class RangeBasis : std::uint8_t {
    Given,   ///< the user gave it, so it is kept
    Guessed, ///< it surrounds a value that may be far off, and is abandoned if another fits better
    Unknown, ///< the parameter has no value either, so the range is estimated from the data
};

/// Like `fitModel`, but moves ranges that were not given. `bases` has one entry per free parameter.
Fit fitBeyondRanges(const Model& model, const FitProblem& problem,
                    const std::vector<RangeBasis>& bases, const Progress& progress,
                    const FitListener& onBetter);

} // namespace lucilia
