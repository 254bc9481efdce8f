#pragma once

#include "core/integration/history/trajectory.h"
#include "core/integration/steppers/step_scheme.h"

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

/// The explicit step of a single run.
class DormandPrince : public Tableau {
public:
    explicit DormandPrince(int dimension) { m_rates.fill(Vector(dimension)); }

    /// `f(fraction of the step, state, rates)` evaluates the right-hand side.
    template <typename Function>
    void step(const Vector& start, const Vector& startRates, double h, const Function& f,
              Step& result)
    {
        std::ranges::copy(startRates, m_rates[0].begin());
        for (std::size_t stage = 1; stage < stages; ++stage) {
            for (std::size_t i = 0; i < start.size(); ++i) {
                result.end[i] = scalar::stageState(stage, start[i], h, ratesOf(i));
            }
            f(nodes[stage], result.end, m_rates[stage]);
        }
        for (std::size_t i = 0; i < start.size(); ++i) {
            result.endRates[i] = m_rates.back()[i];
            result.errors[i] = scalar::localError(h, ratesOf(i));
            result.pieces[i] = {scalar::denseOutput(start[i], result.end[i], h, ratesOf(i))};
        }
    }

    /// The last step's length times the fastest rate in the equations, from its last two stages,
    /// which share a time (Hairer and Wanner 1996). The method is unstable beyond 3.3.
    double stiffness(const Vector& sizes) const
    {
        double rates = 0;
        double states = 0;
        for (std::size_t i = 0; i < m_rates[0].size(); ++i) {
            // Disturbances are in natural sizes already.
            const double size = i < sizes.size() ? sizes[i] : 1;
            rates = std::max(rates, std::abs(m_rates[6][i] - m_rates[5][i]) / size);
            states = std::max(states, std::abs(scalar::weightedSum(weights[6], 6, ratesOf(i)) -
                                               scalar::weightedSum(weights[5], 5, ratesOf(i))) /
                                          size);
        }
        return states > 0 ? rates / states : 0;
    }

private:
    /// The rates of one variable, by stage.
    struct StageRates {
        const std::array<Vector, stages>& all;
        std::size_t variable;

        double operator()(std::size_t stage) const { return all[stage][variable]; }
    };

    StageRates ratesOf(std::size_t variable) const { return {m_rates, variable}; }

    std::array<Vector, stages> m_rates;
};

} // namespace lucilia
