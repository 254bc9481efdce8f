#include "core/integration/gaps.h"

#include "core/model/structure/factors.h"

namespace lucilia {
namespace {

/// Parameter values at which no factors agree by chance, whatever the text's values are.
Parameters arbitraryValues(const Model& model)
{
    Parameters at = model.defaults();
    for (int i = 0; i < sizeOf(at); ++i) {
        at[i] = (at[i] != 0 ? at[i] : 1) * (1 + (0.01 * std::sin(1.0 + i)));
    }
    return at;
}

/// Whether `node` reads the time, or any state but x. If not, x is monotone and never comes back
/// from a level.
bool readsMoreThan(const Graph& graph, NodeId node, NodeId x)
{
    return std::ranges::any_of(graph.ancestry({&node, 1}), [&](NodeId id) {
        return id != x && graph[id].op == Op::Input && graph.dependsOn(id, OnState | OnTime);
    });
}

/// Divides all factors out of `rate`, and returns them.
std::vector<FactorFinder::Factor> takeFactors(const FactorFinder& finder, NodeId& rate,
                                              int variable)
{
    // Limit their number, since a power of a factor can be divided by it without end.
    constexpr std::size_t most = 4;
    std::vector<FactorFinder::Factor> factors;
    const auto divides = [&](const FactorFinder::Factor& factor) {
        const std::optional<NodeId> rest = finder.quotient(rate, variable, factor);
        if (rest) {
            rate = *rest;
            factors.push_back(factor);
        }
        return rest.has_value();
    };
    while (factors.size() < most &&
           std::ranges::any_of(finder.candidatesIn(rate, variable), divides)) {
    }
    return factors;
}

} // namespace

std::vector<Gap> addGaps(Model& model, const Vector& sizes)
{
    // The cost of the search is quadratic in the size of the model, so it is limited.
    constexpr int mostSearched = 100;
    const int n = model.dimension();
    Graph& graph = model.graph;
    const FactorFinder finder(model, graph, arbitraryValues(model), sizes);
    std::vector<Gap> gaps;
    for (int i = 0; i < n && n <= mostSearched; ++i) {
        const NodeId x = model.stateInputs[i];
        NodeId rate = model.rates[i];
        const bool isSet = std::ranges::any_of(
            model.events, [&](const Event& event) { return event.values.contains(i); });
        const auto factors =
            isSet ? std::vector<FactorFinder::Factor>() : takeFactors(finder, rate, i);
        if (std::ranges::all_of(factors, [](const auto& factor) { return factor.level == 0; }) ||
            !readsMoreThan(graph, rate, x)) {
            continue;
        }
        InputMap inputs;
        for (const auto [node, level] : factors) {
            if (level != 0 && !inputs.contains(node)) {
                inputs[node] = graph.input(OnState);
            }
            rate = graph.multiply(rate, level != 0 ? inputs[node] : node);
        }
        model.rates[i] = rate;
        for (const auto& [node, input] : inputs) {
            const auto where = [&, factor = node](NodeId value) {
                return substitute(graph, {&factor, 1}, {{x, value}})[0];
            };
            gaps.push_back(
                {i, differentiate(graph, {&node, 1}, {{x, Graph::one}})[0], where(Graph::zero)});
            model.variables.push_back(
                {"the distance of " + model.variables[i].name + " from its limit", {}});
            model.stateInputs.push_back(input);
            model.rates.push_back(graph.multiply(gaps.back().slope, rate));
            model.histories.push_back(where(model.histories[i]));
            model.initialValues.push_back(where(model.initialValues[i]));
        }
    }
    return gaps;
}

} // namespace lucilia
