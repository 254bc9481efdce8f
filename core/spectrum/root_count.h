#pragma once

#include "core/base/progress.h"
#include "core/spectrum/characteristic.h"

namespace lucilia {

struct RootCount {
    int count = 0;
    /// Rough places of the roots nearest the line, in the closed upper half-plane.
    ComplexVector guesses;
};

/// How many roots have a real part above `line`, apart from the known ones. A scalar equation is
/// counted in closed form, and any other by the argument principle. Returns none if a root lies on
/// the line, or the determinant oscillates along it too often to be followed. A count above
/// `enough` may leave out pairs of high frequency.
std::optional<RootCount> countRoots(const Characteristic& equation, double line,
                                    const Progress& progress, std::optional<int> enough = {});

/// The distinct roots that Newton's method reaches from the guesses nearest to the imaginary axis,
/// apart from the known ones.
ComplexVector rootsNearAxis(const Characteristic& equation, ComplexVector guesses);

} // namespace lucilia
