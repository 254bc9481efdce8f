#include "core/simulation/positivity.h"

#include "core/base/transformed.h"
#include "core/integration/integrator.h"
#include "core/model/algebra.h"
#include "core/numerics/quadrature/univariate.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

/// The greatest loss term of a variable's rate as text, at a time in the integrator's last step.
std::string greatestLoss(const Model& model, const Parameters& at, int variable, double time,
                         Integrator& integrator)
{
    Graph graph = model.graph;
    const std::vector<NodeId> terms =
        transformed(summandsOf(graph, model.rates[variable], Kept::Differences), &Summand::value);
    const Vector state = integrator.stateAt(time);
    integrator.outputsAt(time, state);
    Evaluator values(graph);
    for (NodeId id = 0; id < model.graph.size(); ++id) {
        values[id] = integrator.valueOf(id);
    }
    values.run(record(graph, terms),
               [&](NodeId integral) { return std::optional(values[integral]); });
    const NodeId loss =
        std::ranges::min(terms, {}, [&](NodeId term) { return std::fmin(values[term], 0); });
    // The brackets get their signs from a state in which all variables are positive.
    Vector present(state.size());
    std::ranges::transform(state, present.begin(),
                           [](double x) { return std::max(x, smallestTrace); });
    return written(model, graph, loss, present, at).value_or(Written()).text;
}

} // namespace

std::optional<LossOfPositivity> lossOfPositivity(const Model& model, const Parameters& at,
                                                 const LongRun& run, const Progress& progress)
{
    if (!run.wasNegative) {
        return std::nullopt;
    }
    const Dynamics dynamics(model);
    Integrator integrator(dynamics, at,
                          {.until = run.until,
                           .tolerance = SimulationOptions().tolerance,
                           .perturbation = run.perturbation},
                          progress);
    Vector before = integrator.state();
    Vector peaks = before;
    // A crossing counts only once its variable has fallen further than integration error explains.
    std::map<int, LossOfPositivity> crossings;
    while (integrator.advance()) {
        for (int i = 0; i < model.dimension(); ++i) {
            const double value = integrator.state()[i];
            peaks[i] = std::max(peaks[i], value);
            if (value >= 0 || !model.variables[i].seemsNonnegative) {
                crossings.erase(i);
            } else if (const Quartic& piece = integrator.stepPieces()[i];
                       before[i] >= 0 && piece(1) < 0) {
                const double time = std::lerp(integrator.stepStart(), integrator.time(),
                                              bracketedRoot(piece, 0, 1, before[i], piece(1)));
                crossings[i] = {i, time, greatestLoss(model, at, i, time, integrator)};
            } else {
                crossings.try_emplace(i, LossOfPositivity{i, integrator.time()});
            }
        }
        before = integrator.state();
        const auto isBelow = [&](int i, double share) {
            return before[i] < -share * (peaks[i] > 0 ? peaks[i] : dynamics.sizes[i]);
        };
        if (std::ranges::any_of(
                crossings, [&](const auto& each) { return isBelow(each.first, negativeShare); })) {
            // Report the earliest crossing, since that variable may have pulled this one after it.
            std::erase_if(crossings, [&](const auto& each) {
                return !isBelow(each.first, negativeShare * negativeShare);
            });
            return std::ranges::min_element(crossings, {},
                                            [](const auto& each) { return each.second.time; })
                ->second;
        }
    }
    return std::nullopt;
}

} // namespace lucilia
