#pragma once

#include "core/base/progress.h"
#include "core/integration/checkpoint.h"
#include "core/integration/events/mark_watch.h"
#include "core/integration/right_hand_side.h"
#include "core/integration/steppers/step_control.h"
#include "core/integration/steppers/stepper.h"

#include <algorithm>
#include <cstdint>

namespace lucilia {

struct IntegratorOptions {
    double until = 0;
    double tolerance = 0;                ///< relative, for each step
    std::int64_t stepLimit = 20'000'000; ///< some seconds of work for a small model
    double longestStep = std::numeric_limits<double>::infinity();
    Past past = {}; ///< replaces the model's history, if given
    Perturbation perturbation = Perturbation::None;
    bool isProbe = false;        ///< the run is not meant to reach its end
    bool isImpatient = false;    ///< give up as soon as the pace shows that the run cannot finish
    bool followsOutputs = false; ///< steps also end at the switches and pulses of the outputs
    /// The end of an earlier run of the model, to go on from. If that run had no disturbance, this
    /// one's starts there.
    const Checkpoint* from = nullptr;
};

/// Integrates a delay equation one adaptive step at a time. Steps end on break points, and a
/// step longer than a delay is iterated until it agrees with its own dense output (Bellen and
/// Zennaro 2003).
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
    /// Whether an event has moved the state from where the step ended.
    bool hasJumped() const { return m_hasJumped; }
    /// A bound on what the rounding of its rate has done to a variable.
    double roundingOf(int variable) const
    {
        return (m_time - stepStart()) * m_control.roundingOfRate(variable);
    }
    double pastTermAt(int index, double time);
    /// The outputs at a time and a state. Before the first step, the time must be the start.
    Vector outputsAt(double time, const Vector& state);

    double history(int variable, double time) { return m_rates.history(variable, time); }
    /// Replaces the disturbances, now and in the past, by the combinations in the columns of
    /// `mixing`.
    void mixDisturbances(const Matrix& mixing);

    Checkpoint checkpoint() const;

    bool isStiff() const { return m_stepper.isImplicit(); }
    /// Whether the lanes can continue the run: it is past the history and all jumps, and its steps
    /// are explicit.
    bool canHandOver() const
    {
        return m_time > m_longestDelay && !m_isAtBreak && !isStiff() &&
               std::ranges::count(m_isNoted, 1) == 0;
    }
    const Trajectory& trajectory() const { return m_trajectory; }
    const Vector& rates() const { return m_startRates; }
    const BreakPoints& breakPoints() const { return m_breakPoints; }
    double valueOf(NodeId node) const { return m_rates.valueOf(node); }
    const Vector& caps() const { return m_control.caps(); }
    double nextLength() const { return m_nextLength; }
    double longestStep() const { return m_options.longestStep; }
    /// The longest that any delay has been so far.
    double longestDelay() const { return m_longestDelay; }

private:
    /// A moment inside a trial step at which the equations change.
    struct Crossing {
        double fraction = 0;
        int delay = -1;         ///< a variable delay reads across a break point, or
        int direction = 0;      ///< (forward or backward in time)
        int variable = -1;      ///< a population reaches zero, or
        bool isTrigger = false; ///< the condition of an event turns true
    };

    /// The shortest step is this many times below the resolution of `BreakPoints`, so that it fits
    /// between any two distinct points.
    static constexpr double shortestStepsPerResolution = 4;

    /// One attempt at the next step.
    struct Trial {
        double shortest; ///< the shortest length that the resolution of time allows
        double wanted;   ///< the length that error control asks for
        double end;
        double length;
        bool endsOnStop;  ///< it ends on a break point, a crossing or the end of the run
        double error = 0; ///< as a multiple of what is allowed; infinite if a rate is undefined
        std::optional<Crossing> crossing = {};
    };

    int lastStep() const { return m_trajectory.size() - 1; }
    bool start();
    void resume(const Checkpoint& from);
    void perturb();
    void closeGaps();
    /// A search for the forcing's marks from the present to the end of the run.
    MarkSearch searchForcing() const;
    void placeBreakPoints(const Vector& constantDelays, const Vector& neutralDelays);
    bool restart();
    void measureNoise();
    void evaluate(double time, const Vector& state, Vector& rates);
    bool takeStep();
    /// Charges the work done so far to the budget.
    void pay();
    bool countAttempt();
    bool failOnBudget();
    Trial chooseStep(double crossingTime) const;
    double tryStep(double h, bool endsOnBreak);
    void guessStep(double h);
    std::optional<Crossing> firstCrossing(double h);
    std::optional<Crossing> crossingOf(int delay, double h);
    std::optional<Crossing> firstTrigger(double h);
    std::optional<double> endBesideMark(const Trial& trial);
    std::vector<bool> conditionsAt(double time, const Vector& state);
    bool jump();
    Vector stateAlong(double fraction) const;
    bool takeValuesAfter(int event);
    /// How near to an end of the step a crossing counts as on it.
    double crossingSlack(const Trial& trial) const;
    bool startsOnCrossing(const Trial& trial) const;
    bool passesCrossing(const Trial& trial) const;
    void undergo(const Crossing& crossing);
    bool releaseUndeclared();
    bool isAbsorbed(int variable, double time, const Vector& state);
    bool countForcedStep(const Trial& trial);
    bool accept(const Trial& trial);
    bool moveTo(double end);
    void takeEndValue(int variable);
    void noteDoubts();
    bool checkDelays(double time);
    /// The earliest time that a delay may still read.
    double earliestRead() const;
    void forgetOldSteps();
    static std::string atTime(double time);
    bool failOnUndefinedRate();
    bool fail(Outcome::Status status, const std::string& message);
    void noteOnce(int variable, double time, const std::string& text);

    const Dynamics& m_dynamics;
    const Model& m_model;
    IntegratorOptions m_options;
    Progress m_progress;
    Trajectory m_trajectory;
    RightHandSide m_rates;
    Stepper m_stepper;
    Step m_step;
    Vector m_startRates;
    StepControl m_control;
    BreakPoints m_breakPoints;
    EventWatch m_events;
    /// The state of the events at the last trial's trigger, and the time of the last trigger taken.
    std::optional<EventWatch> m_watchAtTrigger;

    double m_lastTrigger = 0;
    Outcome m_outcome;

    double m_time = 0;
    Vector m_state;
    double m_nextLength = 0;
    double m_shortestDelay = std::numeric_limits<double>::infinity();
    double m_longestDelay = 0;
    double m_furthestAge = 0; ///< the greatest age read, which an endless kernel makes large
    bool m_hasVariableDelay = false;
    bool m_isAtBreak = true;
    bool m_hasJumped = false;
    std::int64_t m_attempts = 0;
    double m_workDue = 0;
    std::int64_t m_panels = 0;   ///< the kernel panels already charged as work
    double m_timeAtLastLook = 0; ///< when the pace was last checked
    int m_forcedSteps = 0;
    /// The variable whose rate first became undefined in the last trial, before others followed.
    std::optional<int> m_undefined;
    MarkWatch m_marks;
    /// For each variable delay, how many of the passed break points lie before the time it reads.
    std::vector<int> m_pointsBehind;
    /// For each delay: the time and the direction of its last crossing.
    std::vector<std::pair<double, int>> m_lastCrossings;
    /// For each variable, the steps in which rounding outweighed the tolerance, less those in which
    /// it did not.
    std::vector<std::int64_t> m_coarseSteps;
    std::vector<char> m_isNoted;
    std::vector<char> m_isHeld; ///< whether each variable was held at zero in the last trial
};

} // namespace lucilia
