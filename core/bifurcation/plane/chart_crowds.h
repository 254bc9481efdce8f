#pragma once

#include "core/bifurcation/plane/chart.h"

namespace lucilia {

/// Towards an edge of a chart on which a rate is infinite, infinitely many Hopf curves accumulate.
/// This class finds such crowds.
class ChartCrowds {
public:
    /// Looks for a crowd at both ends of a line along an `axis`, which lies at this `level` of the
    /// other.
    void lookAt(const Switches& found, SteadyEquations& equations, const ParameterSlice& line,
                int axis, double level);
    bool isEmpty() const { return m_tightest.empty(); }
    /// Whether a point, at these fractions of the axes, is too deep in a crowd to be followed.
    bool hides(const Bifurcation& point, const Vector& fractions) const;
    /// Adds a note for each edge that has a crowd, and a mark where the crowd is tightest.
    void addTo(Chart& chart, const ChartDefinition& definition, int mostUnstable) const;

private:
    /// For each edge, given as an axis and its end, the width and the level of its tightest crowd.
    std::map<std::pair<int, int>, std::pair<double, double>> m_tightest;
};

} // namespace lucilia
