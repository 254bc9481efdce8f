#include "core/numerics/statistics.h"

#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/random/sobol.hpp>

#include <numbers>
#include <random>

namespace lucilia {

std::vector<Vector> sobolPoints(int first, int count, int dimension, unsigned seed)
{
    std::mt19937 engine(seed);
    std::vector<std::uint32_t> shifts(dimension);
    std::ranges::generate(shifts, [&] { return static_cast<std::uint32_t>(engine()); });
    boost::random::sobol_engine<std::uint32_t, 32> sobol(dimension);
    sobol.seed(first);
    std::vector<Vector> points(count, Vector(dimension));
    for (Vector& point : points) {
        for (int axis = 0; axis < dimension; ++axis) {
            point[axis] = std::ldexp((sobol() ^ shifts[axis]) + 0.5, -32);
        }
    }
    return points;
}

double normalQuantile(double probability)
{
    return boost::math::quantile(boost::math::normal(), probability);
}

double fisherQuantile(double probability, int above, int below)
{
    return boost::math::quantile(boost::math::fisher_f(above, below), probability);
}

Polyline ellipseAround(const Polyline& points, double share)
{
    constexpr int corners = 72;
    // What rounding takes from a correlation of one.
    constexpr double flat = 1e-12;
    const int count = sizeOf(points);
    std::array<Vector, 2> offsets;
    for (const Point point : points) {
        offsets[0].push_back(point.x);
        offsets[1].push_back(point.y);
    }
    std::array<bool, 2> isLog = {};
    std::array<double, 2> centre = {};
    std::array<double, 2> spread = {};
    for (int i = 0; i < 2 && count > 1; ++i) {
        Vector& values = offsets[i];
        const auto [least, most] = std::ranges::minmax(values);
        isLog[i] = least > 0;
        std::ranges::for_each(values, [&](double& x) { x = isLog[i] ? std::log(x) : x; });
        centre[i] = least == most ? values[0] : std::reduce(values.begin(), values.end()) / count;
        std::ranges::for_each(values, [&](double& x) { x -= centre[i]; });
        spread[i] = norm(values) / std::sqrt(count - 1);
    }
    if (!(spread[0] + spread[1] > 0)) {
        return {};
    }
    const bool hasBoth = spread[0] > 0 && spread[1] > 0;
    const double correlation =
        hasBoth ? std::clamp(dot(offsets[0], offsets[1]) / (norm(offsets[0]) * norm(offsets[1])),
                             -1.0, 1.0)
                : 0;
    // The quantile of χ² with two degrees of freedom, or with one.
    const double radius = hasBoth && 1 - std::abs(correlation) > flat
                              ? std::sqrt(-2 * std::log(1 - share))
                              : normalQuantile((1 + share) / 2);
    Polyline outline;
    for (int corner = 0; corner <= corners; ++corner) {
        const auto along = [&](int i, double phase) {
            const double value =
                centre[i] +
                (radius * spread[i] * std::cos((2 * std::numbers::pi * corner / corners) + phase));
            return isLog[i] ? std::exp(value) : value;
        };
        outline.push_back({along(0, 0), along(1, std::acos(correlation))});
    }
    return outline;
}

} // namespace lucilia
