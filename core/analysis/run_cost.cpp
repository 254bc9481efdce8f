#include "core/analysis/run_cost.h"

#include "core/model/applicability.h"

namespace lucilia {

void RunCost::limit(AttractorOptions& options, double forAll) const
{
    // The trials may have been cut short, or have missed the hard runs.
    constexpr double shareOfOne = 0.04;
    options.stepsForAll = static_cast<long>(forAll / perStep);
    options.stepLimit =
        std::min(options.stepLimit,
                 std::max(briefStepsToSettle, static_cast<long>(shareOfOne * forAll / perStep)));
}

RunCost costOfRuns(const Model& model, const std::vector<Parameters>& trials, GridOptions options,
                   const Progress& progress)
{
    // Measured, roughly: a step outside the lanes, an implicit one, and a panel of a kernel.
    constexpr double costAlone = 4;
    constexpr double costOfImplicit = 40;
    constexpr double costOfPanel = 2;
    const double explicitCost = applies(Analysis::VectorLanes, model) ? 1 : costAlone;
    options.run.stepsToSettle = 0;
    options.run.stepLimit = std::min(options.run.stepLimit, 2 * briefStepsToSettle);
    const auto parametersAt = [&](int column, int /*row*/) { return trials[column]; };
    double steps = 1;
    double cost = 1;
    for (const Attractor& run :
         runGrid(model, sizeOf(trials), 1, parametersAt, options, progress, {}).runs) {
        steps += static_cast<double>(run.outcome.steps);
        cost += costOfPanel * static_cast<double>(run.outcome.panels);
        cost += (model.dimension() + 1) / 2.0 *
                ((explicitCost * static_cast<double>(run.outcome.steps)) +
                 (costOfImplicit * static_cast<double>(run.outcome.implicitSteps)));
    }
    return {cost / sizeOf(trials), cost / steps};
}

} // namespace lucilia
