#include "core/simulation/extrema.h"

#include "core/numerics/univariate.h"

namespace lucilia {

void ExtremumFinder::addStep(double start, double length, const Quartic& piece)
{
    // Half steps, so that a maximum and a minimum in one step do not hide each other.
    for (const double from : {0.0, 0.5}) {
        const double to = from + 0.5;
        if (const double before = piece.slope(from), after = piece.slope(to);
            (before < 0) != (after < 0)) {
            const double turn =
                bracketedRoot([&](double s) { return piece.slope(s); }, from, to, before, after);
            add({start + (turn * length), piece(turn)});
        }
    }
    add({start + length, piece(1)});
}

void ExtremumFinder::add(Extremum point)
{
    const double rise = point.value - m_furthest.value;
    if (!m_hasStarted || rise * m_direction > 0) {
        m_hasStarted = true;
        m_furthest = point;
    } else if (std::abs(rise) > m_relativeNoise * std::abs(m_furthest.value)) {
        if (m_direction != 0) {
            (m_direction > 0 ? m_maxima : m_minima).push_back(m_furthest);
        }
        m_direction = rise > 0 ? 1 : -1;
        m_furthest = point;
    }
}

} // namespace lucilia
