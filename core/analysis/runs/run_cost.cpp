#include "core/analysis/runs/run_cost.h"

namespace lucilia {

void RunCost::limit(LongRunOptions& options, double forAll) const
{
    // The trials may have been cut short, or have missed the hard runs.
    constexpr double shareOfOne = 0.04;
    options.stepsForAll = static_cast<std::int64_t>(forAll / perStep);
    options.stepLimit = std::min(
        options.stepLimit,
        std::max(briefStepsToSettle, static_cast<std::int64_t>(shareOfOne * forAll / perStep)));
}

RunCost costOfRuns(const Model& model, const std::vector<Parameters>& trials, GridOptions options,
                   const Progress& progress)
{
    options.run.stepsToSettle = 0;
    options.run.stepLimit = std::min(options.run.stepLimit, 2 * briefStepsToSettle);
    const auto parametersAt = [&](int column, int /*row*/) { return trials[column]; };
    double steps = 1;
    double cost = 1;
    for (const LongRun& run :
         runGrid(model, sizeOf(trials), 1, parametersAt, options, progress, {}).runs) {
        steps += static_cast<double>(run.outcome.steps);
        cost += run.outcome.work;
    }
    return {cost / sizeOf(trials), cost / steps};
}

} // namespace lucilia
