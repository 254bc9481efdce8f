#include "core/equilibria/search/index_count.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/precision.h"
#include "core/spectrum/complex_vector.h"

#include <algorithm>
#include <array>

namespace lucilia {
namespace {

/// Each condition of the theorem is tested at this many states, which trades a false alarm against
/// time.
constexpr int samples = 24;
/// The states spread over this many e-folds each way, so that different terms get to dominate.
constexpr double spread = 10;
/// A state this many times the natural sizes lies beyond every size that a model names.
constexpr double far = 1e18;

/// Whether the variables `among` have no direction of growth, and the sign of det(-J) for them.
/// That is -1 to the number of eigenvalues with Re > 0. None where one is too near zero to tell.
std::optional<std::pair<bool, int>> stabilityAndIndexOf(const Matrix& jacobian,
                                                        const std::vector<int>& among)
{
    Matrix part(sizeOf(among), sizeOf(among));
    for (int row = 0; row < part.rows(); ++row) {
        for (int column = 0; column < part.columns(); ++column) {
            part(row, column) = jacobian(among[row], among[column]);
        }
    }
    const ComplexVector values = among.empty() ? ComplexVector() : eigenvalues(part);
    const double greatest = largestModulus(values);
    if (values.size() != among.size() || std::ranges::any_of(values, [&](Complex z) {
            return std::abs(z) <= solutionError * greatest;
        })) {
        return std::nullopt;
    }
    const auto growing = std::ranges::count_if(values, [](Complex z) { return z.real() > 0; });
    return std::pair(growing == 0, growing % 2 == 0 ? 1 : -1);
}

std::optional<int> indexSum(SteadyEquations& equations, const Parameters& at,
                            const std::vector<SteadyState>& found, bool inOrthant)
{
    int sum = 0;
    for (const SteadyState& equilibrium : found) {
        if (inOrthant && std::ranges::min(equilibrium.state) < 0) {
            continue;
        }
        equations.evaluate(equilibrium.state, at);
        const Matrix jacobian = equations.jacobian().dense();
        std::vector<int> present;
        std::vector<int> absent;
        for (int i = 0; i < sizeOf(equilibrium.state); ++i) {
            (inOrthant && equilibrium.state[i] == 0 ? absent : present).push_back(i);
        }
        if (!equilibrium.isIsolated || !allFinite(jacobian.entries())) {
            return std::nullopt;
        }
        const auto invasion = stabilityAndIndexOf(jacobian, absent);
        const auto inside = stabilityAndIndexOf(jacobian, present);
        if (!invasion || !inside) {
            return std::nullopt;
        }
        sum += invasion->first ? inside->second : 0;
    }
    return sum;
}

/// Whether no variable at zero can be made negative by the others.
bool keepsOrthant(SteadyEquations& equations, const Parameters& at, const Vector& scales)
{
    for (int sample = 0; sample < samples * sizeOf(scales); ++sample) {
        Vector state = genericState(scales, sample, spread);
        state[sample % sizeOf(scales)] = 0;
        equations.evaluate(state, at);
        if (!(equations.rate(sample % sizeOf(scales)) >= 0)) {
            return false;
        }
    }
    return true;
}

/// Whether, far out, some population always shrinks. A ray on which all grow may be narrow, so each
/// sample drifts towards it.
bool limitsPopulations(SteadyEquations& equations, const Parameters& at, const Vector& scales)
{
    // A sweep changes a size by up to one e-fold, so the sweeps can cross the spread several times.
    constexpr int sweeps = 60;
    const int n = sizeOf(scales);
    for (int sample = 0; sample < n + samples; ++sample) {
        Vector sizes =
            sample < n ? unitVector(n, sample) : genericState(Vector(n, 1), sample, spread);
        for (int sweep = 0; sweep < (sample < n ? 1 : sweeps); ++sweep) {
            sizes = scaled(sizes, far / maxNorm(sizes));
            Vector state(n);
            std::ranges::transform(sizes, scales, state.begin(), std::multiplies());
            equations.evaluate(state, at);
            bool shrinks = false;
            for (int i = 0; i < n; ++i) {
                shrinks = shrinks || (state[i] > 0 && equations.rate(i) < 0);
                sizes[i] *= equations.termSize(i) > 0
                                ? std::exp(equations.rate(i) / equations.termSize(i))
                                : 1;
            }
            if (!shrinks) {
                return false;
            }
        }
    }
    return true;
}

/// Whether the rates point into a large box on all its sides, as a network's with bounded inputs
/// do.
bool keepsBox(SteadyEquations& equations, const Parameters& at, const Vector& scales)
{
    const int n = sizeOf(scales);
    for (int sample = 0; sample < samples * n; ++sample) {
        const Vector coins = genericState(Vector(n, 1), sample, 1);
        Vector state = scaled(scales, far);
        std::ranges::transform(state, coins, state.begin(),
                               [](double x, double coin) { return coin < 1 ? -x : x; });
        equations.evaluate(state, at);
        for (int i = 0; i < n; ++i) {
            if (!(state[i] * equations.rate(i) < 0)) {
                return false;
            }
        }
    }
    return true;
}

/// Whether the equations have no pole and no edge, whatever the signs of the variables.
bool isDefinedEverywhere(const Model& model)
{
    constexpr std::array partial = {Op::Ratio, Op::Power, Op::Log,   Op::Sqrt,  Op::Tan,
                                    Op::Asin,  Op::Acos,  Op::Acosh, Op::Atanh, Op::Atan2};
    return std::ranges::none_of(model.graph.ancestry(model.rates), [&](NodeId id) {
        const Node& node = model.graph[id];
        const Node& exponent = model.graph[node.b];
        const bool isPolynomial = node.op == Op::Power && exponent.op == Op::Constant &&
                                  exponent.value > 0 &&
                                  exponent.value == std::floor(exponent.value);
        return model.graph.dependsOn(id, OnState) && !isPolynomial &&
               std::ranges::count(partial, node.op) > 0;
    });
}

} // namespace

bool violatesIndexSum(SteadyProblem& problem, const Parameters& at,
                      const std::vector<SteadyState>& found)
{
    SteadyEquations& equations = problem.equations;
    if (equations.hasKinks() || problem.conservation.count() > 0 || !problem.faces.isComplete ||
        sizeOf(found) >= mostEquilibriaPerFace) {
        return false;
    }

    Vector scales = problem.equations.sizes();
    for (const SteadyState& equilibrium : found) {
        std::ranges::transform(scales, equilibrium.state, scales.begin(),
                               [](double scale, double x) { return std::max(scale, std::abs(x)); });
    }
    // The sum is tested first, since it is cheaper than the conditions and usually right.
    if (indexSum(equations, at, found, true).value_or(1) != 1 &&
        keepsOrthant(equations, at, scales) && limitsPopulations(equations, at, scales)) {
        return true;
    }
    return std::ranges::none_of(problem.model.variables, &Variable::isNonnegative) &&
           indexSum(equations, at, found, false).value_or(1) != 1 &&
           isDefinedEverywhere(problem.model) && keepsBox(equations, at, scales);
}

} // namespace lucilia
