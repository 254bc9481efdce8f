#pragma once

#include "core/base/progress.h"
#include "core/continuation/continuation.h"

#include <string>

namespace lucilia {

/// Why a curve was followed no further.
enum class CurveEnd : std::uint8_t {
    Edge,           ///< it reached the edge of the parameters
    Closed,         ///< it returned to its start
    Stall,          ///< the parameters stopped changing, while another unknown goes to infinity
    Refused,        ///< it left the admissible solutions, as where a population turns negative
    Hopf,           ///< its orbits shrank into an equilibrium
    PeriodDoubling, ///< its orbits became two turns of an orbit of half the period
    BranchPoint,    ///< it met another branch
    Period,         ///< the period grows without bound
    Amplitude,      ///< the amplitude grows without bound
    Unstable,       ///< its solutions are too unstable to be of interest
    Lost,           ///< no step converged
    TooLong,        ///< it used up its steps or its work
    CutShort,       ///< the budget of the whole analysis could not pay for a step
};

/// Whether the curve may well go on beyond such an end.
bool isAbandoned(CurveEnd end);

/// The word that JSON uses.
std::string nameOf(CurveEnd end);

/// Where the curve ends, as a phrase for a sentence.
std::string reasonOf(CurveEnd end);

/// The loop that follows every curve: a branch of equilibria or of orbits, or a curve of
/// bifurcations of either. It decides when a curve has reached the edge, closed, stalled or used up
/// its budget. A derived class keeps the points, and adds the stop rules of its kind of curve.
class ContinuationDriver {
public:
    struct Limits {
        int steps = 0;
        /// The curve has stalled after so many stalled steps in a row.
        int stalledSteps = 1;
        /// The share of the remaining budget that one step may use before the curve is cut short.
        /// Without one, `Spent` passes to the caller.
        std::optional<double> stepShare = {};
    };

    ContinuationDriver(ImplicitCurve& curve, const ContinuationOptions& options);
    virtual ~ContinuationDriver() = default;

    /// Steps on from the last point, along its tangent, until the curve ends.
    CurveEnd follow(const Limits& limits, const Progress& progress);

protected:
    Continuation& continuation() { return m_continuation; }
    /// The number of stalled steps that led to the last point.
    int stalledSteps() const { return m_stalledSteps; }

private:
    // Each step calls these in order.

    /// Whether there is work left for another step, by the curve's own count.
    virtual bool hasWorkLeft() const { return true; }
    virtual CurvePoint lastPoint() = 0;
    /// The stop rules that look ahead from the last point.
    virtual std::optional<CurveEnd> endBefore(const CurvePoint& /*from*/) { return std::nullopt; }
    /// Finds a candidate for the next point. Returns false if there is none.
    virtual bool step(const CurvePoint& from) = 0;
    /// Explains a step that failed. Returns nothing if it should be tried again.
    virtual std::optional<CurveEnd> endAfterFailure(const CurvePoint& from) = 0;
    /// Whether the step to the candidate passes the start, in the direction of the first step.
    virtual bool passesStart() = 0;
    /// Keeps the candidate, and applies the stop rules that look at it.
    virtual std::optional<CurveEnd> accept(bool closesCurve) = 0;
    /// Whether the parameters all but stood still in the step that was accepted.
    virtual bool hasStalled() = 0;

    std::optional<CurveEnd> advance(int stepsTaken, const Limits& limits);

    Continuation m_continuation;
    int m_stalledSteps = 0;
};

} // namespace lucilia
