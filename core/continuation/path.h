#pragma once

#include "core/base/progress.h"
#include "core/continuation/continuation.h"

#include <array>

namespace lucilia {

/// A whole piece of a curve, followed both ways from one of its points.
struct Path {
    enum class End : std::uint8_t {
        Edge,   ///< of the parameters
        Closed, ///< it returned to its start
        Stall,  ///< the parameters stopped changing: another unknown goes to infinity
        Refused,
        Lost,
    };

    std::vector<CurvePoint> points;
    Vector positions; ///< the length of the path up to each point
    std::array<End, 2> ends = {End::Lost, End::Lost};

    /// The point at any position, exactly on the curve.
    std::optional<CurvePoint> at(ImplicitCurve& curve, double position) const;
    bool passesThrough(const Vector& point) const;
};

/// Follows the curve as long as `margin`, if given, is not negative.
Path followPath(ImplicitCurve& curve, const CurvePoint& start, const ContinuationOptions& options,
                const std::function<double(const Vector&)>& margin, const Progress& progress);

/// As a share of the parameters' usual speed. On the way to a stall, the equations may lose their
/// accuracy from here on.
constexpr double nearlyStalledShare = 1e-4;

/// The positions of the points, without those at a stalled end where the parameters change at
/// less than `share` of their usual speed.
Vector regularPositions(const Path& path, const Continuation& continuation, double share);

} // namespace lucilia
