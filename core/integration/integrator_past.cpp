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

void Integrator::forgetOldSteps()
{
    // Nobody knows how long a variable delay will get. So many pieces, or 40 MB, are kept anyway,
    // and beyond them so many times the longest that it has been.
    constexpr std::int64_t piecesKept = 1'000'000;
    constexpr double delaysKept = 8;
    const std::int64_t pieces =
        static_cast<std::int64_t>(m_trajectory.size()) * m_model.dimension();
    if (!m_hasVariableDelay || pieces > piecesKept) {
        m_rates.stepsForgotten(m_trajectory.forgetBefore(
            stepStart() - ((m_hasVariableDelay ? delaysKept : 1) * m_furthestAge)));
    }
    m_progress.reserve(static_cast<double>(
        (pieces * sizeof(Quartic)) + (m_breakPoints.passed().size() * sizeof(BreakPoints::Point))));
}

} // namespace lucilia
