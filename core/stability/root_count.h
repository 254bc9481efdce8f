#pragma once

#include "core/numerics/progress.h"
#include "core/stability/characteristic.h"

namespace lucilia {

struct RootCount {
    int count = 0;
    /// Rough places of the roots nearest the line, in the closed upper half-plane.
    ComplexVector guesses;
};

/// How many roots have a real part above `line`, apart from the known ones: in closed form for a
/// scalar equation, otherwise by the argument principle. None if a root is on the line, or if
/// there are more oscillations along it than can be followed.
std::optional<RootCount> countRoots(const Characteristic& equation, double line,
                                    const Progress& progress);

/// As `countRoots`, but never in closed form.
std::optional<RootCount> countByWinding(const Characteristic& equation, double line,
                                        const Progress& progress);

/// The distinct roots that the nearest of `guesses` lead to, none of them a known one.
ComplexVector rootsNearAxis(const Characteristic& equation, ComplexVector guesses);

} // namespace lucilia
