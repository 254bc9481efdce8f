#pragma once

#include "core/bifurcation/plane/chart.h"
#include "core/orbits/line/orbit_branch.h"

namespace lucilia {

/// The bifurcations of one type in a plane of parameters.
struct OrbitCurve {
    OrbitBifurcation::Type type = OrbitBifurcation::Type::Fold;
    int doublings = 0; ///< of the orbits on it
    /// Their ω is 2π over the period, and what they count are the other unstable multipliers.
    std::vector<ChartPoint> points = {};
    /// The last point of each end that stops for no known reason.
    std::vector<Point> lostAt = {};
    double work = 0; ///< as `OrbitSolver::work`
};

struct CurveOptions {
    ChartOptions chart;
    Accuracy accuracy = {};
    BranchLimits limits = {}; ///< for each direction
};

/// Follows a curve both ways from an orbit on it, whose value and height are fractions of the
/// plane's axes. It has the turning points in either coordinate among its points. An end where the
/// orbits shrink into one of the `marks` reaches that.
OrbitCurve followCurve(const OrbitProblem& plane, const OrbitBifurcation& seed, int doublings,
                       const std::vector<ChartMark>& marks, const CurveOptions& options,
                       const Progress& progress);

/// As a curve's `type` in JSON.
std::string curveNameOf(OrbitBifurcation::Type type);

} // namespace lucilia
