#pragma once

#include "core/base/progress.h"
#include "core/spectrum/characteristic.h"

namespace lucilia {

struct RootCount {
    int count = 0;
    /// Rough places of the roots nearest the line, in the closed upper half-plane.
    ComplexVector guesses;
};

/// How many roots have a real part above `line`, apart from the known ones: in closed form for a
/// scalar equation, otherwise by the argument principle. None if that meets a root on the line,
/// or more oscillations along it than can be followed. A count above `enough` may leave out pairs
/// of high frequency.
std::optional<RootCount> countRoots(const Characteristic& equation, double line,
                                    const Progress& progress, std::optional<int> enough = {});

/// The distinct roots that the nearest of `guesses` lead to, none of them a known one.
ComplexVector rootsNearAxis(const Characteristic& equation, ComplexVector guesses);

} // namespace lucilia
