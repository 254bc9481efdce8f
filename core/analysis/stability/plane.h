#pragma once

#include "core/analysis/context.h"
#include "core/bifurcation/plane/chart.h"

namespace lucilia {

/// Two parameters, or two coordinates derived from them, over their ranges.
struct Plane {
    ChartDefinition definition;
    std::array<Range, 2> ranges;

    static Plane from(const SavedOptions& saved);

    /// The parameters that a point sets.
    std::vector<int> moved(const Model& model) const;
    /// `at`, with those set by `point`.
    Parameters movedTo(const Model& model, Parameters at, Point point) const;
};

struct ChartChoice {
    Plane plane;
    int hopfCurves = 5;    ///< as many pairs of roots are followed across the axis
    bool isLinear = false; ///< without orbits and runs

    static ChartChoice from(const SavedOptions& saved);
};

ChartOptions chartOptionsOf(const Context& context, const ChartChoice& choice);
Chart stabilityChartOf(const Context& context, const ChartChoice& choice,
                       const std::function<void(const Chart&)>& onPartial = {});

} // namespace lucilia
