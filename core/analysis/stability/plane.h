#pragma once

#include "core/analysis/context.h"
#include "core/bifurcation/plane/chart.h"

namespace lucilia {

/// Two parameters, or two coordinates derived from them, over their ranges.
struct Plane {
    ChartDefinition definition;
    std::array<Range, 2> ranges;

    /// The parameters that a point sets.
    std::vector<int> moved(const Model& model) const;
    /// `at`, with the parameters that `point` sets.
    Parameters movedTo(const Model& model, Parameters at, Point point) const;
};

struct ChartChoice {
    Plane plane;
    int hopfCurves = 5;    ///< how many pairs of roots are followed across the axis
    bool isLinear = false; ///< without orbits and runs
};

ChartOptions chartOptionsOf(const Context& context, const ChartChoice& choice);
Chart stabilityChartOf(const Context& context, const ChartChoice& choice,
                       const std::function<void(const Chart&)>& onPartial = {});

struct ChartFamilyChoice {
    Plane plane;
    int mostUnstable = 60;
    std::optional<int> doublings = {}; ///< how many to follow; none: no curves of orbits are sought
    std::optional<int> third = {};     ///< a parameter that has each of the `values` in turn
    Vector values = {};
};

/// The curves of a plane, perhaps for several values of a third parameter.
struct ChartFamily {
    struct Member {
        std::optional<double> value;
        Chart chart;
        std::vector<BifurcationCurve> ofOrbits = {};
    };

    ChartFamilyChoice choice;
    std::vector<Member> members = {};
};

ChartFamily chartFamilyOf(const Context& context, const ChartFamilyChoice& choice);

} // namespace lucilia
