#pragma once

#include <algorithm>
#include <span>

// The tolerances that the analyses of equilibria and orbits share. Each applies to a quantity of
// order one: a scaled unknown, a fraction of a parameter's range, or a ratio to a natural size.

namespace lucilia {

/// Some thousands of roundings. A sum that is this small beside its terms has cancelled, and is
/// zero.
constexpr double roundingError = 1e-12;

/// A bound on the error of a quantity that is computed from a converged, regular solution.
constexpr double solutionError = 1e-9;

/// Two points nearer than this are one. It is ten times the noise that Newton's method may leave in
/// each, and so a search tells apart six digits of its range.
constexpr double samePoint = 1e-6;

/// This near an end of a range, where a rate or a delay may be zero, a method that fails has more
/// likely met singular equations than lost its way. It has then reached the end, and reports no
/// doubt.
constexpr double edgeZone = 1e-5;

/// The share of an axis that a pixel of a plot covers.
constexpr double pixelShare = 1e-3;

/// A bound on the relative error of an orbit's extremes. Two orbits are closer only right beside a
/// bifurcation.
constexpr double orbitError = 1e-5;

/// The share of the remaining budget that one part of a search may use: a line of a chart, a step
/// along a branch, or the location of a bifurcation. A part at a singular place would use it all.
constexpr double partShare = 0.25;

/// The step of a finite difference, in the few places where no exact derivative is at hand.
constexpr double differenceStep = 1e-6;

/// A size below this is taken for none, since dividing by it could overflow.
constexpr double nearUnderflow = 1e-300;

/// How far a fraction of a range is from the nearer end.
inline double distanceFromEdge(double fraction)
{
    return std::min(fraction, 1 - fraction);
}

/// The least such distance among the coordinates of a point.
inline double distanceFromEdge(std::span<const double> fractions)
{
    return std::min(std::ranges::min(fractions), 1 - std::ranges::max(fractions));
}

} // namespace lucilia
