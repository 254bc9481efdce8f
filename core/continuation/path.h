#pragma once

#include "core/continuation/driver.h"

#include <array>

namespace lucilia {

/// A whole piece of a curve, followed both ways from one of its points.
struct Path {
    std::vector<CurvePoint> points;
    Vector positions; ///< the length of the path up to each point
    std::array<CurveEnd, 2> ends = {CurveEnd::Lost, CurveEnd::Lost};

    /// The point at any position, exactly on the curve.
    std::optional<CurvePoint> at(ImplicitCurve& curve, double position) const;
    /// The first point for the `end` 0, and the last for 1.
    const CurvePoint& tip(int end) const { return end == 0 ? points.front() : points.back(); }
    bool passesThrough(const Vector& point) const;
};

/// Follows the curve as long as `margin`, if given, is not negative.
Path followPath(ImplicitCurve& curve, const CurvePoint& start, const ContinuationOptions& options,
                const std::function<double(const Vector&)>& margin, const Progress& progress);

/// A path nearly stalls where its parameters move at this share of their usual speed. From there
/// on, the equations may lose their accuracy.
constexpr double nearlyStalledShare = 1e-4;

/// The positions of the points, without those at a stalled end where the parameters change at
/// less than `share` of their usual speed.
Vector regularPositions(const Path& path, const Continuation& continuation, double share);

} // namespace lucilia
