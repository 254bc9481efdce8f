#include "core/language/fractions.h"

#include "core/base/number_text.h"
#include "core/expression/evaluator.h"
#include "core/language/compiler.h"
#include "core/model/structure/populations.h"

#include <ranges>

namespace lucilia {
namespace {

/// Whether the variables behave as shares of one whole: the sum of the rates is zero at the state
/// (1, 0, …, 0), and is not positive at sample states that add up to 1.
bool sharesOneWhole(const Model& model)
{
    constexpr int samples = 8;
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
        if (!((sample == 0 ? std::abs(sum) : sum) <=
              formulaRounding * maxNorm(values.get(sizes)))) {
            return false;
        }
    }
    return true;
}

std::map<int, double> startOfFractions(const Model& model)
{
    // Each fraction starts at this value. Shares of a whole split it, and the first has the rest.
    constexpr double rest = 0.1;
    const auto isOpen = [&](int i) { return model.variables[i].lacksStart(); };
    std::map<int, double> starts;
    // Finds the variables in 1 − x − y, which the default history makes negative. A lone 1 − x does
    // not count, as it is often the logistic factor of a population that may start at its capacity.
    std::map<NodeId, std::set<int>> taken = {{Graph::one, {}}};
    const std::vector<PastTerm> arguments = model.arguments();
    for (const NodeId id : model.graph.ancestry(model.rates)) {
        const Node& node = model.graph[id];
        if (node.op != Op::Subtract || !taken.contains(node.a)) {
            continue;
        }
        const auto term = std::ranges::find(arguments, node.b, &PastTerm::input);
        if (term != arguments.end() && isOpen(term->variable)) {
            std::set<int>& shares = taken[id] = taken[node.a];
            shares.insert(term->variable);
            for (const int i : shares.size() > 1 ? shares : std::set<int>()) {
                starts[i] = rest;
            }
        }
    }
    const int n = model.dimension();
    if (starts.empty() && n > 1 && std::ranges::all_of(std::views::iota(0, n), isOpen) &&
        sharesOneWhole(model) && sizeOf(inferPopulations(model, {model.defaults()})) == n) {
        for (int i = 0; i < n; ++i) {
            starts[i] = i == 0 ? 1 - rest : rest / (n - 1);
        }
    }
    return starts;
}

} // namespace

void startFractions(AnnotatedModel& model)
{
    const std::map<int, double> starts = startOfFractions(model);
    if (starts.empty()) {
        return;
    }
    HistoryTexts histories = model.givenHistories;
    std::vector<Variable> variables = model.variables;
    for (const auto& [i, value] : starts) {
        histories[variables[i].name] = numberText(value, 15);
        variables[i].assumedHistory = value;
    }
    model = compileModel(model.text, histories);
    model.variables = variables;
}

} // namespace lucilia
