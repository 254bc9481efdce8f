#pragma once

#include "core/bifurcation/plane/chart.h"

namespace lucilia {

// Solutions that are mirror images of each other give the same curve, and where they merge, the
// one curve turns round and runs back along itself. A chart has each arc once.

/// Two outlines of one curve may each be a sag off it. Nearer than this many sags, they touch.
constexpr double touchingSags = 3;

/// A curve has a cusp where its speed in the plane falls below this share of that on either side.
constexpr double cuspSpeed = 1e-3;

/// Finds the segment of `curve` on which `point` lies with the same frequency, and returns its
/// first point. Returns null if there is none.
const ChartPoint* pieceWith(std::span<const ChartPoint> curve, const ChartPoint& point,
                            const ChartOptions& options, bool comparesOmega = true);
/// Whether `curve` has nothing that `known` lacks.
bool repeats(const std::vector<ChartPoint>& curve, const std::vector<ChartPoint>& known,
             const ChartOptions& options, bool comparesOmega = true);
/// Cuts off an end that runs back along the curve.
void dropRetracing(std::vector<ChartPoint>& curve, const ChartOptions& options);
/// Marks the cusps of a curve in the chart, apart from those at its ends.
void markCusps(const std::vector<ChartPoint>& curve, Chart& chart);

} // namespace lucilia
