#include "core/numerics/quadrature/univariate.h"

#include "core/numerics/precision.h"

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <numeric>
#include <vector>

namespace lucilia {
namespace {

struct Piece {
    double from;
    double to;
    double value = 0;
    double error = 0;
    double size = 0; ///< the integral of the modulus
};

Piece pieceOf(const RealFunction& f, double from, double to)
{
    const double half = (to - from) / 2;
    Piece piece{from, to};
    piece.value = boost::math::quadrature::gauss_kronrod<double, 31>::integrate(
        [&](double s) { return half * f(from + (half * (s + 1))); }, -1, 1, 0, 0, &piece.error,
        &piece.size);
    return piece;
}

} // namespace

double bracketedRoot(const RealFunction& f, double a, double b, double fa, double fb)
{
    if (!(a < b) || (fa < 0) == (fb < 0)) {
        return std::abs(fa) <= std::abs(fb) ? a : b;
    }
    // This is enough for bisection alone to exhaust a double, as it must at a jump.
    std::uintmax_t mostEvaluations = 200;
    const auto [low, high] = boost::math::tools::toms748_solve(
        std::cref(f), a, b, fa, fb, boost::math::tools::eps_tolerance<double>(), mostEvaluations);
    return low + (high - low) / 2;
}

double integrate(const RealFunction& f, double a, double b)
{
    // This is enough to close in on fifty jumps, with forty halvings each.
    constexpr std::size_t mostPieces = 2000;

    if (!std::isfinite(b - a)) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    // Boost's own halving misjudges intervals that are not of length 2.
    std::vector<Piece> pieces = {pieceOf(f, a, b)};
    const auto sum = [&](double Piece::* member) {
        return std::accumulate(
            pieces.begin(), pieces.end(), 0.0,
            [&](double total, const Piece& piece) { return total + piece.*member; });
    };
    while (pieces.size() < mostPieces && sum(&Piece::error) > fullAccuracy * sum(&Piece::size)) {
        Piece& worst = *std::ranges::max_element(pieces, {}, &Piece::error);
        const double middle = std::midpoint(worst.from, worst.to);
        const Piece second = pieceOf(f, middle, worst.to);
        worst = pieceOf(f, worst.from, middle);
        pieces.push_back(second);
    }
    return sum(&Piece::value);
}

} // namespace lucilia
