#include "core/numerics/optimisation/newton.h"

#include "core/numerics/precision.h"

#include <limits>

namespace lucilia {

std::optional<Vector> newton(const NewtonStep& stepAt, Vector start, const NewtonOptions& options)
{

    // The steps shrink by 1/2 at a double root and 2/3 at a triple one; slower is not converging.
    constexpr double slowestContraction = 0.7;
    double previous = std::numeric_limits<double>::infinity();
    for (int count = 0, setbacks = 0; count < options.mostSteps; ++count) {
        const std::optional<Vector> step = stepAt(start);
        if (!step || !allFinite(*step)) {
            return std::nullopt;
        }
        const double length = maxNorm(*step);
        const bool stagnates = length > slowestContraction * previous;
        if (stagnates && length < doubleRootAccuracy) {
            return start;
        }
        // The first step may look short only because it is in an unknown that is next to zero.
        constexpr double stillNear = 3e-3;
        if (stagnates && !options.longestStep && (count > 1 || length > stillNear)) {
            return std::nullopt;
        }
        setbacks += stagnates ? 1 : 0;
        if (setbacks > options.mostSetbacks) {
            return std::nullopt;
        }
        // The limit varies from step to step, by any modest share, so that the search cannot bounce
        // between two points.
        constexpr double limitVariation = 0.2;
        const double limit =
            options.longestStep.value_or(length) * (1 - limitVariation * (count % 3));
        const double share = options.longestStep && length > limit ? limit / length : 1;
        start = plus(std::move(start), share, *step);
        if (length < convergedStep) {
            return start;
        }
        previous = length;
    }
    return std::nullopt;
}

} // namespace lucilia
