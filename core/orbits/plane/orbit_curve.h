#pragma once

#include "core/bifurcation/plane/chart.h"
#include "core/orbits/line/orbit_branch.h"

namespace lucilia {

/// An orbit at a bifurcation, whose value and height are fractions of a plane's axes.
/// The height of its tangent is zero if it was found along the first axis.
struct CurveSeed {
    Bifurcation::Type type;
    Orbit orbit;
    int doublings = 0;
};

struct CurveOptions {
    ChartOptions chart;
    Accuracy accuracy = {};
    BranchLimits limits = {}; ///< for each direction
};

/// Follows a curve both ways from the seed, and adds the work to `work`. The curve's turning points
/// in either coordinate are among its points. Where the orbits shrink into one of the `marks`, the
/// curve ends on that mark.
BifurcationCurve followCurve(const OrbitProblem& plane, const CurveSeed& seed,
                             const std::vector<ChartMark>& marks, const CurveOptions& options,
                             const Progress& progress, double& work);

} // namespace lucilia
