#include "core/bifurcation/elasticity.h"

#include "core/bifurcation/plane/critical_equilibria.h"

namespace lucilia {
namespace {

/// In the middle of this range, its coordinate moves as the logarithm of the value does.
Range around(double value)
{
    return {value / 2, 3 * value / 2};
}

constexpr double middle = 0.5;

} // namespace

std::optional<Vector> equilibriumChange(SteadyProblem& problem, const Vector& state,
                                        const Parameters& at, int parameter)
{
    const Face& face = problem.faces.of(state);
    if (face.free.empty() || at[parameter] == 0) {
        return Vector(state.size());
    }
    EquilibriumCurve curve(
        problem, face, ParameterSlice::line(problem.model, at, parameter, around(at[parameter])),
        state);
    const std::optional<Vector> y = curve.unknownsOf(state, {middle});
    const auto solved =
        y ? curve.solveAt(*y, unitVector(sizeOf(*y), sizeOf(*y) - 1)) : std::nullopt;
    return solved && allFinite(solved->direction)
               ? std::optional(curve.stateChange(*y, solved->direction))
               : std::nullopt;
}

std::optional<double> elasticityOf(SteadyProblem& problem, const Bifurcation& point, int focus,
                                   const Parameters& at, int parameter)
{
    if (point.value == 0 || point.origin.face >= sizeOf(problem.faces.all) ||
        !problem.faces.all[point.origin.face].holds(point.origin.state)) {
        return std::nullopt;
    }
    if (at[parameter] == 0) {
        return 0;
    }
    Bifurcation seed = point;
    seed.velocity *= point.value;
    CriticalEquilibria curve(problem,
                             ParameterSlice::plane(problem.model, at,
                                                   chartOf(problem.model, focus, parameter),
                                                   {around(point.value), around(at[parameter])}),
                             seed);
    const int first = curve.states().stateUnknowns();
    const std::optional<Vector> y = curve.unknownsOf(seed, {middle, middle});
    const auto found = y ? curve.correct(*y, unitVector(sizeOf(*y), first + 1)) : std::nullopt;
    // A correction that changes the value by a larger share has found another bifurcation.
    constexpr double nearby = 1e-4;
    return found && std::abs(found->at[first] - middle) < nearby
               ? std::optional(found->tangent[first] / found->tangent[first + 1])
               : std::nullopt;
}

} // namespace lucilia
