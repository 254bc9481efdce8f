#include "core/numerics/statistics/statistics.h"

#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/random/sobol.hpp>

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

} // namespace lucilia
