// How a run begins.

#include "core/base/number_text.h"
#include "core/integration/integrator.h"

namespace lucilia {
namespace {

using Status = Outcome::Status;

} // namespace

bool Integrator::start()
{
    for (int i = 0; i < m_model.dimension(); ++i) {
        const Variable& variable = m_model.variables[i];
        if (!std::isfinite(m_state[i]) || (variable.isNonnegative && m_state[i] < 0)) {
            return fail(Status::BadStart, variable.name + " starts at " + numberText(m_state[i]) +
                                              (m_state[i] < 0 ? ", but is declared nonnegative"
                                                              : ": check its history"));
        }
        if (m_state[i] < 0) {
            m_rates.removeFloor(i);
        }
    }
    perturb();
    closeGaps();
    m_control.cover(m_state);
    m_rates.readPast(0, m_state);
    if (!checkDelays(0)) {
        m_outcome.status = Status::BadStart;
        return false;
    }
    Vector constantDelays;
    Vector neutralDelays;
    for (const Delay& delay : m_model.delays) {
        m_hasVariableDelay = m_hasVariableDelay || delay.isVariable;
        const DelayDistribution distribution =
            delay.distribution.value_or(DelayDistribution{0, {delay.length, Graph::zero}});
        for (const NodeId end : distribution.ends) {
            const double age = delay.isVariable ? 0 : m_rates.valueOf(end);
            // The cut-off of an endless kernel is no edge, and so gives no break points.
            if (age > 0 && age <= m_rates.valueOf(delay.length)) {
                (delay.isNeutral ? neutralDelays : constantDelays).push_back(age);
            }
        }
        if (!delay.isVariable && m_rates.valueOf(delay.length) > 0) {
            m_shortestDelay = std::min(m_shortestDelay, m_rates.valueOf(delay.shortest));
        }
    }
    placeBreakPoints(constantDelays, neutralDelays);
    m_options.longestStep =
        std::min(m_options.longestStep, m_model.longestStep.value_or(m_options.longestStep));
    if (m_model.longestStep && !m_options.isProbe &&
        m_options.until / *m_model.longestStep > static_cast<double>(m_options.stepLimit)) {
        return fail(Status::BadStart, "with the longest step " + numberText(*m_model.longestStep) +
                                          ", the run would need more than " +
                                          std::to_string(m_options.stepLimit) + " steps");
    }
    if (m_dynamics.isForced) {
        // A least number of steps guards against a pulse that no mark predicts.
        constexpr double fewestSteps = 500;
        m_options.longestStep = std::min(m_options.longestStep, m_options.until / fewestSteps);
    }
    for (const Event& event : m_model.events) {
        if (event.kind == Event::Kind::Every && !m_options.isProbe &&
            m_options.until / m_rates.valueOf(event.period) >
                static_cast<double>(m_options.stepLimit)) {
            return fail(Status::BadStart, "the events on line " + std::to_string(event.line) +
                                              " are more than the run has steps for");
        }
    }
    return jump();
}

void Integrator::resume(const Checkpoint& from)
{
    m_time = m_timeAtLastLook = from.time;
    m_nextLength = from.nextLength;
    m_outcome = from.outcome;
    m_outcome.work = 0;
    std::copy_n(from.state.begin(), std::min(from.state.size(), m_state.size()), m_state.begin());
    m_trajectory = from.past.since(from.past.start(0), m_model.dimension());
    m_rates.stepsChanged(false);
    m_events = from.events.value_or(m_events);
    m_pointsBehind = from.pointsBehind.empty() ? m_pointsBehind : from.pointsBehind;
    m_control.resume(from.covered, from.hasFaded, m_state);
    for (int i = 0; i < m_model.dimension(); ++i) {
        if (m_state[i] < 0) {
            m_rates.removeFloor(i);
        }
    }
    m_breakPoints = from.breakPoints;
    m_breakPoints.setForcing(searchForcing());
    // A new disturbance jumps here, and the forcing may switch just here.
    if (const bool jumps = m_state.size() > from.state.size(); jumps || m_dynamics.isForced) {
        m_breakPoints.record({m_time, jumps ? 0 : 1});
    }
}

/// Makes each variable agree with its gaps again. Whichever is nearest to zero is the most
/// accurate, so the others are computed from it.
void Integrator::closeGaps()
{
    const Vector before = m_state;
    Vector nearest(before.size(), INFINITY);
    for (int k = m_dynamics.ownVariables; const auto [i, slope, atZero] : m_dynamics.gaps) {
        const double gap = before[k++];
        if (const double distance = std::abs(gap / valueOf(slope));
            distance < std::min(std::abs(before[i]), nearest[i])) {
            nearest[i] = distance;
            m_state[i] = (gap - valueOf(atZero)) / valueOf(slope);
        }
    }
    for (int k = m_dynamics.ownVariables; const auto [i, slope, atZero] : m_dynamics.gaps) {
        if (!(std::abs(m_state[k] / valueOf(slope)) <= nearest[i]) || std::isinf(nearest[i])) {
            m_state[k] = valueOf(atZero) + (valueOf(slope) * m_state[i]);
        }
        ++k;
    }
}

void Integrator::perturb()
{
    if (m_options.perturbation == Perturbation::None) {
        return;
    }

    // An absent variable gets this share of the perturbation of its natural size, so that it
    // invades from rarity.
    constexpr double shareIfAbsent = 1e-2;
    const double trace =
        m_options.perturbation == Perturbation::All ? shareIfAbsent * perturbationShare : 0;
    for (int i = 0; i < m_dynamics.firstDisturbance; ++i) {
        // The perturbation follows an arbitrary wave, so as to break any symmetry.
        const double wave = std::cos(1.0 + (2.4 * i));
        // A variable that lies on a level leaves it towards zero.
        const int gap = i - m_dynamics.ownVariables;
        const double size =
            gap < 0 ? m_dynamics.sizes[i] : m_rates.valueOf(m_dynamics.gaps[gap].atZero);
        m_state[i] +=
            m_state[i] != 0 ? perturbationShare * wave * m_state[i] : trace * size * (1.5 + wave);
    }
    m_outcome.notes.add(
        {Note::Kind::Intervention,
         m_options.perturbation == Perturbation::All
             ? "the history sits on an unstable equilibrium, so the start was nudged off it"
             : "only the history's exact balance leads to an unstable equilibrium, so the start "
               "was nudged"});
}

} // namespace lucilia
