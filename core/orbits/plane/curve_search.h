#pragma once

#include "core/bifurcation/plane/plane_scan.h"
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

/// Finds the curves of a chart on which orbits bifurcate. Its seeds are the bifurcations on the
/// branches of orbits along each line.
class CurveSearch : public PlaneScan {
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
    void scan(const std::vector<Line>& lines);

    const std::vector<BifurcationCurve>& curves() const { return m_curves; }
    const std::vector<Line>& lines() const { return m_lines; }

private:
    std::vector<Findings> search(const std::vector<ScanLine>& lines) override;
    bool isKnown(const Seed& seed) const override;
    void followFrom(const Seed& seed) override;
    std::vector<Polyline> outlines() const override;

    Orbits branchesAlong(const ScanLine& line, const Progress& progress) const;
    void scanBeside(const ChartMark& mark);
    bool isSpent();

    const Model& m_model;
    OrbitProblem m_plane;
    Chart& m_chart;
    CurveSearchOptions m_options;
    Progress m_progress;
    std::function<void()> m_onCurve;
    std::vector<Line> m_lines;
    std::vector<BifurcationCurve> m_curves;
};

/// For curves that are wanted to six digits, those of unstable orbits too.
CurveSearchOptions thoroughSearch(const ChartOptions& chart, int depth, int threads);

/// The curves that `CurveSearch::run` finds. The chart gains their cusps and notes.
std::vector<BifurcationCurve> findOrbitCurves(const Model& model, const ParameterSlice& plane,
                                              Chart& chart, const CurveSearchOptions& options,
                                              const Progress& progress = {});

} // namespace lucilia
