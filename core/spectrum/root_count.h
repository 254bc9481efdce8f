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

/// As `countRoots`, but always by the argument principle. Let the line be shifted to the imaginary
/// axis, let D be det Δ with the known roots divided out, and let no root have Re λ ≥ 0 and
/// Im λ ≥ Ω. The upper half of the contour runs from +∞ through that region to iΩ, and down to 0.
/// The lower half mirrors it, so the count is
///   N = [arg D(iΩ), continued from arg D(+∞) = 0, − the change of arg D(iω) from ω = 0 to Ω] / π.
/// At a lower Ω, with the contour coming in along Im λ = Ω, that counts the roots below it.
std::optional<RootCount> countByWinding(const Characteristic& equation, double line,
                                        const Progress& progress, std::optional<int> enough = {});

/// The distinct roots that the nearest of `guesses` lead to, none of them a known one.
ComplexVector rootsNearAxis(const Characteristic& equation, ComplexVector guesses);

} // namespace lucilia
