#pragma once

#include "core/base/progress.h"
#include "core/spectrum/characteristic.h"

#include <limits>

namespace lucilia {

struct RootOptions {
    /// The list goes on past the unstable roots until it has this many more, or reaches `rightOf`.
    int stableRoots = 14;
    std::optional<double> rightOf = {};
    /// The most roots of one block. It bounds the work, as a long delay may make thousands
    /// unstable.
    int most = 400;
};

struct Roots {
    /// Rightmost first, conjugates and repeats included.
    ComplexVector values;
    /// Every root with a real part above this is in the list, if it is complete.
    double line = -std::numeric_limits<double>::infinity();
    /// Whether Newton's method found as many roots as the argument principle counts.
    bool isComplete = true;
    /// Whether those that were found failed their check. Then there are no values.
    bool isRefuted = false;
};

/// The rightmost roots of an equation that is split into diagonal blocks. A block of one variable
/// and one delay is solved in closed form, and one without delays by its eigenvalues. In any other,
/// the roots right of a line are counted, and then sought until as many are found.
Roots findRoots(const std::vector<Characteristic>& blocks, const RootOptions& options,
                const Progress& progress = {});

} // namespace lucilia
