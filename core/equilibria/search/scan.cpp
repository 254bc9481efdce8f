#include "core/equilibria/search/scan.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/precision.h"
#include "core/numerics/quadrature/univariate.h"

#include <algorithm>

namespace lucilia {
namespace {

/// The points of the grid in rising order. There are twelve to an e-fold near the variable's
/// natural size, and they thin out towards 1e±19 times that size:
///   xᵢ = scale × exp(stretch × sinh((i + offset) / pointsPerUnit)).
Vector grid(const SteadyProblem& problem, const Parameters& at, int variable, bool withZero)
{
    const Vector& scales = problem.equations.sizes();
    const bool isSigned = !problem.model.variables[variable].isNonnegative;
    // These set the density and the reach, which trade narrow and distant zeros against time.
    constexpr int pointsEachWay = 130;
    constexpr double stretch = 3.2;
    constexpr double pointsPerUnit = 39;
    // This keeps the points off the natural size itself, which is often an equilibrium.
    constexpr double offset = 0.31;
    static const Vector sizes = [] {
        Vector values;
        for (int i = -pointsEachWay; i <= pointsEachWay; ++i) {
            values.push_back(std::exp(stretch * std::sinh((i + offset) / pointsPerUnit)));
        }
        return values;
    }();
    Vector values;
    if (isSigned) {
        values = scaled({sizes.rbegin(), sizes.rend()}, -1);
    } else if (withZero) {
        values = {0};
    }
    values.insert(values.end(), sizes.begin(), sizes.end());
    values = scaled(values, scales[variable]);
    // A narrow feature is most likely at a number that the model names.
    const Model& model = problem.model;
    for (const double value : model.namedNumbers({&model.rates[variable], 1}, at)) {
        if (value > 0 || (value < 0 && isSigned)) {
            values.insert(std::ranges::lower_bound(values, value), value);
        }
    }
    return values;
}

} // namespace

std::vector<Vector> scanForEquilibria(SteadyProblem& problem, const Face& face,
                                      const Parameters& at)
{
    const Vector& scales = problem.equations.sizes();
    const int variable = face.free[0];
    const bool isPerCapita = face.roles[variable] == Face::Role::Logarithmic;
    SteadyEquations& equations = problem.equations;
    Vector state(scales.size());
    const auto rateAt = [&](double x) {
        state[variable] = x;
        equations.evaluate(state, at);
        return equations.rate(variable);
    };
    // The derivative f', or for a rate per capita, x (f/x)' = f' - f/x.
    const auto derivativeAt = [&](double x) {
        const double rate = rateAt(x);
        return equations.jacobian()(variable, variable) - (isPerCapita ? rate / x : 0);
    };
    Vector zeros;
    const auto bracket = [&](double a, double b) {
        if (const double fa = rateAt(a), fb = rateAt(b); (fa < 0) != (fb < 0)) {
            zeros.push_back(bracketedRoot(rateAt, a, b, fa, fb));
        }
    };

    struct Sample {
        double x, rate, derivative;
    };
    std::optional<Sample> last;
    for (const double x : grid(problem, at, variable, !isPerCapita)) {
        const double derivative = derivativeAt(x);
        const Sample here{x, equations.rate(variable), derivative};
        // Where the terms cancel down to their rounding, the sign means nothing.
        if (!std::isfinite(here.rate) ||
            std::abs(here.rate) <= roundingNoise * equations.termSize(variable)) {
            continue;
        }
        if (last && !(isPerCapita && (last->x < 0) != (x < 0))) {
            if ((last->rate < 0) != (here.rate < 0)) {
                bracket(last->x, x);
            } else if (last->derivative * here.derivative < 0 && here.derivative * here.rate > 0) {
                const double extremum =
                    bracketedRoot(derivativeAt, last->x, x, last->derivative, here.derivative);
                // An extremum within rounding of zero is a double root.
                const double depth = std::abs(rateAt(extremum));
                if (depth <= fewRoundings * equations.termSize(variable)) {
                    zeros.push_back(extremum);
                } else {
                    bracket(last->x, extremum);
                    bracket(extremum, x);
                }
            }
        }
        last = here;
    }
    std::ranges::sort(zeros, {}, [](double x) { return std::abs(x); });
    std::vector<Vector> found;
    for (const double x : zeros) {
        Vector candidate(scales.size());
        // A bracket that ends far inside the innermost points of the grid has closed in on zero.
        candidate[variable] = std::abs(x) < traceShare * scales[variable] && rateAt(0) == 0 ? 0 : x;
        const double rate = rateAt(candidate[variable]);
        const double reach = std::abs(derivativeAt(candidate[variable]) * x);
        // A pole or a jump changes the sign too, but leaves a residual. The part with |x f'| allows
        // for the rounding of x where the terms vanish together with the rate.
        if (std::abs(rate) <=
            doubleRootAccuracy * (equations.termSize(variable) + (doubleRootAccuracy * reach))) {
            found.push_back(candidate);
        }
    }
    if (!isPerCapita && rateAt(0) == 0) {
        found.emplace_back(scales.size());
    }
    return found;
}

} // namespace lucilia
