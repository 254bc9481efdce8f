#include "core/integration/steppers/step_control.h"

#include "core/numerics/precision.h"

namespace lucilia {

StepControl::StepControl(double tolerance, double duration, int dimension, const Vector& sizes)
    : m_tolerance(tolerance)
    , m_sizes(sizes)
    , m_ownVariables(sizeOf(sizes))
    , m_shortStep(shareForLeavingZero * duration)
    , m_peakSensitivities(m_ownVariables)
    , m_ranges(m_ownVariables, Range::none())
    , m_caps(m_ownVariables)
    , m_allowed(dimension)
    , m_hasFaded(m_ownVariables)
{
}

double StepControl::leastShare(double tolerance)
{
    // At a loose tolerance, variation beyond the seventh digit is not followed.
    constexpr double finestVariation = 1e-7;
    return std::clamp(fullAccuracy / tolerance, finestVariation, 1.0);
}

void StepControl::cover(const Vector& state)
{
    for (int i = 0; i < m_ownVariables; ++i) {
        m_ranges[i].cover({state[i], state[i]});
        m_caps[i] = std::max(rangesPerScale * m_ranges[i].width(),
                             leastShare(m_tolerance) * std::abs(state[i]));
    }
}

void StepControl::resume(const std::vector<Range>& covered, const std::vector<char>& faded,
                         const Vector& state)
{
    std::ranges::copy(covered, m_ranges.begin());
    std::ranges::copy(faded, m_hasFaded.begin());
    cover(state);
}

void StepControl::setNoise(RateNoise noise)
{
    m_noise = std::move(noise);
    for (int i = 0; i < m_ownVariables; ++i) {
        m_peakSensitivities[i] = std::max(m_peakSensitivities[i], m_noise.sensitivities[i]);
    }
}

bool StepControl::isNoise(int variable, double rate) const
{
    // Allow this many tolerances, since the errors of many steps add up.
    constexpr double tolerances = 1e3;
    return std::abs(rate) <=
           (tolerances * m_tolerance * m_peakSensitivities[variable]) + m_noise.roundings[variable];
}

bool StepControl::isRoundingCoarser(int variable, double rate) const
{
    // The bound on rounding is some tens of times the actual error, and a few digits always cancel.
    constexpr double pessimism = 100;
    constexpr double usualLoss = 1e-9;
    const double share = std::max(pessimism * m_tolerance, usualLoss);
    return m_peakSensitivities[variable] > 0 &&
           m_noise.roundings[variable] > share * (m_peakSensitivities[variable] + std::abs(rate));
}

void StepControl::measure(const Vector& start, const Vector& end, double h)
{
    const double least = leastShare(m_tolerance);

    for (int i = 0; i < m_ownVariables; ++i) {
        double size = scalar::errorScale(
            std::max(std::abs(start[i]), std::abs(end[i])),
            std::max(m_caps[i], rangesPerScale * std::abs(end[i] - start[i])), least);
        if (start[i] == 0 && m_hasFaded[i] == 0 && (h <= m_shortStep || end[i] == 0)) {
            size = std::max(size, shareOfNaturalSize * m_sizes[i]);
        }
        m_allowed[i] = (m_tolerance * size) +
                       (h * ((shareOfSensitivity * m_tolerance * m_noise.sensitivities[i]) +
                             m_noise.roundings[i]));
    }
    if (m_ownVariables < sizeOf(start)) {
        const double size =
            std::max({maxNorm(std::span(start).subspan(m_ownVariables)),
                      maxNorm(std::span(end).subspan(m_ownVariables)), smallestValue});
        std::fill(m_allowed.begin() + m_ownVariables, m_allowed.end(), disturbanceTolerance * size);
    }
}

} // namespace lucilia
