#pragma once

#include "core/numerics/progress.h"
#include "core/simulation/break_points.h"
#include "core/simulation/dormand_prince.h"
#include "core/simulation/outcome.h"
#include "core/simulation/right_hand_side.h"
#include "core/simulation/step_control.h"

namespace lucilia {

struct IntegratorOptions {
    double until = 0;
    double tolerance = 0; ///< relative, for each step
    long stepLimit = 20'000'000;
    double longestStep = std::numeric_limits<double>::infinity();
};

/// Integrates a delay equation one adaptive step at a time. Steps end on break points, and a
/// step longer than a delay is iterated until it agrees with its own dense output.
class Integrator {
public:
    Integrator(const Dynamics& dynamics, const Parameters& at, const IntegratorOptions& options,
               const Progress& progress);
    Integrator(const Integrator&) = delete;
    Integrator& operator=(const Integrator&) = delete;

    /// Takes one step. False at the end, or after a failure, which `outcome` describes.
    bool advance();

    const Outcome& outcome() const { return m_outcome; }
    double time() const { return m_time; }
    const Vector& state() const { return m_state; }

    /// These describe the step just taken.
    double stepStart() const { return m_trajectory.start(lastStep()); }
    std::span<const Quartic> stepPieces() const { return m_trajectory.pieces(lastStep()); }
    Vector stateAt(double time) const;
    double laggedAt(int lag, double time);

    double history(int variable, double time) { return m_rates.history(variable, time); }
    /// Multiplies the variational variables, now and in the past, by `factor`.
    void rescaleDisturbance(double factor);

private:
    /// A moment inside a trial step at which the equations change.
    struct Event {
        double fraction = 0;
        int delay = -1;    ///< a variable delay reads across a break point, or
        int direction = 0; ///< (forward or backward in time)
        int variable = -1; ///< a population reaches zero
    };

    int lastStep() const { return m_trajectory.size() - 1; }
    bool start();
    void placeBreakPoints(const Vector& constantDelays);
    bool restart();
    void evaluate(double time, const Vector& state, Vector& rates);
    double tryStep(double h, bool endsOnBreak);
    void guessStep(double h);
    std::optional<Event> firstEvent(double h);
    std::optional<Event> crossingOf(int delay, double h);
    void undergo(const Event& event);
    bool accept(double end);
    bool checkDelays(double time);
    bool failOnUndefinedRate(const Vector& rates);
    bool fail(Outcome::Status status, const std::string& message);
    void noteOnce(int variable, const std::string& note);

    const Dynamics& m_dynamics;
    const Model& m_model;
    IntegratorOptions m_options;
    const Progress& m_progress;
    Trajectory m_trajectory;
    RightHandSide m_rates;
    DormandPrince m_stepper;
    StepControl m_control;
    BreakPoints m_breakPoints;
    Outcome m_outcome;

    double m_time = 0;
    Vector m_state;
    double m_nextLength = 0;
    double m_shortestDelay = std::numeric_limits<double>::infinity();
    double m_longestDelay = 0;
    bool m_hasVariableDelay = false;
    bool m_isAtBreak = true;
    long m_attempts = 0;
    int m_forcedSteps = 0;
    /// For each variable delay, how many of the passed break points lie before the time it reads.
    std::vector<int> m_pointsBehind;
    std::vector<char> m_isNoted;
};

} // namespace lucilia
