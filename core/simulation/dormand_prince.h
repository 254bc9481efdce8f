#pragma once

#include "core/simulation/trajectory.h"

namespace lucilia {

/// What one trial step gives, for each variable.
struct Step {
    explicit Step(int dimension)
        : end(dimension)
        , endRates(dimension)
        , errors(dimension)
        , pieces(dimension)
    {
    }

    Vector end;
    Vector endRates;
    Vector errors; ///< estimates of the local error
    std::vector<Quartic> pieces;
};

/// The explicit 5(4) pair of Dormand and Prince (1980), with Shampine's dense output of order 4,
/// which is what a delay equation needs to keep order 5.
class DormandPrince {
public:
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

    explicit DormandPrince(int dimension) { m_rates.fill(Vector(dimension)); }

    /// `f(fraction of the step, state, rates)` evaluates the right-hand side.
    template <typename Function>
    void step(const Vector& start, const Vector& startRates, double h, const Function& f,
              Step& result)
    {
        std::ranges::copy(startRates, m_rates[0].begin());
        for (std::size_t stage = 1; stage < stages; ++stage) {
            for (std::size_t i = 0; i < start.size(); ++i) {
                result.end[i] = start[i] + (h * combine(weights[stage], stage, i));
            }
            f(nodes[stage], result.end, m_rates[stage]);
        }
        for (std::size_t i = 0; i < start.size(); ++i) {
            result.endRates[i] = m_rates.back()[i];
            result.errors[i] = h * combine(errorWeights, stages, i);
            const double rise = result.end[i] - start[i];
            const double first = h * startRates[i];
            const double last = h * result.endRates[i];
            const double bump = h * combine(denseWeights, stages, i);
            result.pieces[i] = {{start[i], first, (3 * rise) - (2 * first) - last + bump,
                                 first + last - (2 * rise) - (2 * bump), bump}};
        }
    }

    /// The last step's length times the fastest rate in the equations, from its last two stages,
    /// which share a time (Hairer and Wanner, section IV.2). The method is unstable beyond 3.3.
    double stiffness() const
    {
        double rates = 0;
        double states = 0;
        for (std::size_t i = 0; i < m_rates[0].size(); ++i) {
            rates = std::max(rates, std::abs(m_rates[6][i] - m_rates[5][i]));
            states =
                std::max(states, std::abs(combine(weights[6], 6, i) - combine(weights[5], 5, i)));
        }
        return states > 0 ? rates / states : 0;
    }

private:
    double combine(const Row& row, std::size_t count, std::size_t i) const
    {
        double sum = 0;
        for (std::size_t stage = 0; stage < count; ++stage) {
            sum += row[stage] * m_rates[stage][i];
        }
        return sum;
    }

    std::array<Vector, stages> m_rates;
};

} // namespace lucilia
