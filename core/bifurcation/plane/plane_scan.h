#pragma once

#include "core/bifurcation/plane/chart.h"

namespace lucilia {

/// A line across a plane of parameters, in fractions of the axes.
struct ScanLine {
    int axis = 0;     ///< along which it runs
    double level = 0; ///< on the other axis
    /// If given, only the part of the line around this place is searched.
    std::optional<double> near = {};
};

/// Finds the curves of bifurcations in a plane. It searches lines across the plane, and follows a
/// curve from each bifurcation on them that no curve holds yet. A derived class does these two
/// things for its kind of solution.
class PlaneScan {
public:
    /// A bifurcation on a line. Its value is a fraction of the line.
    struct Seed {
        Bifurcation point;
        ScanLine line;
        int doublings = 0; ///< of the branch that it lies on

        /// Its place in the plane.
        Vector fractions() const;
    };

    virtual ~PlaneScan() = default;

    /// Scans those of the lines that it has not scanned before.
    void scanLines(std::vector<ScanLine> lines, const Progress& progress);

    /// Cuts the chart into regions along the curves. A region whose probes disagree has lost a
    /// curve, so lines through its probes are scanned, and the chart is cut again. Returns whether
    /// some probes still disagree in the end.
    bool findRegions(Chart& chart, double sag, const Chart::Probe& probe, int mostRounds,
                     int doubtsPerRound, const Progress& progress);

protected:
    /// What the search along one line found, and what that cost.
    struct Findings {
        std::vector<Seed> seeds;
        double work = 0;
    };

    /// Evenly spaced levels, from near one edge to near the other.
    static Vector gridLevels(int count);
    /// The options for equilibria along a line. They are brief, since a curve need be met by only
    /// one line of many.
    static SwitchOptions searchOnLine(int mostUnstable);

    /// The work that the lines and curves have reported so far.
    double work() const { return m_work; }
    void addWork(double more) { m_work += more; }

private:
    /// Gets all the lines of a scan at once, since one may show that the seeds on another are of no
    /// use.
    virtual std::vector<Findings> search(const std::vector<ScanLine>& lines) = 0;
    /// Whether a curve that has been followed passes through the seed.
    virtual bool isKnown(const Seed& seed) const = 0;
    /// Follows the seed's curve, if it is wanted.
    virtual void followFrom(const Seed& seed) = 0;
    /// The curves so far, in fractions of the axes.
    virtual std::vector<Polyline> outlines() const = 0;

    std::vector<ScanLine> m_scanned;
    double m_work = 0;
};

} // namespace lucilia
