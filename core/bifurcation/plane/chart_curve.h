#pragma once

#include "core/bifurcation/normal_form.h"
#include "core/bifurcation/plane/chart_repeats.h"
#include "core/bifurcation/plane/critical_equilibria.h"
#include "core/continuation/path.h"

namespace lucilia {

/// One curve of a chart, followed from a switch on it, with its points of codimension two.
class FollowedCurve {
public:
    FollowedCurve(SteadyProblem& problem, const ParameterSlice& plane, const Bifurcation& seed,
                  const ChartOptions& options);

    /// Returns false if no curve can be followed from the seed, which is at these fractions of the
    /// axes.
    bool follow(const Vector& fractions, const Progress& progress);
    bool holds(const Bifurcation& point, const Vector& fractions) const;
    /// The curve's points, in fractions of the axes.
    Polyline outline() const;
    void addTo(Chart& chart, NormalForm& normalForm, const Progress& progress);

private:
    /// The part of a point or a tangent that lies in the plane, in fractions of the axes.
    Vector inPlane(const Vector& y) const;
    Point pointOf(const Vector& y) const;
    std::optional<double> coefficientAt(NormalForm& normalForm, const Vector& y);
    void markBautinPoints(Chart& chart, NormalForm& normalForm, const Vector& positions,
                          const BifurcationCurve& curve);
    void markBogdanovTakensPoints(Chart& chart, const BifurcationCurve& curve) const;
    Vector cuspsAmong(const Vector& regular);

    SteadyProblem& m_problem;
    Bifurcation m_seed;
    ChartOptions m_options;
    CriticalEquilibria m_curve;
    ContinuationOptions m_stepOptions;
    Path m_path;
};

} // namespace lucilia
