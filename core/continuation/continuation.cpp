#include "core/continuation/continuation.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/optimisation/newton.h"

namespace lucilia {

std::optional<CurvePoint> ImplicitCurve::correct(const Vector& guess, const Vector& normal)
{
    // A point that misses its equations, which are of order one, by more is not on the curve.
    constexpr double greatestResidual = 1e-6;
    // This bounds the work where the residual will not fall.
    constexpr int mostRestarts = 4;
    Vector direction;
    double residual = 0;
    const auto stepAt = [&](const Vector& y) -> std::optional<Vector> {
        std::optional<Linearised> solution = solveAt(y, normal);
        if (!solution) {
            return std::nullopt;
        }
        direction = std::move(solution->direction);
        residual = solution->residual;
        return std::move(solution->step);
    };
    std::optional<Vector> point = newton(stepAt, guess);
    // Next to a parameter's zero, a step that looks like rounding may be all of its value.
    for (int restart = 0; point && residual > greatestResidual; ++restart) {
        point = restart < mostRestarts ? newton(stepAt, *point) : std::nullopt;
    }
    const double length = norm(direction);
    if (!point || !std::isnormal(length)) {
        return std::nullopt;
    }
    return CurvePoint{std::move(*point), scaled(direction, 1 / length)};
}

Vector interpolate(const CurvePoint& a, const CurvePoint& b, double fraction)
{
    const double length = distance(a.at, b.at);
    const Vector along = scaled(plus(b.at, -1, a.at), 1 / length);
    Vector bulge = plus(scaled(a.tangent, 1 - fraction), -fraction, b.tangent);
    bulge = plus(bulge, -dot(bulge, along), along);
    return plus(plus(a.at, fraction * length, along), length * fraction * (1 - fraction), bulge);
}

std::optional<CurvePoint> ImplicitCurve::between(const CurvePoint& a, const CurvePoint& b,
                                                 double fraction)
{
    return correct(interpolate(a, b, fraction),
                   scaled(plus(b.at, -1, a.at), 1 / distance(a.at, b.at)));
}

std::optional<ImplicitCurve::Linearised> JacobianCurve::solveAt(const Vector& y,
                                                                const Vector& normal)
{
    Vector residual;
    if (!evaluate(y, residual, m_bordered) || !allFinite(residual) || !m_bordered.isFinite()) {
        return std::nullopt;
    }
    const int rows = m_bordered.rows++;
    Matrix sides(rows + 1, 2);
    // Unless the system is overdetermined, its rows may be scaled freely, which helps the pivoting.
    Vector weights(rows);
    for (const SparseEntry& entry : m_bordered.entries) {
        weights[entry.i] = std::max(weights[entry.i], std::abs(entry.amount));
    }
    for (int row = 0; row < rows; ++row) {
        weights[row] = rows < sizeOf(y) && weights[row] > 0 ? 1 / weights[row] : 1;
        sides(row, 0) = -weights[row] * residual[row];
    }
    std::ranges::for_each(m_bordered.entries, [&](SparseEntry& e) { e.amount *= weights[e.i]; });
    for (int column = 0; column < sizeOf(y); ++column) {
        m_bordered.entries.push_back({rows, column, normal[column]});
    }
    sides(rows, 1) = 1;
    const Matrix solution = solve(m_bordered, sides, m_solver);
    Linearised result{solution.column(0), solution.column(1), maxNorm(residual)};
    // A singular or overdetermined system may have been solved only in the least-squares sense.
    // That matters once `newton` could take the step for rounding.
    // Consistent equations of order one leave a far smaller misfit than this after such a step.
    constexpr double greatestMisfit = 1e-4;
    if (maxNorm(result.step) < doubleRootAccuracy) {
        for (const auto [row, column, amount] : m_bordered.entries) {
            sides(row, 0) -= amount * solution(column, 0);
            sides(row, 1) -= amount * solution(column, 1);
        }
        if (maxNorm(sides.entries()) > greatestMisfit) {
            return std::nullopt;
        }
    }
    return result;
}

Continuation::Continuation(ImplicitCurve& curve, const ContinuationOptions& options)
    : m_curve(curve)
    , m_options(options)
{
    restart();
}

void Continuation::restart()
{
    // The first step is shorter than the longest, since no curvature is known yet.
    constexpr double firstStepDivisor = 4;
    m_length = m_options.longestParameterStep / firstStepDivisor;
}

bool Continuation::isNearEdge(const CurvePoint& point) const
{
    return distanceFromEdge(parametersOf(point.at)) < edgeZone;
}

double Continuation::parameterSpeed(const CurvePoint& point) const
{
    return maxNorm(parametersOf(point.tangent));
}

bool Continuation::stalls(const CurvePoint& point, double usualSpeed, double share) const
{
    const double size = maxNorm(parametersOf(point.at));
    return parameterSpeed(point) <=
           std::max(share * std::min(usualSpeed, size + samePoint), fewRoundings);
}

bool Continuation::leavesParameters(const CurvePoint& point) const
{
    // A curve may run along the edge, and point outwards only by its error.
    for (int i = 0; i < m_options.parameterCount; ++i) {
        const double value = parametersOf(point.at)[i];
        const double speed = parametersOf(point.tangent)[i] / parameterSpeed(point);
        if ((value <= 0 && speed < -solutionError) || (value >= 1 && speed > solutionError)) {
            return true;
        }
    }
    return false;
}

std::optional<CurvePoint> Continuation::tryStep(const CurvePoint& from, double length)
{
    Vector guess = plus(from.at, length, from.tangent);
    std::optional<CurvePoint> point;
    for (int attempt = 0; attempt < 2; ++attempt) {
        // A step that would leave the parameters' box lands on its edge instead.
        int edge = -1;
        double share = 1;
        for (int i = m_options.firstParameter;
             i < m_options.firstParameter + m_options.parameterCount; ++i) {
            const double limit = std::clamp(guess[i], 0.0, 1.0);
            const double reach = (limit - from.at[i]) / (guess[i] - from.at[i]);
            if (limit != guess[i] && limit != from.at[i] && reach <= share) {
                share = reach;
                edge = i;
            }
        }
        if (edge >= 0) {
            const double limit = std::clamp(guess[edge], 0.0, 1.0);
            guess = plus(from.at, share, plus(guess, -1, from.at));
            guess[edge] = limit;
            point =
                m_curve.correct(guess, scaled(unitVector(sizeOf(guess), edge), limit > 0 ? 1 : -1));
            // Where the equations are singular on the edge, the corrector slides off it.
            if (!point || std::abs(point->at[edge] - limit) >
                              solutionError * std::abs(from.at[edge] - limit) + roundingNoise) {
                return std::nullopt;
            }
            point->at[edge] = limit;
            return point;
        }
        if (point) {
            break;
        }
        point = m_curve.correct(guess, from.tangent);
        if (!point) {
            break;
        }
        guess = point->at;
    }
    return point;
}

/// An arc of length h that turns by θ lies hθ/8 from its chord. As θ grows like h, the step is
/// too long by the factor max(θ / greatestTurn, √(hθ / (8 sag))).
std::optional<CurvePoint> Continuation::next(const CurvePoint& from, double longest)
{
    // If the tangent turns by more radians than this, the step may have changed curves.
    constexpr double greatestTurn = 0.25;
    // The next step aims below the limit, so that few are rejected, and changes by a bounded
    // factor, as the curvature is known only behind it.
    constexpr double safety = 0.8;
    constexpr double leastFactor = 0.25;
    constexpr double greatestFactor = 2;
    // A failed step gives no estimate. A third of it has a ninth of the predictor's error.
    constexpr double failureDivisor = 3;
    // The direction of a chord of fewer shortest steps is blurred by the error of its ends.
    constexpr double shortestChord = 10;
    if (leavesParameters(from)) {
        return std::nullopt;
    }
    m_length = std::min({m_length, longest, m_options.longestStep,
                         m_options.longestParameterStep / parameterSpeed(from)});
    while (m_length > m_options.shortestStep) {
        std::optional<CurvePoint> point = tryStep(from, m_length);
        const double length = point ? distance(point->at, from.at) : 0;
        if (length == 0 || !m_curve.permitsStep(from.at, point->at)) {
            m_length /= failureDivisor;
            continue;
        }
        // The chord's own direction reveals a jump between parallel curves.
        const Vector chord = scaled(plus(point->at, -1, from.at), 1 / length);
        const double turn = length < shortestChord * m_options.shortestStep
                                ? distance(point->tangent, from.tangent)
                                : distance(chord, from.tangent) + distance(chord, point->tangent);
        const double excess =
            std::max(turn / greatestTurn, std::sqrt(length * turn / (8 * m_options.sag)));
        const double tried = std::min(m_length, length);
        m_length = tried * std::clamp(safety / excess, leastFactor, greatestFactor);
        if (excess <= 1) {
            return point;
        }
    }
    restart();
    return std::nullopt;
}

} // namespace lucilia
