#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/numerics/geometry/tiling.h"
#include <functional>

namespace lucilia {

struct ChartRegion {
    Tile tile; ///< in fractions of the axes
    LinearRegime linearRegime = LinearRegime::Undecided;
    /// The number of unstable roots of the oscillatory equilibrium, if there is one. It is at most
    /// `Chart::mostCounted`.
    int unstableRoots = 0;
    Composition survivors = {};
};

struct Chart {
    std::array<Range, 2> ranges;
    std::vector<BifurcationCurve> curves;
    std::vector<ChartMark> marks;
    std::vector<ChartRegion> regions;
    int mostCounted = 0;
    /// The singular points, on the edge, into which many Hopf curves run.
    Polyline crowds = {};

    Notes notes;

    const ChartRegion* regionAt(Point point) const;
    bool hasUndecidedRegion() const;
    /// Adds a mark, unless it is there: two curves that cross both report the crossing.
    void mark(ChartMark made);

    /// Gives the stability of the solutions at a point, in fractions of the axes. It searches from
    /// so many starts for each variable.
    using Probe = std::function<std::vector<LocalStability>(Point, int starts)>;
    /// Cuts the plane into regions at these curves. Returns points in the regions whose probes
    /// disagree.
    std::vector<Point> colourRegions(const std::vector<Polyline>& outlines, double sag,
                                     const Probe& probeAt);
};

Note lostBoundary();
Point fractionsOf(Point point, const std::array<Range, 2>& ranges);

struct ChartOptions {
    std::array<Range, 2> ranges;
    /// Hopf curves are not sought where more roots than this are unstable already.
    int mostUnstable = 8;
    /// How far a curve may lie from the line through its points, as a share of the axes. The
    /// default is well below a pixel.
    double sag = 2e-4;
    /// Curves are sought along this many lines each way, and along others where they may be
    /// missing.
    int lines = 4;
    bool withRegions = true;
};

/// The curves in a plane of parameters on which stability switches, and the regions between them.
/// `onPartial` gets the curves so far. Throws InputError if the model depends on time.
Chart computeChart(const Model& model, const Parameters& at, const ChartDefinition& definition,
                   const ChartOptions& options, const Progress& progress = {},
                   const std::function<void(const Chart&)>& onPartial = {});

/// The ranges that the definition gives, or else those of the parameters in `sliders`.
std::array<Range, 2> rangesOf(const Model& model, const ChartDefinition& definition,
                              const std::vector<Range>& sliders);

} // namespace lucilia
