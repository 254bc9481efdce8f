#include "core/model/fractions.h"

#include "core/model/evaluator.h"

#include <ranges>

namespace lucilia {
namespace {

/// Whether the sum of the rates is zero where the first variable is all there is, and not positive
/// wherever else the variables add up to 1.
bool sharesOneWhole(const Model& model)
{
    constexpr int samples = 8;
    // Of the rates: their rounding.
    constexpr double rounding = 1e-12;
    Graph graph = model.graph;
    const std::vector<NodeId> rates = substitute(graph, model.rates, model.atRest());
    const std::vector<NodeId> sizes = termSizes(graph, rates);
    Evaluator values(graph);
    values.set(model.parameterInputs, model.defaults());
    for (int sample = 0; sample < samples; ++sample) {
        Vector state = unitVector(model.dimension(), 0);
        for (int i = 1; i < sizeOf(state); ++i) {
            state[i] = sample * (1 + std::sin(2.4 * i * sample));
        }
        values.set(model.stateInputs,
                   scaled(state, 1 / std::accumulate(state.begin(), state.end(), 0.0)));
        values.run(record(graph, rates));
        values.run(record(graph, sizes));
        const Vector each = values.get(rates);
        const double sum = std::accumulate(each.begin(), each.end(), 0.0);
        if (!((sample == 0 ? std::abs(sum) : sum) <= rounding * maxNorm(values.get(sizes)))) {
            return false;
        }
    }
    return true;
}

} // namespace

std::map<int, double> startOfFractions(const Model& model)
{
    // Most are in the first class, as the susceptibles are, and the rest share what is left.
    constexpr double rest = 0.1;
    const auto isOpen = [&](int i) {
        const Variable& variable = model.variables[i];
        return variable.historyText.empty() && !variable.hasInitial && !variable.isMemory;
    };
    std::map<int, double> starts;
    const int n = model.dimension();
    if (n > 1 && std::ranges::all_of(std::views::iota(0, n), isOpen) && sharesOneWhole(model)) {
        for (int i = 0; i < n; ++i) {
            starts[i] = i == 0 ? 1 - rest : rest / (n - 1);
        }
        return starts;
    }
    // As in 1 − x and 1 − x − y.
    std::set<NodeId> shares = {Graph::one};
    for (const NodeId id : model.graph.ancestry(model.rates)) {
        const Node& node = model.graph[id];
        for (const PastTerm& term : node.op == Op::Subtract && shares.contains(node.a)
                                        ? model.arguments()
                                        : std::vector<PastTerm>()) {
            if (term.input == node.b && isOpen(term.variable)) {
                shares.insert(id);
                starts[term.variable] = rest;
            }
        }
    }
    return starts;
}

} // namespace lucilia
