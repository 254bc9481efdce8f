#include "core/equilibria/search/deflation.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/optimisation/newton.h"
#include "core/numerics/precision.h"

namespace lucilia {
namespace {

constexpr double eFold = EquilibriumCurve::perEFold;

/// The balance of gains and losses on a face, in the unknowns y = `eFold` log(x/start).
struct BalanceEquations {
    Vector stateOf(const Vector& y) const
    {
        Vector state = start;
        for (int k = 0; const int i : free) {
            state[i] *= std::exp(y[k++] / eFold);
        }
        return state;
    }

    Vector stateChange(const Vector& y, const Vector& direction) const
    {
        Vector change = stateOf(y);
        for (int k = 0; const int i : free) {
            change[i] *= direction[k++] / eFold;
        }
        return change;
    }

    bool evaluate(const Vector& y, Vector& residual, SparseMatrix& jacobian) const
    {
        const bool isFinite = balance.evaluate(free, stateOf(y), at, residual, jacobian);
        residual = scaled(std::move(residual), eFold);
        return isFinite;
    }

    GainLossBalance& balance;
    const std::vector<int>& free;
    const Parameters& at;
    const Vector& start;
};

} // namespace

DeflatedNewton::DeflatedNewton(SteadyProblem& problem, const Face& face, const Parameters& at)
    : m_problem(problem)
    , m_face(face)
    , m_at(at)
{
}

void DeflatedNewton::deflate(const std::vector<SteadyState>& known)
{
    m_known.clear();
    for (const SteadyState& each : known) {
        // A state that lacks a logarithmic variable does not solve that variable's equation per
        // capita.
        const auto isLacking = [&](int i) {
            return each.state[i] == 0 && m_face.roles[i] == Face::Role::Logarithmic;
        };
        if (each.isIsolated && m_face.holds(each.state) &&
            std::ranges::none_of(m_face.free, isLacking)) {
            m_known.push_back(each.state);
        }
    }
}

double DeflatedNewton::deflationSlope(const Vector& state, const Vector& change, int power) const
{
    // The distance d is 1 where a variable differs by this share of its value, to which one that
    // may be zero adds its natural size. A wider pole would also hide the neighbouring equilibria.
    constexpr double radius = 0.6;
    const Vector& sizes = m_problem.equations.sizes();
    double slope = 0;
    for (const Vector& known : m_known) {
        double square = 0;
        double product = 0;
        for (const int i : m_face.free) {
            const double unit = radius * (std::abs(known[i]) +
                                          (m_face.roles[i] == Face::Role::Plain ? sizes[i] : 0));
            const double offset = (state[i] - known[i]) / unit;
            square += offset * offset;
            product += offset * change[i] / unit;
        }
        slope -= power * product / (square * (1 + std::pow(square, power / 2.0)));
    }
    return slope;
}

template <typename Equations>
std::optional<Vector> DeflatedNewton::iterate(Equations& equations, const Vector& y, int power)
{
    // Where a rate saturates, a full step would overshoot by many decades. The steps suffice for a
    // triple root, which gains a digit in six, but a start that makes no headway is soon given up.
    constexpr NewtonOptions limits{.mostSteps = 80, .longestStep = 4.5 * eFold, .mostSetbacks = 6};
    const auto stepAt = [&](const Vector& here) -> std::optional<Vector> {
        if (!equations.evaluate(here, m_residual, m_jacobian)) {
            return std::nullopt;
        }
        Matrix side(sizeOf(m_residual), 1);
        std::ranges::transform(m_residual, side.entries().begin(), std::negate());
        Vector step = solve(m_jacobian, side, m_solver).column(0);
        const double slope =
            power > 0 && !m_known.empty()
                ? deflationSlope(equations.stateOf(here), equations.stateChange(here, step), power)
                : 0;
        return scaled(std::move(step), 1 / (1 - slope));
    };
    // Where the equations contradict each other, the steps end at a compromise that is no solution.
    std::optional<Vector> end = newton(stepAt, y, limits);
    return end && equations.evaluate(*end, m_residual, m_jacobian) &&
                   maxNorm(m_residual) <= convergedStep
               ? end
               : std::nullopt;
}

std::optional<Vector> DeflatedNewton::solveBalance(const Vector& start)
{
    const BalanceEquations equations{m_problem.balance, m_face.free, m_at, start};
    const std::optional<Vector> y = iterate(equations, Vector(m_face.free.size()), 2);
    return y ? std::optional(equations.stateOf(*y)) : std::nullopt;
}

std::optional<Vector> DeflatedNewton::solveRates(const Vector& start)
{
    EquilibriumCurve curve(m_problem, m_face, ParameterSlice::point(m_at), start);
    const std::optional<Vector> y = iterate(curve, curve.unknownsOf(start, {}).value(), 1);
    return y ? std::optional(curve.stateOf(*y)) : std::nullopt;
}

std::optional<Vector> DeflatedNewton::polish(EquilibriumCurve& curve, const Vector& y)
{
    return iterate(curve, y, 0);
}

std::vector<Vector> DeflatedNewton::nullVectors()
{
    return m_face.free.empty() ? std::vector<Vector>()
                               : nullSpace(m_jacobian, solutionError, m_solver);
}

} // namespace lucilia
