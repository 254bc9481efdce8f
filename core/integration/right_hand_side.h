#pragma once

#include "core/integration/dynamics.h"
#include "core/integration/history/past_integrals.h"
#include "core/integration/history/trajectory.h"
#include "core/integration/steppers/step_control.h"
#include "core/numerics/linear/sparse_solver.h"

#include <cstdint>
#include <utility>

namespace lucilia {

/// Evaluates a model's equations in one run, reading the past from the history and a trajectory.
class RightHandSide {
public:
    /// The tolerance of the integrals when no run sets one.
    static constexpr double usualTolerance = 1e-10;

    RightHandSide(const Dynamics& dynamics, const Parameters& at, const Trajectory& trajectory,
                  Past past = {}, double tolerance = usualTolerance);
    RightHandSide(const RightHandSide&) = delete;
    RightHandSide& operator=(const RightHandSide&) = delete;

    void operator()(double time, const Vector& state, Vector& rates);
    /// Evaluates only the delays and the delayed values.
    void readPast(double time, const Vector& state);

    /// These belong to the last evaluation.
    double delay(int index) const { return m_values[m_dynamics.model.delays[index].length]; }
    double pastTerm(int index) const { return m_values[m_dynamics.model.pastTerms[index].input]; }
    Vector termSizes();
    RateNoise noise(const Vector& caps);
    Vector outputs();
    const Evaluator& stateMarks();
    /// For each event: whether its condition holds.
    std::vector<bool> conditions();
    Vector stateAfter(int event, Vector state);
    /// Says what is wrong with a delay or a threshold, if anything. It may be negative by
    /// `rounding`.
    std::optional<std::string> faultOfDelays(double rounding) const;
    /// The Jacobian with respect to the present state, including terms whose delay is zero.
    void jacobian(std::vector<SparseEntry>& entries);
    double valueOf(NodeId node) const { return m_values[node]; }

    double history(int variable, double time);
    Vector initialState();
    MarkSearch search(const std::vector<TimeMark>& marks, double from, double to,
                      const Progress& progress) const
    {
        return {marks, m_dynamics.model.time, m_values, from, to, progress};
    }

    /// Each delay reads either the history or the solution for a whole step, continued smoothly
    /// past t = 0 if need be, so that no stage sees the wrong side of a jump there.
    void setReadsHistory(int delay, bool readsHistory)
    {
        m_readers[delay].inHistory = readsHistory;
    }
    /// Whether anything was read from the trajectory's last step since the last call.
    bool takeReadLastStep()
    {
        const bool byIntegral = m_integrals.takeReadLastStep();
        return std::exchange(m_readLastStep, false) || byIntegral;
    }
    /// Call this after earlier steps have been rewritten. If the disturbances were mixed, their
    /// history no longer fits them, and is taken for zero.
    void stepsChanged(bool areMixed);
    void stepsForgotten(int count);

    /// Whether a variable stops at zero: it is declared nonnegative, or stands under a root.
    bool hasFloor(int variable) const { return m_hasFloor[variable] != 0; }
    /// Whether it stands under a power below one, whose derivative at zero is infinite.
    bool isUnderSteepRoot(int variable) const { return m_isSteep[variable] != 0; }
    void removeFloor(int variable) { m_hasFloor[variable] = 0; }

    /// The work done since the last call; see `Evaluator::takeWork`.
    double takeWork() { return m_values.takeWork() + m_historyValues.takeWork(); }
    std::int64_t integralWork() const { return m_integrals.work(); }

private:
    struct Reader {
        int step = 0;
        bool inHistory = true;
    };

    // These are defined inline in the one file that uses them.
    inline Trajectory::Place locate(double time, Reader& reader);
    inline double valueAt(int variable, double time, Reader& reader);
    inline double derivativeAt(int variable, double time, Reader& reader);
    inline void read(int index, double time, const Vector& state);
    inline void run(const Tape& tape);
    inline void runRates(const Vector& state);
    void solveForRates(double time, const Vector& state);
    void readToThreshold(int index, double time, const Vector& state);
    double readInStep(const PastTerm& term, double time, int step);
    double historyDerivative(int variable, double time);

    const Dynamics& m_dynamics;
    const Trajectory& m_trajectory;
    Evaluator m_values;
    Evaluator m_historyValues;
    Past m_past;
    std::vector<Reader> m_readers;
    std::vector<char> m_hasFloor;
    std::vector<char> m_isSteep;
    PastIntegrals m_integrals;
    Evaluator::Quadrature m_quadrature;
    std::optional<int> m_failedThreshold;
    double m_thresholdTolerance;
    bool m_isNeutral;
    bool m_isImplicit = false; ///< the last evaluation could not solve for the rates
    bool m_readLastStep = false;
    bool m_areDisturbancesMixed = false;
};

} // namespace lucilia
