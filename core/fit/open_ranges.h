#pragma once

#include "core/fit/fit.h"

namespace lucilia {

/// What stands behind the range of a free parameter.
enum class RangeBasis : std::uint8_t {
    Given,   ///< it is kept
    Guessed, ///< from a value that may be far from the data; it is left if that fits better
    Unknown, ///< there is not even a value, so it is sought where the data suggests
};

/// As `fitModel`, with one of `bases` for each free parameter.
Fit fitBeyondRanges(const Model& model, const FitProblem& problem,
                    const std::vector<RangeBasis>& bases, const Progress& progress,
                    const FitListener& onBetter);

} // namespace lucilia
