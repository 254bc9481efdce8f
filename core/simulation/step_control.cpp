#include "core/simulation/step_control.h"

#include <limits>

namespace lucilia {

StepControl::StepControl(double tolerance, int dimension, int ownVariables)
    : m_tolerance(tolerance)
    , m_ownVariables(ownVariables)
    , m_termSizes(ownVariables)
    , m_peakTermSizes(ownVariables)
    , m_allowed(dimension)
    , m_hasFaded(ownVariables)
{
}

void StepControl::setTermSizes(Vector sizes)
{
    m_termSizes = std::move(sizes);
    for (int i = 0; i < m_ownVariables; ++i) {
        m_peakTermSizes[i] = std::max(m_peakTermSizes[i], m_termSizes[i]);
    }
}

void StepControl::measure(const Vector& start, const Vector& end, double h)
{
    const double termShare = std::max(1e-3 * m_tolerance, std::numeric_limits<double>::epsilon());

    for (int i = 0; i < m_ownVariables; ++i) {
        double size = std::max({std::abs(start[i]), std::abs(end[i]), smallestValue});
        if (start[i] == 0 && m_hasFaded[i] == 0) {
            const double largest = maxNorm(std::span(start).first(m_ownVariables));
            size = std::max(size, shareOfLargest * (largest > 0 ? largest : 1));
        }
        m_allowed[i] = (m_tolerance * size) + (termShare * h * m_termSizes[i]);
    }
    if (m_ownVariables < sizeOf(start)) {
        const double size =
            std::max({maxNorm(std::span(start).subspan(m_ownVariables)),
                      maxNorm(std::span(end).subspan(m_ownVariables)), smallestValue});
        std::fill(m_allowed.begin() + m_ownVariables, m_allowed.end(), disturbanceTolerance * size);
    }
}

double StepControl::factorAfterAccepting(double error)
{
    error = std::max(error, 1e-10);
    const double factor =
        safety * std::pow(error, -errorPower) * std::pow(m_previousError, memoryPower);
    m_previousError = std::max(error, 1e-4);
    const double ceiling = m_justRejected ? 1 : greatestFactor;
    m_justRejected = false;
    return std::clamp(factor, leastFactor, ceiling);
}

double StepControl::factorAfterRejecting(double error)
{
    m_justRejected = true;
    return std::isfinite(error) ? std::max(leastFactor, safety * std::pow(error, -0.2))
                                : leastFactor;
}

} // namespace lucilia
