#pragma once

#include "core/numerics/matrix.h"

namespace lucilia {

/// What error each variable may have in a step, and how long the next step may be.
///
/// The tolerance is relative, with no absolute part, so that a population of 1e-60 keeps its
/// digits. Two floors stop that from asking the impossible: a share of the terms that cancel in
/// the variable's rate, and, for a variable that starts a step at exactly zero, a share of the
/// largest variable.
class StepControl {
public:
    /// The variables from `ownVariables` on are a disturbance, of which only the norm matters.
    StepControl(double tolerance, int dimension, int ownVariables);

    double tolerance() const { return m_tolerance; }
    void setTermSizes(Vector sizes);
    /// The largest that the terms of a rate have been.
    double peakTermSize(int variable) const { return m_peakTermSizes[variable]; }

    /// Prepares `allowed` for the step from `start` to `end`.
    void measure(const Vector& start, const Vector& end, double h);
    double allowed(int variable) const { return m_allowed[variable]; }

    /// Factors for the step's length, from its error as a multiple of what is allowed.
    double factorAfterAccepting(double error);
    double factorAfterRejecting(double error);

private:
    double m_tolerance;
    int m_ownVariables;
    Vector m_termSizes;
    Vector m_peakTermSizes;
    Vector m_allowed;
    double m_previousError = 1;
    bool m_justRejected = false;
};

/// Below this a variable is taken for zero: a double cannot hold its error any more.
constexpr double smallestValue = 1e-290;

} // namespace lucilia
