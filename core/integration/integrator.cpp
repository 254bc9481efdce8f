#include "core/integration/integrator.h"

#include "core/base/input_error.h"
#include "core/base/number_text.h"

namespace lucilia {
namespace {

using Status = Outcome::Status;

/// A state this large has blown up; the next products would overflow.
constexpr double largestValue = 1e290;

} // namespace

std::string Integrator::atTime(double time)
{
    return " at t = " + numberText(time);
}

Integrator::Integrator(const Dynamics& dynamics, const Parameters& at,
                       const IntegratorOptions& options, const Progress& progress)
    : m_dynamics(dynamics)
    , m_model(dynamics.model)
    , m_options(options)
    , m_progress(progress)
    , m_trajectory(m_model.dimension())
    , m_rates(dynamics, at, m_trajectory, options.past, options.tolerance)
    , m_stepper(m_model.dimension())
    , m_step(m_model.dimension())
    , m_startRates(m_model.dimension())
    , m_control(options.tolerance, options.until, m_model.dimension(), dynamics.sizes)
    , m_events(m_model, m_rates)
    , m_state(m_rates.initialState())
    , m_marks(dynamics.stateMarks, options.tolerance)
    , m_pointsBehind(m_model.delays.size())
    , m_lastCrossings(m_model.delays.size())
    , m_coarseSteps(dynamics.firstDisturbance)
    , m_isNoted(m_model.dimension())
    , m_isHeld(m_model.dimension())
{
    try {
        if (!m_model.events.empty()) {
            m_model.checkDelays(at);
        }
        if (start() && options.from != nullptr) {
            resume(*options.from);
        }
    } catch (const InputError& error) {
        fail(Status::BadStart, error.what());
    } catch (const Spent&) {
        failOnBudget();
    }
}

bool Integrator::restart()
{
    for (int delay = 0; delay < sizeOf(m_model.delays); ++delay) {
        const auto& passed = m_breakPoints.passed();
        const int behind = m_pointsBehind[delay];
        m_rates.setReadsHistory(delay, m_model.delays[delay].isVariable
                                           ? behind < sizeOf(passed) && passed[behind].time <= 0
                                           : m_time + BreakPoints::resolution(m_time) <
                                                 m_rates.delay(delay));
    }
    for (int i = 0; i < m_model.dimension(); ++i) {
        m_trajectory.pieces(lastStep())[i] = {{m_state[i]}};
    }
    // Evaluate just after the break point, so that a switch in time is read on its far side.
    const double time = m_time + (BreakPoints::resolution(std::max(m_time, m_longestDelay)) / 2) +
                        std::numeric_limits<double>::min();
    m_undefined.reset();
    evaluate(time, m_state, m_startRates);
    if (!allFinite(m_startRates)) {
        return failOnUndefinedRate();
    }
    measureNoise();
    if (m_nextLength == 0) {
        // A first guess, which errs on the short side, since steps grow quickly.
        constexpr double firstShare = 1e-3;
        const auto inSizes = [&](Vector values) {
            values.resize(m_dynamics.sizes.size());
            return maxNorm(quotients(values, m_dynamics.sizes));
        };
        const double speed = inSizes(m_startRates) / inSizes(m_state);
        m_nextLength =
            firstShare * std::min(m_options.until, speed > 0 && speed < INFINITY ? 1 / speed : 1);
    }
    return true;
}

void Integrator::measureNoise()
{
    m_control.setNoise(m_rates.noise(m_control.caps()));
    for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
        m_coarseSteps[i] += m_control.isRoundingCoarser(i, m_startRates[i]) ? 1 : -1;
    }
}

void Integrator::evaluate(double time, const Vector& state, Vector& rates)
{
    m_workDue += isStiff() ? m_dynamics.work.implicitStage : m_dynamics.work.stage;
    m_rates(time, state, rates);
    if (!allFinite(rates)) {
        // A trial stage may fall below zero, where a root or a fractional power is undefined.
        Vector raised = state;
        for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
            raised[i] = state[i] < 0 && m_rates.hasFloor(i) ? 0 : state[i];
        }
        m_rates(time, raised, rates);
    }
    for (int i = 0; i < sizeOf(rates) && !m_undefined; ++i) {
        m_undefined = std::isfinite(rates[i]) ? std::nullopt : std::optional(i);
    }
    for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
        const bool isAtZero = m_state[i] == 0 && state[i] <= 0;
        if (isAtZero && rates[i] > 0 && isAbsorbed(i, time, state)) {
            rates[i] = 0;
        } else if (isAtZero && rates[i] < 0 && m_rates.hasFloor(i)) {
            // A pull below zero that is only integration error does not count as holding the
            // variable.
            const bool isPulled = m_attempts > 0 && !m_control.isNoise(i, rates[i]);
            m_isHeld[i] |= isPulled ? 1 : 0;
            rates[i] = 0;
        }
    }
}

bool Integrator::advance()
{
    try {
        return m_outcome.isDone() && m_time < m_options.until && takeStep();
    } catch (const Spent&) {
        return failOnBudget();
    }
}

bool Integrator::takeStep()
{
    m_trajectory.append(m_time, 1); // each trial sets its length
    if (m_isAtBreak && !restart()) {
        return false;
    }
    double crossingTime = INFINITY;
    while (countAttempt()) {
        Trial trial = chooseStep(crossingTime);
        trial.error = tryStep(trial.length, trial.endsOnStop);
        trial.crossing = std::isfinite(trial.error) ? firstCrossing(trial.length) : std::nullopt;
        if (startsOnCrossing(trial)) {
            // The equations change before the step.
            undergo(*trial.crossing);
            crossingTime = INFINITY;
            if (!jump() || !restart()) {
                return false;
            }
        } else if (const std::optional<double> end = endBesideMark(trial)) {
            // Aim at a switch or a pulse that depends on the state.
            crossingTime = *end;
        } else if (trial.error > 1 && trial.wanted > trial.shortest) {
            // The error is too large, so shorten the step.
            m_nextLength = trial.length * m_control.stepFactor(trial.error, false);
            crossingTime = INFINITY;
        } else if (passesCrossing(trial)) {
            // Aim at the crossing.
            crossingTime = m_time + (trial.crossing->fraction * trial.length);
        } else if (!std::isfinite(trial.error)) {
            // A rate is undefined even at the shortest length.
            return failOnUndefinedRate();
        } else if (!releaseUndeclared()) {
            // No undeclared variable was held at zero, so the step need not be tried again.
            return countForcedStep(trial) && accept(trial);
        }
    }
    return false;
}

void Integrator::pay()
{
    // Conditions, thresholds and integrals can cost far more than the stages do.
    const double due = std::max(std::exchange(m_workDue, 0), m_rates.takeWork());
    m_outcome.work += due;
    m_progress.spend(due);
}

bool Integrator::countAttempt()
{
    constexpr int attemptsPerReport = 256;
    pay();
    if (++m_attempts % attemptsPerReport == 0) {
        m_progress.advance(m_time / m_options.until);
    }
    // The pace is checked at this interval, which outlasts a burst and takes well under 0.1 s.
    constexpr std::int64_t attemptsPerLook = 10'000;
    // Give up only at this multiple of the limit, so that a run that is slow for a while goes on.
    constexpr double hopeless = 10;
    bool isHopeless = m_attempts > m_options.stepLimit;
    if (m_options.isImpatient && m_attempts % attemptsPerLook == 0) {
        const double gained = m_time - std::exchange(m_timeAtLastLook, m_time);
        isHopeless = isHopeless || attemptsPerLook * (m_options.until - m_time) >
                                       hopeless * static_cast<double>(m_options.stepLimit) * gained;
    }
    return !isHopeless ||
           fail(Status::Failed, "gave up" + atTime(m_time) + " after " +
                                    std::to_string(std::min(m_attempts, m_options.stepLimit)) +
                                    " steps: the run is too long for its fastest changes");
}

Integrator::Trial Integrator::chooseStep(double crossingTime) const
{
    // At t = 0 time has any resolution, but a rate times the step must not underflow.
    constexpr double shortestAtStart = 1e-200;
    const double shortest =
        std::max(BreakPoints::resolution(m_time) / shortestStepsPerResolution, shortestAtStart);
    const double wanted = std::max(std::min(m_nextLength, m_options.longestStep), shortest);
    const double stop =
        std::min({m_breakPoints.next(), m_options.until, crossingTime, m_events.nextTime()});
    const bool lands = scalar::reaches(m_time, wanted, stop);
    const double end = lands ? stop : m_time + wanted;
    return {shortest, wanted, end, end - m_time, lands};
}

/// A step of the shortest length is taken whatever its error, so as to cross a jump in a rate.
bool Integrator::countForcedStep(const Trial& trial)
{
    // A jump takes one or two such steps, but chattering never stops taking them.
    constexpr int mostForcedSteps = 200;
    // A step this many times longer shows that the jump is behind.
    constexpr double recovery = 1e3;
    if (trial.error > 1) {
        ++m_forcedSteps;
    } else if (m_forcedSteps > 0 && trial.length > recovery * trial.shortest) {
        --m_forcedSteps;
    }
    return m_forcedSteps <= mostForcedSteps ||
           fail(Status::Failed, "cannot go on" + atTime(m_time) +
                                    ": a rate is singular there, or switches without end");
}

bool Integrator::accept(const Trial& trial)
{
    // A step that was cut short at a stop says nothing against the length that was wanted.
    if (!trial.endsOnStop || trial.length >= trial.wanted) {
        m_nextLength = trial.length * m_control.stepFactor(trial.error, true);
    }
    m_isAtBreak = trial.endsOnStop;
    const bool isGood = moveTo(trial.end);
    if (trial.crossing) {
        undergo(*trial.crossing);
    }
    if (m_marks.accept()) {
        m_isAtBreak = true;
        m_breakPoints.record({m_time, 1});
    }
    m_hasJumped = false;
    return isGood && jump();
}

void Integrator::guessStep(double h)
{
    // Further out than this, the last step's polynomial is a worse guess than a tangent.
    constexpr double furthestRatio = 3;
    const int step = lastStep();
    const double ratio = step > 0 && !m_isAtBreak ? h / m_trajectory.length(step - 1) : INFINITY;
    for (int i = 0; i < m_model.dimension(); ++i) {
        m_trajectory.pieces(step)[i] =
            ratio < furthestRatio
                ? m_trajectory.pieces(step - 1)[i].continued(ratio)
                : Quartic{{m_state[i], m_stepper.effectiveLength(h) * m_startRates[i]}};
    }
}

double Integrator::tryStep(double h, bool endsOnBreak)
{
    // Each pass over a step that reads itself gains one order, from a guess of order 1 at worst.
    // So four do for a short step; a long one converges more slowly, and is halved after these.
    constexpr int mostPasses = 12;
    // The iteration has converged when it changes by a small share of the allowed error, or of an
    // error for which the step will be rejected anyway.
    constexpr double settledChange = 0.1;
    constexpr double settledShareOfError = 0.01;
    m_trajectory.setLastLength(h);
    std::ranges::fill(m_isHeld, 0);
    m_undefined.reset();
    if (m_hasVariableDelay || h >= m_shortestDelay / 2 || isStiff()) {
        guessStep(h);
    }
    // Evaluate just before a break point, so that a switch in time is read on its near side. Only
    // the stages at the end move, since 1/16 < 1 − 8/9.
    const double margin = BreakPoints::resolution(std::max(m_time + h, m_longestDelay)) / 2;
    const double latest = m_time + h - (endsOnBreak ? std::min(margin, h / 16) : 0);
    const auto f = [&](double fraction, const Vector& state, Vector& rates) {
        evaluate(std::min(m_time + (fraction * h), latest), state, rates);
    };
    constexpr double errorThatHalvesTheStep = 20; // 0.9 × 20^(−1/5) ≈ ½
    for (int pass = 0; pass < mostPasses; ++pass) {
        m_rates.takeReadLastStep();
        if (!m_stepper.isImplicit()) {
            m_stepper.stepExplicitly(m_state, m_startRates, h, f, m_step);
        } else {
            m_control.measure(m_state, m_state, m_stepper.effectiveLength(h));
            std::ranges::copy(stepPieces(), m_step.pieces.begin());
            if (!m_stepper.stepImplicitly(m_state, h, f, m_control.allowed(), m_step)) {
                return errorThatHalvesTheStep;
            }
        }
        if (!allFinite(m_step.endRates) || !allFinite(m_step.end)) {
            return INFINITY;
        }
        const bool readItself = m_rates.takeReadLastStep();
        m_control.measure(m_state, m_step.end, m_stepper.effectiveLength(h));
        double error = 0;
        double change = 0;
        for (int i = 0; i < m_model.dimension(); ++i) {
            Quartic& piece = m_trajectory.pieces(lastStep())[i];
            const Quartic& next = m_step.pieces[i];
            error = std::max(error, std::abs(m_step.errors[i]) / m_control.allowed(i));
            if (readItself) {
                const double moved =
                    std::abs(next(1) - piece(1)) + std::abs(next(0.5) - piece(0.5));
                change = std::max(change, moved / m_control.allowed(i));
            }
            piece = next;
        }
        if (change <= std::max(settledChange, settledShareOfError * error)) {
            return error;
        }
    }
    return errorThatHalvesTheStep;
}

void Integrator::takeEndValue(int variable)
{
    const double value = m_step.end[variable];
    const bool isOwn = variable < m_dynamics.firstDisturbance;
    if (m_isHeld[variable] != 0 && value <= 0) {
        noteOnce(variable, stepStart(),
                 "{names} {is|are} held at zero from t = {time}, where the equations would "
                 "make {it|them} negative");
    }
    const bool vanishes = value != 0 && std::abs(value) < smallestValue;
    if (vanishes && isOwn) {
        if (m_state[variable] != 0) {
            noteOnce(variable, m_time, underflowNote().text);
        }
        // Clear its past too, or a delay would bring the remainder back as noise that could grow.
        m_trajectory.clearTrace(variable, smallestTrace);
        m_rates.stepsChanged(false);
        m_control.markFaded(variable);
    }
    const bool isZeroed = vanishes || (value < 0 && m_rates.hasFloor(variable)) ||
                          (value > 0 && isOwn && isAbsorbed(variable, m_time, m_step.end));
    m_state[variable] = isZeroed ? 0 : value;
    m_isAtBreak = m_isAtBreak || isZeroed;
}

/// Adds the notes on accuracy that can be judged only from the whole run.
void Integrator::noteDoubts()
{
    for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
        if (m_coarseSteps[i] > 0) {
            m_outcome.notes.add({Note::Kind::Doubt,
                                 "such large terms cancel in the {rate|rates} of {names} that "
                                 "rounding, not the tolerance, limits the accuracy",
                                 {.variables = {m_model.variables[i].name}}});
        }
    }
    if (m_breakPoints.forcing().hasSampled()) {
        m_outcome.notes.add({Note::Kind::Doubt,
                             "the forcing is too intricate to search for brief pulses: if it "
                             "has any, set a longest step below their length"});
    }
}

bool Integrator::moveTo(double end)
{
    // The noise changes no faster than the state and is only a floor, so it is seldom updated.
    constexpr int stepsPerSizing = 8;
    m_outcome.implicitSteps += isStiff() ? 1 : 0;
    m_workDue +=
        m_dynamics.work.kernelPanel * static_cast<double>(m_rates.integralWork() - m_panels);
    m_panels = m_rates.integralWork();
    if (++m_outcome.steps % stepsPerSizing == 0) {
        measureNoise();
    }
    m_time = end;
    for (int i = 0; i < m_model.dimension(); ++i) {
        if (std::abs(m_step.end[i]) > largestValue) {
            return fail(Status::Diverged,
                        m_model.variables[i].name + " grows without bound" + atTime(m_time));
        }
        takeEndValue(i);
    }
    m_control.cover(m_state);
    std::swap(m_startRates, m_step.endRates);
    m_stepper.review(m_time - stepStart(), m_options.until - m_time, m_dynamics.sizes,
                     [&](std::vector<SparseEntry>& entries) { m_rates.jacobian(entries); });
    m_breakPoints.reach(m_time, m_nextLength);
    if (m_time >= m_options.until) {
        noteDoubts();
    }
    if (m_hasVariableDelay && !checkDelays(m_time)) {
        return false;
    }
    forgetOldSteps();
    return true;
}

bool Integrator::failOnUndefinedRate()
{
    if ((!m_model.thresholds.empty() || std::ranges::any_of(m_model.delays, &Delay::isNeutral)) &&
        !checkDelays(m_time)) {
        return false;
    }
    const std::string& name = m_model.variables[m_undefined.value_or(0)].name;
    // A variable has blown up if t x′/x exceeds this, as even the shortest step then changes it.
    constexpr double runaway = 1e9;
    for (int i = 0; i < m_dynamics.firstDisturbance && m_time > 0; ++i) {
        if (m_startRates[i] / m_state[i] * m_time > runaway) {
            return fail(Status::Diverged,
                        m_model.variables[i].name + " grows without bound" + atTime(m_time));
        }
    }
    return fail(Status::Failed, "the rate of " + name + " is undefined" + atTime(m_time) +
                                    ": look for a division by zero, or a root, power or logarithm "
                                    "of a negative number, in the equations or the history");
}

bool Integrator::failOnBudget()
{
    return fail(Status::Spent, "gave up" + atTime(m_time) +
                                   ": the run needs more work or memory than its budget allows");
}

bool Integrator::fail(Status status, const std::string& message)
{
    m_outcome.status = status;
    m_outcome.message = message;
    return false;
}

void Integrator::noteOnce(int variable, double time, const std::string& text)
{
    if (std::exchange(m_isNoted[variable], 1) == 0) {
        m_outcome.notes.add({Note::Kind::Intervention,
                             text,
                             {.variables = {m_model.variables[variable].name}, .time = time}});
    }
}

Vector Integrator::stateAt(double time) const
{
    return stateAlong((time - stepStart()) / m_trajectory.length(lastStep()));
}

Vector Integrator::stateAlong(double fraction) const
{
    Vector state(m_state.size());
    for (int i = 0; i < m_model.dimension(); ++i) {
        const double value = stepPieces()[i](fraction);
        state[i] = m_rates.hasFloor(i) ? std::max(value, 0.0) : value;
    }
    return state;
}

double Integrator::pastTermAt(int index, double time)
{
    m_rates.readPast(time, stateAt(time));
    return m_rates.pastTerm(index);
}

Vector Integrator::outputsAt(double time, const Vector& state)
{
    m_rates.readPast(time, state);
    return m_rates.outputs();
}

void Integrator::mixDisturbances(const Matrix& mixing)
{
    const int n = m_dynamics.ownVariables;
    const int first = m_dynamics.firstDisturbance;
    m_workDue += m_dynamics.work.mixing * m_trajectory.size() * n * sizeOf(mixing.entries());
    m_trajectory.mix(first, n, mixing);
    m_rates.stepsChanged(true);
    for (Vector* values : {&m_state, &m_startRates}) {
        mixGroups(first, n, mixing, [&](int variable) -> double& { return (*values)[variable]; });
    }
}

} // namespace lucilia
