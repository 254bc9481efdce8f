#pragma once

#include "core/fit/misfit.h"

namespace lucilia {

struct Minima {
    /// Different ones, the best first. Their sums are rough.
    std::vector<Descent> all;
    int descents = 0;
    int agreeing = 0;        ///< those that came to the best
    int trials = 0;          ///< from which their starts were chosen
    int failures = 0;        ///< among those
    bool isCutShort = false; ///< by the budget
};

/// Searches all of the ranges. It sets the misfit's limit on steps, and tells `onBetter` of each
/// new best. Throws InputError if no trial reaches the end of the data.
Minima searchMinima(Misfit& misfit, const Progress& progress,
                    const std::function<void(const Descent&)>& onBetter);

/// Sorts them, and keeps the best of those that are at one place.
void keepDifferent(std::vector<Descent>& descents);

} // namespace lucilia
