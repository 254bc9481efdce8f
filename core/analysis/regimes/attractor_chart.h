#pragma once

#include "core/analysis/stability/plane.h"
#include "core/orbits/plane/orbit_curve.h"

namespace lucilia {

/// What a stability chart gains from orbits and runs.
struct AttractorChart {
    /// A region with an attractor other than the chart's stable equilibria.
    struct Patch {
        LinearRegime linearRegime = LinearRegime::Undecided;
        Composition survivors = {};
        Attractors beyond = {};
        /// The outlines are in fractions of the axes, and may exceed them. A hole runs the other
        /// way round.
        std::vector<Polyline> outlines = {};
        /// Whether its edge comes only from the runs, and not from a bifurcation curve.
        bool isIsland = false;
    };

    Chart chart;
    std::vector<BifurcationCurve> curves = {};
    std::vector<Patch> patches = {}; ///< each is painted over those before it

    const Patch* patchAt(Point point) const;
};

/// Curves come first, then the regions between them, and then what only runs find. `onPartial` gets
/// each stage. Where no orbits can be followed, a note says why.
AttractorChart attractorChartOf(const Context& context, const ChartChoice& choice,
                                const std::function<void(const AttractorChart&)>& onPartial = {});

} // namespace lucilia
