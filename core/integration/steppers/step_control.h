#pragma once

#include "core/base/range.h"
#include "core/integration/steppers/step_scheme.h"
#include "core/numerics/linear/matrix.h"

#include <algorithm>

namespace lucilia {

/// What limits the accuracy of each rate, whatever the step.
struct RateNoise {
    Vector sensitivities; ///< to a relative error in the state
    Vector roundings;
};

/// What error each variable may have in a step, and how long the next step may be.
///
/// The tolerance is relative, with no absolute part, so that a population of 1e-60 keeps its
/// digits; and relative to a variable's range where that is less, so that a temperature in kelvin
/// keeps them too. Floors stop that from asking the impossible: the rounding of the variable's
/// rate; a share of what the rate inherits from the errors of the state; and, for a variable that
/// is exactly zero and stays so or takes a very short step, a share of its natural size.
class StepControl {
public:
    /// This floor is small enough to cost no accuracy where the relative tolerance can be met.
    static constexpr double shareOfNaturalSize = 1e-6;
    /// Where variables cancel in a rate, their errors are a thousand times this floor.
    static constexpr double shareOfSensitivity = 1e-3;
    /// A step below this share of the run may leave zero inexactly, as the error is soon outgrown.
    static constexpr double shareForLeavingZero = 1e-7;
    /// A variable's size counts as no more than this many times the range that it has covered.
    static constexpr double rangesPerScale = 2;
    /// An exponent is wanted to two or three digits, not eight.
    static constexpr double disturbanceTolerance = 1e-4;

    /// The variables beyond those with natural `sizes` are a disturbance, of which only the norm
    /// matters.
    StepControl(double tolerance, double duration, int dimension, const Vector& sizes);

    /// The least share of its value that a variable's error scale may be, however little it varies.
    static double leastShare(double tolerance);

    /// Extends the ranges that the variables have covered to include a state.
    void cover(const Vector& state);
    /// The upper limit on each variable's error scale.
    const Vector& caps() const { return m_caps; }
    void setNoise(RateNoise noise);
    /// Whether a rate of this size may be only the integration's error.
    bool isNoise(int variable, double rate) const;
    /// Whether constants so large cancel in a rate that its rounding outweighs the tolerance.
    bool isRoundingCoarser(int variable, double rate) const;

    double roundingOfRate(int variable) const { return m_noise.roundings[variable]; }

    /// A variable that has faded to zero gets no floor on its error, which could revive it.
    void markFaded(int variable) { m_hasFaded[variable] = 1; }
    const std::vector<char>& faded() const { return m_hasFaded; }
    /// Takes over from an earlier run, which has come to this state. Either list may be shorter
    /// than the state.
    void resume(const std::vector<Range>& covered, const std::vector<char>& faded,
                const Vector& state);
    /// Prepares `allowed` for the step from `start` to `end`.
    void measure(const Vector& start, const Vector& end, double h);
    double allowed(int variable) const { return m_allowed[variable]; }
    const Vector& allowed() const { return m_allowed; }

    /// The next step's length over this one's, given the error as a multiple of what is allowed.
    double stepFactor(double error, bool isAccepted)
    {
        return scalar::stepFactor(error, isAccepted, m_lastError, m_ceiling);
    }

private:
    double m_tolerance;
    Vector m_sizes;
    int m_ownVariables;
    double m_shortStep;
    RateNoise m_noise;
    Vector m_peakSensitivities;

    std::vector<Range> m_ranges;
    Vector m_caps;
    Vector m_allowed;
    std::vector<char> m_hasFaded;
    double m_lastError = scalar::powerBase(1);
    double m_ceiling = greatestStepFactor;
};

/// An explicit method at rest wobbles by up to some tens of its tolerance. A change below this many
/// tolerances is therefore taken for noise.
constexpr double noiseInTolerances = 100;
/// What a variable leaves in the past as it fades is of this size at most.
constexpr double smallestTrace = 1e10 * smallestValue;
/// A product of three numbers this small leaves the range of a double, and a ratio of such
/// products would silently become zero.
constexpr double needsWideRange = 1e-90;
/// A disturbance is rescaled when it passes this, or its inverse.
constexpr double disturbanceLimit = 1e60;

} // namespace lucilia
