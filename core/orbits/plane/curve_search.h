#pragma once

#include "core/bifurcation/plane/plane_scan.h"
#include "core/orbits/line/branch_search.h"
#include "core/orbits/plane/orbit_curve.h"

namespace lucilia {

struct CurveSearchOptions {
    CurveOptions curves;
    /// The options for the branches along each line. Their `limits` say which bifurcations start a
    /// curve.
    SearchOptions branches = {};
    /// The work for the whole search.
    double work = INFINITY;
    /// For a periodic model, this chooses between the curves of its forced cycles and those of all
    /// other orbits.
    bool ofForcedCycles = false;
};

/// Finds the curves of a chart on which orbits bifurcate. Its seeds are the bifurcations on the
/// branches of orbits along each line.
class CurveSearch : public PlaneScan {
public:
    /// A line that has been scanned, with its branches. Their values are fractions of its axis.
    struct Line {
        int axis = 0;
        double level = 0; ///< on the other axis
        Orbits orbits = {};
    };

    /// `onCurve` is called after each new curve.
    CurveSearch(const Model& model, const ParameterSlice& plane, Chart& chart,
                const CurveSearchOptions& options, const Progress& progress,
                std::function<void()> onCurve = {});

    /// Scans `ChartOptions::lines` lines each way, and beside the points of codimension two.
    void run();
    /// Scans more lines, unless the work is spent.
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

/// The options for curves that are wanted to six digits, those of unstable orbits too.
CurveSearchOptions thoroughSearch(const ChartOptions& chart, int depth, int threads);

/// The curves that `CurveSearch::run` finds. The chart gains their cusps and notes.
std::vector<BifurcationCurve> findOrbitCurves(const Model& model, const ParameterSlice& plane,
                                              Chart& chart, const CurveSearchOptions& options,
                                              const Progress& progress = {});

} // namespace lucilia
