// Where the integrator's steps must end: at break points, where a population reaches zero, at the
// marks of the state, and at the model's events.
#include "core/base/number_text.h"
#include "core/integration/integrator.h"
#include "core/numerics/quadrature/univariate.h"

namespace lucilia {

MarkSearch Integrator::searchForcing() const
{
    return m_rates.search(m_options.followsOutputs ? m_dynamics.marksWithOutputs
                                                   : m_dynamics.rateMarks,
                          m_time, m_options.until, m_progress);
}

void Integrator::placeBreakPoints(const Vector& constantDelays, const Vector& neutralDelays)
{
    m_breakPoints =
        BreakPoints(constantDelays, neutralDelays, sizeOf(m_model.delays), searchForcing());
    // A history with more than this many marks is left to the control of the error.
    constexpr int mostMarks = 100'000;
    MarkSearch history = m_rates.search(m_dynamics.historyMarks, -m_longestDelay, 0, m_progress);
    for (int count = 0; history.next() < 0 && count < mostMarks; ++count) {
        const double time = history.next();
        m_breakPoints.record({time, history.pass() ? 0 : 1});
    }
    const bool jumps = m_options.perturbation != Perturbation::None ||
                       m_model.dimension() > m_dynamics.firstDisturbance ||
                       std::ranges::any_of(m_model.variables, &Variable::hasInitial);
    m_breakPoints.record({0, jumps ? 0 : 1});
    m_breakPoints.reach(0, 0);
    for (int delay = 0; delay < sizeOf(m_model.delays); ++delay) {
        const auto& passed = m_breakPoints.passed();
        const auto after =
            std::ranges::upper_bound(passed, -m_rates.delay(delay), {}, &BreakPoints::Point::time);
        m_pointsBehind[delay] = static_cast<int>(after - passed.begin());
    }
}

std::optional<Integrator::Crossing> Integrator::firstCrossing(double h)
{
    // The last of a threshold's delays stands for them all.
    const auto isOfThreshold = [&](int delay) {
        return std::ranges::any_of(m_model.thresholds, [&](const Threshold& threshold) {
            return delay >= threshold.delays[0] && delay + 1 < threshold.delays[1];
        });
    };
    std::optional<Crossing> first;
    const auto consider = [&](const std::optional<Crossing>& crossing) {
        if (crossing && (!first || crossing->fraction < first->fraction)) {
            first = crossing;
        }
    };
    for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
        const double end = m_step.end[i];
        if (m_state[i] > 0 && end < -m_control.allowed(i) && m_rates.hasFloor(i)) {
            const double fraction = bracketedRoot(stepPieces()[i], 0, 1, m_state[i], end);
            consider(Crossing{.fraction = fraction, .variable = i});
        }
    }
    for (int delay = 0; m_hasVariableDelay && delay < sizeOf(m_model.delays); ++delay) {
        if (m_model.delays[delay].isVariable && !isOfThreshold(delay)) {
            consider(crossingOf(delay, h));
        }
    }
    if (m_events.waits()) {
        consider(firstTrigger(h));
    }
    return first;
}

/// Where a trial must end because of a state mark. A step ends on a peak or an edge. No stage may
/// lie beyond a jump, so the steps approach it until a negligibly short one crosses it.
std::optional<double> Integrator::endBesideMark(const Trial& trial)
{
    // Stop short of a jump by up to this share, as the stages beyond it spoil the estimate.
    constexpr double greatestShortfall = 0.05;
    // These multiples of the slack allow for the error in the position of a mark.
    constexpr double slacksAtPeak = 100;
    constexpr double slacksAcross = 2;
    // This factor allows for a mark that was only an artefact of a step that was far too long.
    constexpr double caution = 0.7;
    if (m_marks.isEmpty() || !std::isfinite(trial.error)) {
        return std::nullopt;
    }
    const double slack = crossingSlack(trial) / trial.length;
    const auto passage = m_marks.firstPassage(
        [&](double fraction) -> const Evaluator& {
            m_rates.readPast(m_time + (fraction * trial.length), stateAlong(fraction));
            return m_rates.stateMarks();
        },
        slacksAtPeak* slack);
    if (!passage ||
        (passage->isJump ? 2 * slacksAcross * slack >= 1
                         : trial.error > 1 || passage->fraction + (slacksAtPeak * slack) >= 1)) {
        return std::nullopt;
    }
    const auto [fraction, isJump] = *passage;
    m_nextLength *= trial.error > 1 ? caution : 1;
    return m_time + (trial.length * (!isJump ? fraction
                                     : fraction < slack
                                         ? slacksAcross * slack
                                         : fraction * (1 - std::min(fraction, greatestShortfall))));
}

std::vector<bool> Integrator::conditionsAt(double time, const Vector& state)
{
    // A step may have ended just short of the last trigger, which must not seem to lie ahead again.
    m_rates.readPast(std::max(time, m_lastTrigger), state);
    return m_rates.conditions();
}

/// Finds the first fraction of the step at which an event's condition holds. It may hold only
/// between two samples, so the triggers are interpolated by quartics to find more places to test.
std::optional<Integrator::Crossing> Integrator::firstTrigger(double h)
{
    constexpr int samples = 5;

    const auto at = [&](double fraction) {
        return conditionsAt(m_time + (fraction * h), stateAlong(fraction));
    };
    std::map<double, std::vector<bool>> seen;
    std::vector<std::array<double, samples>> triggers(m_dynamics.triggers.size());
    for (int k = 0; k < samples; ++k) {
        seen[k / (samples - 1.0)] = at(k / (samples - 1.0));
        for (std::size_t i = 0; i < triggers.size(); ++i) {
            triggers[i][k] = m_rates.valueOf(m_dynamics.triggers[i]);
        }
    }
    for (const auto& values : triggers) {
        for (const double fraction : placesToLook(values)) {
            seen[fraction] = at(fraction);
        }
    }
    // Work on a copy, since the trial may yet be rejected.
    EventWatch watch = m_events;
    double low = 0;
    for (const auto& [fraction, conditions] : seen) {
        if (watch.isTriggeredBy(conditions)) {
            double high = fraction;
            while (high - low > std::numeric_limits<double>::epsilon()) {
                const double middle = std::midpoint(low, high);
                (watch.isTriggeredBy(at(middle)) ? high : low) = middle;
            }
            m_watchAtTrigger = watch;
            return Crossing{.fraction = high, .isTrigger = true};
        }
        watch.see(conditions);
        low = fraction;
    }
    return std::nullopt;
}

bool Integrator::takeValuesAfter(int event)
{
    const std::string line = std::to_string(m_model.events[event].line);
    m_state = m_rates.stateAfter(event, m_state);
    for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
        if (!std::isfinite(m_state[i])) {
            return fail(Outcome::Status::Failed, "the event on line " + line + " leaves " +
                                                     m_model.variables[i].name +
                                                     " undefined at t = " + numberText(m_time));
        }
        if (m_state[i] < 0 && m_model.variables[i].isNonnegative) {
            m_state[i] = 0;
            noteOnce(i, m_time,
                     "the event on line " + line +
                         " would make {names} negative at t = {time}, and leaves zero instead");
        } else if (m_state[i] < 0) {
            m_rates.removeFloor(i);
        }
    }
    return true;
}

/// Applies all events that are due, and those that they set off. They read the past just before
/// this moment, at which an earlier jump may return through a delay.
bool Integrator::jump()
{
    if (m_model.events.empty()) {
        return true;
    }
    const double margin = BreakPoints::resolution(std::max(m_time, m_longestDelay)) / 2;
    while (const std::optional<int> event = m_events.take(m_time, conditionsAt(m_time, m_state))) {
        if (const std::optional<int> line = m_events.pileUp()) {
            return fail(Outcome::Status::Failed,
                        "the events on line " + std::to_string(*line) +
                            " pile up at t = " + numberText(m_time, 5) +
                            ": each comes sooner than the last, without end");
        }
        m_rates.readPast(m_time - margin, m_state);
        if (!takeValuesAfter(*event)) {
            return false;
        }
        // Keep the next step short, so that it sees the condition turn false, as when a ball
        // bounces.
        constexpr double shareOfGap = 0.01;
        m_nextLength = std::min(m_nextLength, shareOfGap * m_events.lastGap());
        m_hasJumped = m_isAtBreak = true;
        m_control.cover(m_state);
        m_breakPoints.record({m_time, 0});
    }

    return true;
}

std::optional<Integrator::Crossing> Integrator::crossingOf(int delay, double h)
{
    const auto timeRead = [&](double fraction) {
        const double time = m_time + (fraction * h);
        m_rates.readPast(time, stateAt(time));
        return time - m_rates.delay(delay);
    };
    const auto& passed = m_breakPoints.passed();
    const int behind = m_pointsBehind[delay];
    const double last = timeRead(1);
    Crossing crossing{.delay = delay};
    if (behind < sizeOf(passed) && last > passed[behind].time) {
        crossing.direction = 1;
    } else if (behind > 0 && last < passed[behind - 1].time) {
        crossing.direction = -1;
    } else {
        return std::nullopt;
    }
    // A shorter trial may fall just short of what a longer one has crossed.
    if (m_lastCrossings[delay] == std::pair(m_time, -crossing.direction)) {
        return std::nullopt;
    }
    const double point = passed[crossing.direction > 0 ? behind : behind - 1].time;
    const double first = timeRead(0);
    if ((first - point) * crossing.direction < 0) {
        crossing.fraction =
            bracketedRoot([&](double fraction) { return timeRead(fraction) - point; }, 0, 1,
                          first - point, last - point);
    }
    return crossing;
}

double Integrator::crossingSlack(const Trial& trial) const
{
    return std::max(m_options.tolerance * trial.wanted,
                    shortestStepsPerResolution * trial.shortest);
}

bool Integrator::startsOnCrossing(const Trial& trial) const
{
    if (!trial.crossing || trial.crossing->fraction * trial.length > crossingSlack(trial)) {
        return false;
    }
    // An unstable trial crosses zero at once, however large the population is. So the present rate
    // must also be able to take it to zero within twice the slack.
    const int variable = trial.crossing->variable;
    return !(variable >= 0 && trial.error > 1 &&
             m_state[variable] > -2 * crossingSlack(trial) * m_startRates[variable]);
}

bool Integrator::passesCrossing(const Trial& trial) const
{
    return trial.crossing && (1 - trial.crossing->fraction) * trial.length > crossingSlack(trial);
}

/// Only a declared population is held at zero against its equation. Any other variable that the
/// last trial held goes below, and its root is then undefined.
bool Integrator::releaseUndeclared()
{
    for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
        if (m_isHeld[i] != 0 && !m_model.variables[i].isNonnegative) {
            m_rates.removeFloor(i);
            return true;
        }
    }
    return false;
}

/// Whether a variable under a root, such as √x, is so near zero that it can be taken for zero. Its
/// equation is too stiff there for any step.
bool Integrator::isAbsorbed(int variable, double time, const Vector& state)
{
    if (!m_rates.isUnderSteepRoot(variable) || !m_rates.hasFloor(variable)) {
        return false;
    }
    // A value below this share of the error allowed in a step can be set to zero at no cost.
    constexpr double negligibleShare = 1e-3;
    const double trace =
        std::max(negligibleShare * m_options.tolerance * m_control.caps()[variable], smallestTrace);
    if (state[variable] > trace) {
        return false;
    }
    Vector rates(state.size());
    const auto rateAt = [&](double value) {
        Vector moved = state;
        moved[variable] = value;
        m_rates(time, moved, rates);
        return rates[variable];
    };
    // At a hundredth of the size, a linear loss is a hundredth as large, and a root's is far more.
    // With the factor 0.7, powers below 0.92 count as roots.
    constexpr double shrinking = 100;
    constexpr double proportional = 0.7 * shrinking;
    const double atTrace = rateAt(trace);
    const double inflow = rateAt(0);
    return atTrace < 0 && proportional * (inflow - rateAt(trace / shrinking)) > inflow - atTrace;
}

void Integrator::undergo(const Crossing& crossing)
{
    m_isAtBreak = true;
    if (crossing.isTrigger) {
        // Move to the exact point where the condition holds, which is within the slack of the
        // present.
        m_state = stateAlong(crossing.fraction);
        m_lastTrigger = stepStart() + (crossing.fraction * m_trajectory.length(lastStep()));
        m_events = m_watchAtTrigger.value_or(m_events);
        return;
    }
    if (crossing.variable >= 0) {
        m_state[crossing.variable] = 0;
        m_breakPoints.record({m_time, 1});
        return;
    }
    int& behind = m_pointsBehind[crossing.delay];
    const int order = m_breakPoints.passed()[crossing.direction > 0 ? behind : behind - 1].order;
    behind += crossing.direction;
    m_lastCrossings[crossing.delay] = {m_time, crossing.direction};
    m_breakPoints.record(
        {m_time, m_model.delays[crossing.delay].isNeutral ? std::max(order, 1) : order + 1});
}

} // namespace lucilia
