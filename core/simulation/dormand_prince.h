#pragma once

#include "core/simulation/trajectory.h"

namespace lucilia {

/// One step of the explicit 5(4) pair of Dormand and Prince (1980), with Shampine's dense output
/// of order 4, which is what a delay equation needs to keep order 5.
class DormandPrince {
public:
    explicit DormandPrince(int dimension) : m_end(dimension) { m_rates.fill(Vector(dimension)); }

    /// The rates at the start: the caller's to set, or to carry over with `carryOver`.
    Vector& startRates() { return m_rates.front(); }
    const Vector& startRates() const { return m_rates.front(); }
    const Vector& endRates() const { return m_rates.back(); }
    const Vector& end() const { return m_end; }
    void carryOver() { std::swap(m_rates.front(), m_rates.back()); }

    /// `f(fraction of the step, state, rates)` evaluates the right-hand side.
    template <typename Function> void step(const Vector& start, double h, const Function& f)
    {
        for (std::size_t stage = 1; stage < stages; ++stage) {
            for (std::size_t i = 0; i < start.size(); ++i) {
                m_end[i] = start[i] + (h * combine(weights[stage], stage, i));
            }
            f(nodes[stage], m_end, m_rates[stage]);
        }
    }

    /// The estimate of the local error in variable `i`.
    double error(std::size_t i, double h) const { return h * combine(errorWeights, stages, i); }

    Quartic denseOutput(std::size_t i, double start, double h) const
    {
        const double rise = m_end[i] - start;
        const double first = h * m_rates.front()[i];
        const double last = h * m_rates.back()[i];
        const double bump = h * combine(denseWeights, stages, i);
        return {{start, first, (3 * rise) - (2 * first) - last + bump,
                 first + last - (2 * rise) - (2 * bump), bump}};
    }

private:
    static constexpr std::size_t stages = 7;
    using Row = std::array<double, stages>;

    static constexpr Row nodes = {0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1};
    static constexpr std::array<Row, stages> weights = {
        {{},
         {1. / 5},
         {3. / 40, 9. / 40},
         {44. / 45, -56. / 15, 32. / 9},
         {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
         {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
         {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}}};
    static constexpr Row errorWeights = {71. / 57600,      0,         -71. / 16695, 71. / 1920,
                                         -17253. / 339200, 22. / 525, -1. / 40};
    static constexpr Row denseWeights = {-12715105075. / 11282082432,  0,
                                         87487479700. / 32700410799,   -10690763975. / 1880347072,
                                         701980252875. / 199316789632, -1453857185. / 822651844,
                                         69997945. / 29380423};

    double combine(const Row& row, std::size_t count, std::size_t i) const
    {
        double sum = 0;
        for (std::size_t stage = 0; stage < count; ++stage) {
            sum += row[stage] * m_rates[stage][i];
        }
        return sum;
    }

    std::array<Vector, stages> m_rates;
    Vector m_end;
};

} // namespace lucilia
