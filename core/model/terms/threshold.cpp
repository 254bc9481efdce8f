#include "core/model/terms/threshold.h"

#include <cmath>
#include <numeric>

namespace lucilia {

bool solveThreshold(const RealFunction& step, double guess, double tolerance)
{

    // This many steps suffice even for pure bisection.
    constexpr int mostSteps = 100;
    // Limit the growth of σ, since a step overshoots badly where the speed is nearly zero.
    constexpr double greatestGrowth = 4;
    // The integral rises with σ, so each step tells on which side the answer lies.
    double low = 0;
    double high = INFINITY;
    double held = guess > 0 && guess < INFINITY ? guess : 0;
    for (int count = 0; count < mostSteps; ++count) {
        const double next = step(held);
        if (std::abs(next - held) <= tolerance * held) {
            return true;
        }
        (next > held ? low : high) = held;
        held = next > low && next < high
                   ? (held > 0 ? std::fmin(next, greatestGrowth * held) : next)
               : high < INFINITY ? std::midpoint(low, high)
               : held > 0        ? greatestGrowth * held
                                 : 1;
    }
    return false;
}

} // namespace lucilia
