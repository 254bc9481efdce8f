#include "core/spectrum/scalar_equation.h"

#include "core/numerics/precision.h"
#include "core/numerics/quadrature/univariate.h"

#include <numbers>

namespace lucilia {
namespace {

using std::numbers::pi;

/// Solves v + sign exp(v) = z in [low, high]. That v is log |w| for the real w with w exp(w) = sign
/// exp(z).
double solveForLogarithm(double z, double sign, double low, double high)
{
    const auto f = [&](double v) { return v + (sign * std::exp(v)) - z; };
    return bracketedRoot(f, low, high, f(low), f(high));
}

/// The w above the real axis with w + log w = z: Lambert's W(exp z), without the exponential,
/// which overflows at long delays (Corless and Jeffrey 2002). By Newton's method, from the series
/// −1 + i√(2δ) + ⅔δ near the branch point, where δ = z + 1 − iπ, and otherwise from z − log z.
Complex wrightOmega(Complex z)
{
    // Im z is a multiple of π. Only π itself leads to the branch point, and this bound tells it
    // from 2π.
    constexpr double firstBranchBelow = 4;
    // The series is the start up to this δ. Both starts are rough there.
    constexpr double seriesRange = 3;
    // A few steps suffice, except beside the branch point, where rounding can exceed the tolerance.
    constexpr int mostSteps = 40;

    const double pastBranchPoint = z.real() + 1;
    Complex w = z.imag() < firstBranchBelow && pastBranchPoint < seriesRange
                    ? Complex(-1 + (2 * pastBranchPoint / 3), std::sqrt(2 * pastBranchPoint))
                    : z - std::log(z);
    for (int count = 0; count < mostSteps && w != -1.0; ++count) {
        const Complex step = (w + std::log(w) - z) * w / (w + 1.0);
        w -= step;
        w.imag(std::abs(w.imag()));
        if (std::norm(step) < convergedStep * convergedStep * std::norm(w + 1.0)) {
            break;
        }
    }
    return w;
}

} // namespace

std::optional<ScalarEquation> ScalarEquation::of(const Characteristic& equation)
{
    if (equation.size() != 1) {
        return std::nullopt;
    }
    ScalarEquation scalar{.tau = equation.longestDelay()};
    for (const Characteristic::Term& term : equation.terms()) {
        const std::optional<double> delay = equation.kernelOf(term).pointDelay();
        if (term.value != 0 && delay != 0.0 && delay != scalar.tau) {
            return std::nullopt;
        }
        (delay == 0.0 ? scalar.a : scalar.b) += term.value;
    }
    return scalar;
}

/// Shifting the line σ to the axis gives a ← a − σ and b ← b exp(−στ). At τ = 0 the only root is
/// a + b, and if |b| ≤ |a| none ever crosses. Otherwise a pair crosses to the right at ±iω,
/// ω = √(b² − a²), each time that ωτ passes θ + 2πk, where cos θ = −a/b and sin θ = −ω/b. So
///   N = [a + b > 0] + 2⌈(ωτ − θ)/2π⌉,   0 < θ < 2π.
double ScalarEquation::countRightOf(double line) const
{
    const double shiftedA = a - line;
    const double shiftedB = b * std::exp(-line * tau);
    const double withoutDelay = shiftedA + shiftedB > 0 ? 1 : 0;
    if (std::abs(shiftedB) <= std::abs(shiftedA)) {
        return withoutDelay;
    }
    const double omega = std::sqrt((shiftedB - shiftedA) * (shiftedB + shiftedA));
    const double theta =
        shiftedB < 0 ? std::atan2(omega, shiftedA) : pi + std::atan2(omega, shiftedA);
    return withoutDelay + (2 * std::ceil(((omega * tau) - theta) / (2 * pi)));
}

ComplexVector ScalarEquation::rootsOnBranch(double k) const
{
    if (!hasDelay()) {
        return k == 0 ? ComplexVector{a + b} : ComplexVector{};
    }
    // With w = (λ - a) τ, the equation is w exp(w) = ±exp(z), with the sign of b. On branch k
    // that is w + log w = z + 2πik, plus iπ if b < 0.
    const double logB = std::log(std::abs(b));
    const double logTau = std::log(tau);
    const double z = logB + logTau - (a * tau);
    // For large w, a + w/τ would cancel; |λ - a| = |b| exp(-Re λ τ) gives the real part instead.
    const auto rootOf = [&](Complex w, double logSize) {
        return Complex(std::abs(w) > 1 ? (logB + logTau - logSize) / tau : a + (w.real() / tau),
                       w.imag() / tau);
    };
    const auto realRoot = [&](double v) { return rootOf(std::copysign(std::exp(v), b), v); };
    if (k == 0 && b > 0) {
        return {
            realRoot(solveForLogarithm(z, 1, std::min(z - 2, 0.0), z > 1 ? std::log(z) + 1 : z))};
    }
    if (k == 0 && z <= -1) {
        return {realRoot(solveForLogarithm(z, -1, z - 1, 0)),
                realRoot(solveForLogarithm(z, -1, 0, std::log(-2 * z) + 1))};
    }
    const Complex w = wrightOmega({z, pi * ((2 * k) + (b < 0 ? 1 : 0))});
    return {rootOf(w, std::log(std::abs(w)))};
}

} // namespace lucilia
