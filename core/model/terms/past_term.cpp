#include "core/model/terms/past_term.h"

namespace lucilia {

std::optional<double> Kernel::pointDelay() const
{
    return isNeutral() || m_density ? std::nullopt : std::optional(m_tau);
}

double Kernel::bound(double omega) const
{
    return m_density ? m_density->bound(m_shift, omega) : isNeutral() ? std::abs(m_shift) : 1;
}

double Kernel::leftmost() const
{
    // The tail has 1e-14 of the mass, and this much growth leaves eight digits.
    constexpr double eFolds = 14;
    return m_isEndless ? (-eFolds / m_density->ends[1]) - m_shift : -INFINITY;
}

double Kernel::shift(double sigma)
{
    m_shift += sigma;
    return m_density ? 1 : std::exp(-sigma * m_tau);
}

} // namespace lucilia
