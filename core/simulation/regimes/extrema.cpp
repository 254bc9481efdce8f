#include "core/simulation/regimes/extrema.h"

#include <iterator>

namespace lucilia {

void ExtremumFinder::addStep(double start, double length, const Quartic& piece)
{
    // Look at each half step, so that a maximum and a minimum in one step do not hide each other.
    for (const double from : {0.0, 0.5}) {
        const double to = from + 0.5;
        if (const double before = piece.derivative(from), after = piece.derivative(to);
            (before < 0) != (after < 0)) {
            // Newton's method starts from the secant. The error in the value is the square of that
            // in time.
            double turn = from + (0.5 * before / (before - after));
            // Each iteration doubles the digits, so the value has eight times as many as the
            // secant.
            constexpr int iterations = 2;
            for (int count = 0; count < iterations; ++count) {
                const double secondDerivative =
                    (2 * piece.c[2]) + (turn * ((6 * piece.c[3]) + (12 * turn * piece.c[4])));
                turn =
                    secondDerivative * before < 0
                        ? std::clamp(turn - (piece.derivative(turn) / secondDerivative), from, to)
                        : turn;
            }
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
    } else if (std::abs(rise) > m_leastTurn + (m_relativeNoise * std::abs(m_furthest.value))) {
        if (m_direction != 0) {
            (m_direction > 0 ? m_maxima : m_minima).push_back(m_furthest);
        }
        m_direction = rise > 0 ? 1 : -1;
        m_furthest = point;
    }
}

std::vector<Extremum> ExtremumFinder::prominentMaxima(double depth) const
{
    std::vector<Extremum> turns;
    std::ranges::merge(m_maxima, m_minima, std::back_inserter(turns), {}, &Extremum::time,
                       &Extremum::time);
    ExtremumFinder coarse(0, depth);
    std::ranges::for_each(turns, [&](Extremum turn) { coarse.add(turn); });
    return coarse.m_maxima;
}

} // namespace lucilia
