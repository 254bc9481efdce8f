#include "core/numerics/continuation.h"

#include "core/numerics/linear_algebra.h"
#include "core/numerics/newton.h"

namespace lucilia {
namespace {

/// In radians. With more than this between two tangents, a step may have changed curves.
constexpr double greatestTurn = 0.25;
/// A point that misses its equations by more than this is not on the curve.
constexpr double greatestResidual = 1e-6;
constexpr int mostRestarts = 4;

} // namespace

std::optional<CurvePoint> ImplicitCurve::correct(const Vector& guess, const Vector& normal)
{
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

std::optional<ImplicitCurve::Linearised> DenseCurve::solveAt(const Vector& y, const Vector& normal)
{
    Vector residual;
    Matrix jacobian;
    if (!evaluate(y, residual, jacobian) || !allFinite(residual) ||
        !allFinite(jacobian.entries())) {
        return std::nullopt;
    }
    const int rows = sizeOf(residual);
    Matrix bordered(rows + 1, sizeOf(y));
    Matrix sides(rows + 1, 2);
    for (int row = 0; row < rows; ++row) {
        // Equations that are needed all may be scaled freely, which helps the pivoting.
        double size = 0;
        for (int column = 0; column < sizeOf(y); ++column) {
            size = std::max(size, std::abs(jacobian(row, column)));
        }
        const double weight = rows < sizeOf(y) && size > 0 ? 1 / size : 1;
        for (int column = 0; column < sizeOf(y); ++column) {
            bordered(row, column) = weight * jacobian(row, column);
        }
        sides(row, 0) = -weight * residual[row];
    }
    for (int column = 0; column < sizeOf(y); ++column) {
        bordered(rows, column) = normal[column];
    }
    sides(rows, 1) = 1;
    const Matrix solution = solve(bordered, sides);
    Linearised result{solution.column(0), solution.column(1), maxNorm(residual)};
    // A singular or overdetermined system may have been solved only in the least-squares sense.
    for (int row = 0; row <= rows && maxNorm(result.step) < 1e-7; ++row) {
        for (int side = 0; side < 2; ++side) {
            double misfit = -sides(row, side);
            for (int column = 0; column < sizeOf(y); ++column) {
                misfit += bordered(row, column) * solution(column, side);
            }
            if (std::abs(misfit) > 1e-4) {
                return std::nullopt;
            }
        }
    }
    return result;
}

Continuation::Continuation(ImplicitCurve& curve, const ContinuationOptions& options)
    : m_curve(curve)
    , m_options(options)
    , m_length(options.longestParameterStep / 4)
{
}

double Continuation::parameterSpeed(const CurvePoint& point) const
{
    return maxNorm(
        std::span(point.tangent).subspan(m_options.firstParameter, m_options.parameterCount));
}

bool Continuation::stalls(const CurvePoint& point, double usualSpeed, double share) const
{
    const double size =
        maxNorm(std::span(point.at).subspan(m_options.firstParameter, m_options.parameterCount));
    return parameterSpeed(point) <= std::max(share * std::min(usualSpeed, size + 1e-6), 1e-15);
}

bool Continuation::leavesParameters(const CurvePoint& point) const
{
    for (int i = 0; i < m_options.parameterCount; ++i) {
        const double value = point.at[m_options.firstParameter + i];
        const double speed = point.tangent[m_options.firstParameter + i] / parameterSpeed(point);
        if ((value <= 0 && speed < -1e-9) || (value >= 1 && speed > 1e-9)) {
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
                              1e-9 * std::abs(from.at[edge] - limit) + 1e-14) {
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

std::optional<CurvePoint> Continuation::next(const CurvePoint& from, double longest)
{
    if (leavesParameters(from)) {
        return std::nullopt;
    }
    m_length = std::min({m_length, longest, m_options.longestStep,
                         m_options.longestParameterStep / parameterSpeed(from)});
    while (m_length > m_options.shortestStep) {
        std::optional<CurvePoint> point = tryStep(from, m_length);
        const double length = point ? distance(point->at, from.at) : 0;
        if (length == 0 || !m_curve.permitsStep(from.at, point->at)) {
            m_length /= 3;
            continue;
        }
        // The chord's own direction reveals a jump between parallel curves.
        const Vector chord = scaled(plus(point->at, -1, from.at), 1 / length);
        const double turn = length < 10 * m_options.shortestStep
                                ? distance(point->tangent, from.tangent)
                                : distance(chord, from.tangent) + distance(chord, point->tangent);
        const double excess =
            std::max(turn / greatestTurn, std::sqrt(length * turn / (8 * m_options.sag)));
        const double tried = std::min(m_length, length);
        m_length = tried * std::clamp(0.8 / excess, 0.25, 2.0);
        if (excess <= 1) {
            return point;
        }
    }
    return std::nullopt;
}

} // namespace lucilia
