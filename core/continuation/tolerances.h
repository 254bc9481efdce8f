#pragma once

#include "core/numerics/precision.h"

#include <algorithm>
#include <span>

// The tolerances that the analyses of equilibria and orbits share. Each applies to a quantity of
// order one: a scaled unknown, a fraction of a parameter's range, or a ratio to a natural size.

namespace lucilia {

/// Two reports of one bifurcation, from different branches or curves, lie within this share of a
/// range. It is above the error of either, and far below a pixel.
constexpr double sameBifurcation = 1e-5;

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

/// A share of a natural size that is far below any that a model means, and far above underflow. A
/// limit at zero is taken there, and what is smaller has vanished.
constexpr double traceShare = 1e-30;

/// A size below this is taken for none, since dividing by it could overflow.
constexpr double nearUnderflow = 1e-300;

/// An interval is sampled or cut at this fraction. Its exact middle is often a round and singular
/// value.
constexpr double nearMiddle = 0.47;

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
