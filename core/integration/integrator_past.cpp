// How far back a run reads, and how much of its past it keeps.

#include "core/integration/integrator.h"

namespace lucilia {

using Status = Outcome::Status;

bool Integrator::checkDelays(double time)
{
    // A delay that only touches zero may be computed a little below it.
    if (const auto fault = m_rates.faultOfDelays(m_options.tolerance * time)) {
        return fail(Status::Failed, *fault);
    }
    for (int index = 0; const Delay& delay : m_model.delays) {
        m_longestDelay = std::max(m_longestDelay, m_rates.delay(index++));
        const auto [first, last] =
            delay.distribution.value_or(DelayDistribution{0, {delay.length, delay.length}}).ends;
        const double age = std::fmax(m_rates.valueOf(first), m_rates.valueOf(last));
        m_furthestAge = std::max(m_furthestAge, age);
        if (time > 0 && (age < time || delay.distribution) &&
            std::max(time - age, 0.0) < m_trajectory.start(0)) {
            return fail(Status::Failed, "the delay in " + delay.text + " leaps" + atTime(time) +
                                            " to a past that so long a run has not kept");
        }
    }
    return true;
}

double Integrator::earliestRead() const
{
    // The future of a variable delay is unknown, so keep this many times its longest value so far.
    constexpr double delaysKept = 8;
    return stepStart() - ((m_hasVariableDelay ? delaysKept : 1) * m_furthestAge);
}

Checkpoint Integrator::checkpoint() const
{
    return {.time = m_time,
            .state = m_state,
            .past = m_trajectory.since(earliestRead(), m_model.dimension()),
            .breakPoints = m_breakPoints,
            .nextLength = m_nextLength,
            .outcome = m_outcome,
            .events = m_events,
            .pointsBehind = m_pointsBehind,
            .hasFaded = m_control.faded()};
}

void Integrator::forgetOldSteps()
{
    // With a variable delay, this many pieces (40 MB) are kept in any case.
    constexpr std::int64_t piecesKept = 1'000'000;
    const std::int64_t pieces =
        static_cast<std::int64_t>(m_trajectory.size()) * m_model.dimension();
    if (!m_hasVariableDelay || pieces > piecesKept) {
        m_rates.stepsForgotten(m_trajectory.forgetBefore(earliestRead()));
    }
    m_progress.reserve(static_cast<double>(
        (pieces * sizeof(Quartic)) + (m_breakPoints.passed().size() * sizeof(BreakPoints::Point))));
}

} // namespace lucilia
