#include "core/model/terms/memory.h"

#include "core/expression/calculus.h"
#include "core/expression/integral.h"

namespace lucilia {

NodeId Memory::rateOf(Model& model, int stage) const
{
    const NodeId before = stage == 0 ? input : model.stateInputs[first + stage - 1];
    return model.graph.multiply(rate,
                                model.graph.subtract(before, model.stateInputs[first + stage]));
}

NodeId Memory::startOf(Model& model, int stage,
                       const std::function<NodeId(int, NodeId)>& history) const
{
    // With v = as, zₖ(0) = ∫ vᵏ exp(−v) / k! · u(−v / a) dv.
    Graph& graph = model.graph;
    // Beyond v = 42 + 3k the kernel is below 1e-17, and so lost in rounding, for every stage k.
    constexpr double firstCutoff = 42;
    constexpr double cutoffPerStage = 3;
    const NodeId end = graph.constant(firstCutoff + (cutoffPerStage * stage));
    const NodeId v = graph.multiply(end, Graph::fraction);
    const NodeId time = graph.negate(graph.divide(v, rate));
    const std::vector<NodeId> used = graph.ancestry({&input, 1});
    InputMap past = {{model.time, time}};
    for (int i = 0; i < first; ++i) {
        if (!model.variables[i].isMemory &&
            (std::ranges::any_of(model.delays, &Delay::isVariable) ||
             std::ranges::binary_search(used, model.stateInputs[i]))) {
            past[model.stateInputs[i]] = history(i, time);
        }
    }
    for (const PastTerm& term : model.pastTerms) {
        past[term.input] =
            history(term.variable,
                    graph.subtract(
                        time, substitute(graph, {&model.delays[term.delay].length, 1}, past)[0]));
    }
    const NodeId value = substitute(graph, {&input, 1}, past)[0];
    if (!graph.dependsOn(value, OnFraction)) {
        return value;
    }
    const NodeId weight = graph.multiply(
        graph.make(Op::Power, v, graph.constant(stage)),
        graph.make(Op::Exp, graph.subtract(graph.constant(-std::log(std::tgamma(stage + 1))), v)));
    return graph.multiply(end, integralOf(graph, graph.multiply(weight, value)));
}

bool isNeverNegative(const Model& model, NodeId expression)
{
    std::vector<bool> isNonnegative(model.graph.size());
    for (int i = 0; i < model.dimension(); ++i) {
        isNonnegative[model.stateInputs[i]] = model.variables[i].isNonnegative;
    }
    for (const PastTerm& term : model.pastTerms) {
        isNonnegative[term.input] =
            term.kind == PastTerm::Kind::Delayed && model.variables[term.variable].isNonnegative;
    }
    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        isNonnegative[model.parameterInputs[i]] = model.parameters[i].range.min >= 0;
    }
    for (const NodeId id : model.graph.ancestry({&expression, 1})) {
        const Node& node = model.graph[id];
        const bool keepsSign = node.op == Op::Add || node.op == Op::Multiply ||
                               node.op == Op::Divide || node.op == Op::Ratio;
        isNonnegative[id] = isNonnegative[id] || (node.op == Op::Constant && node.value >= 0) ||
                            node.op == Op::Exp || node.op == Op::Abs || node.op == Op::Sqrt ||
                            (keepsSign && isNonnegative[node.a] && isNonnegative[node.b]) ||
                            (node.op == Op::Power && isNonnegative[node.a]);
    }
    return isNonnegative[expression];
}

} // namespace lucilia
