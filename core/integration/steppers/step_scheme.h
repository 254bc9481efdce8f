#pragma once

// The one explicit scheme under the integrator and the vector lanes: its numbers, and its rules
// for a single run. `lane_operations.h` has the same rules for vectors.

#include <algorithm>
#include <array>
#include <cmath>

namespace lucilia {

/// The 5(4) pair of Dormand and Prince (1980), with Shampine's (1986) dense output of order 4,
/// which is what a delay equation needs to keep order 5.
struct Tableau {
    static constexpr std::size_t stages = 7;
    using Row = std::array<double, stages>;
    static constexpr Row nodes = {0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1};
    static constexpr std::array<Row, stages> weights = {
        {{},
         {1. / 5},
         {3. / 40, 9. / 40},
         {44. / 45, -56. / 15, 32. / 9},
         {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
         {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
         {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}}};
    static constexpr Row errorWeights = {71. / 57600,      0,         -71. / 16695, 71. / 1920,
                                         -17253. / 339200, 22. / 525, -1. / 40};
    static constexpr Row denseWeights = {-12715105075. / 11282082432,  0,
                                         87487479700. / 32700410799,   -10690763975. / 1880347072,
                                         701980252875. / 199316789632, -1453857185. / 822651844,
                                         69997945. / 29380423};
};

/// Stretching a step this much is better than leaving a sliver before a stop.
constexpr double stepStretch = 1.01;
/// The error of one step says little about a step more than this many times as long.
constexpr double greatestStepFactor = 6;
/// Below this a variable is taken for zero: a double cannot hold its error any more.
constexpr double smallestValue = 1e-290;

namespace scalar {

using Real = double;
using Mask = bool;

inline Real all(double value)
{
    return value;
}
inline Real mulAdd(Real a, Real b, Real c)
{
    return (a * b) + c;
}
inline Real lesser(Real a, Real b)
{
    return std::min(a, b);
}
inline Real greater(Real a, Real b)
{
    return std::max(a, b);
}
/// x, in the form in which `productOfPowers` takes it.
inline Real powerBase(Real x)
{
    return x;
}
inline Real productOfPowers(double c, Real a, Real p, Real b, Real q)
{
    return c * std::pow(a, p) * std::pow(b, q);
}
inline Mask isAtLeast(Real a, Real b)
{
    return a >= b;
}
inline Real select(Mask isFirst, Real a, Real b)
{
    return isFirst ? a : b;
}

#define LUCILIA_RULE inline
#include "core/integration/steppers/step_rules.h"
#undef LUCILIA_RULE

} // namespace scalar
} // namespace lucilia
