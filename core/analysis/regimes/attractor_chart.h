#pragma once

#include "core/analysis/stability/plane.h"
#include "core/orbits/plane/orbit_curve.h"

namespace lucilia {

/// What a stability chart gains from orbits and runs.
struct AttractorChart {
    /// Where more attracts than the chart's stable equilibria.
    struct Patch {
        LinearRegime linearRegime = LinearRegime::Undecided;
        Composition survivors = {};
        Attractors beyond = {};
        /// In fractions of the axes, which they may overstep. A hole runs the other way round.
        std::vector<Polyline> outlines = {};
        /// Whether its edge is only where the runs change, and no curve.
        bool isIsland = false;
    };

    Chart chart;
    std::vector<BifurcationCurve> curves = {};
    std::vector<Patch> patches = {}; ///< each over those before it

    const Patch* patchAt(Point point) const;
};

/// Curves come first, then the regions between them, and then what only runs find. `onPartial` gets
/// each stage. Where no orbits can be followed, a note says why.
AttractorChart attractorChartOf(const Context& context, const ChartChoice& choice,
                                const std::function<void(const AttractorChart&)>& onPartial = {});

} // namespace lucilia
