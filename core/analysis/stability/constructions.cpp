#include "core/analysis/stability/constructions.h"

#include <numbers>

namespace lucilia {
namespace {

using std::numbers::pi;

/// More curves of one family, or more zeros, crowd a plot.
constexpr int mostShown = 12;

const char* const wrongForm =
    "This construction needs a characteristic equation P(λ) + Q(λ) exp(−λτ) = 0: one delay, acting "
    "through one combination of the variables.";
const char* const notScalar = "This construction needs one variable with one delay. Beretta and "
                              "Kuang's, in the options, is more general.";

std::vector<CriterionCurves::HopfPoint> hopfPointsOf(const Context& context,
                                                     const ParameterRange& along, int turns)
{
    Parameters at = context.setup.values;
    const ParameterSlice line =
        ParameterSlice::line(context.model(), at, along.parameter, along.range);
    SteadyProblem problem(context.model(), line, context.progress);
    const Switches found = findSwitches(
        problem, line, along.range, -1,
        {.mostUnstable = 2 * (turns - 1), .withCoefficients = false}, context.progress.silent());
    context.note(found.notes);
    std::vector<CriterionCurves::HopfPoint> points;
    for (const Bifurcation& point : found.points) {
        at[along.parameter] = point.value;
        const std::optional<Criterion> there =
            point.type == Bifurcation::Type::Hopf
                ? criterionAt(problem, at, context.progress.silent())
                : std::nullopt;
        if (there && isSameState(there->state, point.state)) {
            points.push_back({point, *there});
        }
    }
    return points;
}

} // namespace

CriterionCurves criterionCurvesOf(const Context& context, Construction construction,
                                  const ParameterRange& along)
{
    CriterionCurves curves{criterionAlong(context.model(), context.setup.values, along.parameter,
                                          along.range, context.progress)};
    std::optional<bool> isScalar;
    double greatestPhase = 0;
    for (const CriterionSample& sample : curves.samples) {
        if (const std::optional<Criterion>& criterion = sample.criterion) {
            isScalar = criterion->scalar.has_value();
            curves.frequencies = std::max(curves.frequencies, sizeOf(criterion->frequencies));
            for (const CriticalFrequency& frequency : criterion->frequencies) {
                greatestPhase = std::max(greatestPhase, frequency.omega * criterion->tau);
            }
        }
    }
    const bool needsScalar =
        construction == Construction::Coefficient || construction == Construction::Zheng;
    if (!isScalar || (needsScalar && !*isScalar)) {
        throw InputError(isScalar ? notScalar : wrongForm);
    }
    if (curves.frequencies == 0 && !needsScalar) {
        throw InputError("No frequency has |P(iω)| = |Q(iω)| in this range, so no delay can "
                         "change the stability.");
    }
    // Show every turn that ωτ reaches, and the first that it does not.
    curves.turns = std::clamp(static_cast<int>(greatestPhase / (2 * pi)) + 2, 1, mostShown);
    curves.hopfPoints = hopfPointsOf(context, along, curves.turns);
    return curves;
}

double criticalPhase(const Criterion& criterion, int frequency, int n)
{
    return criterion.frequencies[frequency].theta + (2 * pi * n);
}

double criticalCoefficient(const Criterion& criterion)
{
    const double phase = criterion.phase(0);
    return criterion.scalar->b < 0 ? -phase / (criterion.tau * std::sin(phase)) : NAN;
}

std::optional<double> zhengsH(const Criterion& criterion)
{
    const auto [a, b, tau] = *criterion.scalar;
    return a < 0 && b < 0 && tau > 0 ? std::optional((1 / std::cos(criterion.phase(0))) + (b / a))
                                     : std::nullopt;
}

PontryaginZeros pontryaginZerosOf(const Context& context, double greatest)
{
    SteadyProblem problem(context.model(), ParameterSlice::point(context.setup.values),
                          context.progress);
    std::optional<Criterion> criterion =
        criterionAt(problem, context.setup.values, context.progress);
    if (!criterion || !criterion->scalar) {
        throw InputError(criterion ? notScalar : wrongForm);
    }
    PontryaginZeros found{
        criterion->scalar->a * criterion->tau, {}, criterion->scalar->countRightOf(0) == 0};
    // The zeros are the phases of the crossings for negative and for positive feedback, in turn.
    for (int k = 0; k < mostShown && k < greatest / pi; ++k) {
        criterion->scalar->b = k % 2 == 0 ? -1 : 1;
        found.zeros.push_back(criterion->phase(k / 2));
    }
    return found;
}

} // namespace lucilia
