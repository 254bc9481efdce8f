#pragma once

#include "core/orbits/line/branch_search.h"
#include "core/orbits/plane/orbit_curve.h"

namespace lucilia {

struct CurveSearchOptions {
    CurveOptions curves;
    /// Of the lines. Their `limits` say which bifurcations start a curve.
    SearchOptions branches = {};
    /// For the whole search, as `OrbitSolver::work`.
    double work = INFINITY;
    /// In a periodic model: whether the curves of its forced cycles are sought, or those of all
    /// others.
    bool ofForcedCycles = false;
};

/// Finds the curves of a chart on which orbits bifurcate. Branches are followed along lines across
/// it, and each bifurcation on them that no curve holds yet starts one.
class CurveSearch {
public:
    /// With the values in fractions of its axis.
    struct Line {
        int axis = 0;
        double level = 0; ///< on the other axis
        Orbits orbits = {};
    };

    /// `onCurve` is called after each new curve.
    CurveSearch(const Model& model, const ParameterSlice& plane, Chart& chart,
                const CurveSearchOptions& options, const Progress& progress,
                std::function<void()> onCurve = {});

    /// Along `ChartOptions::lines` lines each way, and beside the points of codimension two.
    void run();
    /// Along more lines, unless the work is spent.
    void scan(std::vector<Line> lines);

    const std::vector<BifurcationCurve>& curves() const { return m_curves; }
    const std::vector<Line>& lines() const { return m_lines; }

private:
    /// Only from the Hopf points `near` a place on the line, if one is given.
    /// With `near`, only the short branches beside that point.
    void followLines(std::vector<Line>& lines, std::optional<Point> near);
    void followBranches(Line& line, std::optional<double> near, const Progress& progress) const;
    void scanBeside(const ChartMark& mark);
    void followSeedsOn(const Line& line);
    bool isKnown(const CurveSeed& seed) const;
    bool isSpent();

    const Model& m_model;
    OrbitProblem m_plane;
    Chart& m_chart;
    CurveSearchOptions m_options;
    Progress m_progress;
    std::function<void()> m_onCurve;
    std::vector<Line> m_lines;
    std::vector<BifurcationCurve> m_curves;
    double m_work = 0;
};

/// For curves that are wanted to six digits, those of unstable orbits too.
CurveSearchOptions thoroughSearch(const ChartOptions& chart, int depth, int threads);

/// The curves that `CurveSearch::run` finds. The chart gains their cusps and notes.
std::vector<BifurcationCurve> findOrbitCurves(const Model& model, const ParameterSlice& plane,
                                              Chart& chart, const CurveSearchOptions& options,
                                              const Progress& progress = {});

} // namespace lucilia
