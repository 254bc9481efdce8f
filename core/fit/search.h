#pragma once

#include "core/fit/misfit.h"

namespace lucilia {

/// The local minima that a global search found, and how thorough it was.
struct Minima {
    /// The distinct minima, best first. Their sums come from runs at the rough tolerance.
    std::vector<Descent> all;
    int descents = 0;
    int agreeing = 0;        ///< the descents that reached the best sum
    int trials = 0;          ///< the trial points from which the descents' starts were chosen
    int failures = 0;        ///< the trials whose runs failed
    bool isCutShort = false; ///< whether the budget ended the search
};

/// Searches the whole cube for minima. It sets the misfit's limit on steps, and calls `onBetter`
/// with each new best. Throws InputError if no trial run reaches the end of the data.
Minima searchMinima(Misfit& misfit, const Progress& progress,
                    const std::function<void(const Descent&)>& onBetter);

/// Sorts descents by their sum, drops failed ones, and keeps only the best at each place.
void keepDifferent(std::vector<Descent>& descents);

} // namespace lucilia
