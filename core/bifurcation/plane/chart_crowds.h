#pragma once

#include "core/bifurcation/plane/chart.h"

namespace lucilia {

/// Towards an edge of a chart on which a rate is endless, Hopf curves crowd together without end.
class ChartCrowds {
public:
    /// At both ends of a line along an `axis`, which lies at this `level` of the other.
    void lookAt(const Switches& found, SteadyEquations& equations, const ParameterSlice& line,
                int axis, double level);
    bool isEmpty() const { return m_tightest.empty(); }
    /// Whether a point, at these fractions of the axes, is too deep in a crowd to be followed.
    bool hides(const Bifurcation& point, const Vector& fractions) const;
    /// A note for each such edge, and a mark where its crowd is tightest.
    void addTo(Chart& chart, const ChartDefinition& definition, int mostUnstable) const;

private:
    /// By the axis and its end: the width of the tightest, and its level.
    std::map<std::pair<int, int>, std::pair<double, double>> m_tightest;
};

} // namespace lucilia
