#include "core/numerics/univariate.h"

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace lucilia {

double bracketedRoot(const RealFunction& f, double a, double b, double fa, double fb)
{
    if (!(a < b) || (fa < 0) == (fb < 0)) {
        return std::abs(fa) <= std::abs(fb) ? a : b;
    }
    // Enough for bisection alone to exhaust a double, as it must at a jump.
    std::uintmax_t evaluations = 200;
    const auto [low, high] = boost::math::tools::toms748_solve(
        std::cref(f), a, b, fa, fb, boost::math::tools::eps_tolerance<double>(), evaluations);
    return low + (high - low) / 2;
}

double integrate(const RealFunction& f, double a, double b)
{
    // Deep enough to close in on a jump, and tighter than any tolerance of the integrator.
    constexpr unsigned maximumDepth = 18;
    constexpr double tolerance = 1e-13;
    if (!std::isfinite(b - a)) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    return boost::math::quadrature::gauss_kronrod<double, 31>::integrate(std::cref(f), a, b,
                                                                         maximumDepth, tolerance);
}

} // namespace lucilia
