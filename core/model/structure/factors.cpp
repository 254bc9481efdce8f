#include "core/model/structure/factors.h"

#include "core/base/number_text.h"
#include "core/expression/evaluator.h"
#include "core/numerics/precision.h"

namespace lucilia {
namespace {

/// How far into a rate its factors are sought. It bounds the work where branches share their nodes.
constexpr int deepest = 10;

} // namespace

bool isSameLevel(double a, double b)
{
    return std::abs(a - b) <= formulaRounding * std::abs(a);
}

FactorFinder::FactorFinder(const Model& model, Graph& graph, Parameters at, Vector sizes,
                           std::vector<int> moved)
    : m_model(model)
    , m_graph(graph)
    , m_at(std::move(at))
    , m_sizes(std::move(sizes))
    , m_moved(std::move(moved))
{
}

std::optional<double> FactorFinder::rootOf(NodeId node, NodeId x) const
{
    Graph& graph = m_graph;
    const NodeId slope = derivativeBy(graph, node, x);
    if (slope == Graph::zero || graph.uses(slope, x)) {
        return std::nullopt;
    }
    // A seasonal term may vanish at the times tried, so whatever depends on the time alone gets
    // arbitrary values too.
    const auto isSeason = [&](NodeId id) {
        return graph.dependsOn(id, OnTime) && !graph.dependsOn(id, OnState | OnFraction);
    };
    const Tape whole = record(graph, std::array{node, slope});
    Tape tape = whole;
    std::erase_if(tape, [&](const Instruction& step) { return isSeason(step.result); });
    Evaluator values(graph);
    values.set(m_model.parameterInputs, m_at);
    Vector roots;
    // The seeds are arbitrary, so that no terms cancel by chance. The state is also tried at a huge
    // scale, which reveals terms that are negligible at its natural size.
    constexpr double far = 1e12;
    for (const auto& [seed, scale] :
         {std::pair(0.7548776662, 1.0), {0.5698402910, 1.0}, {0.4142135624, far}}) {
        const auto arbitrary = [stride = seed](NodeId input) {
            return 0.4 + std::fmod(stride * input, 1.0);
        };
        for (const PastTerm& term : m_model.arguments()) {
            values[term.input] = scale *
                                 (term.variable < sizeOf(m_sizes) ? m_sizes[term.variable] : 1) *
                                 arbitrary(term.input);
        }
        values[x] = 0;
        values[m_model.time] = seed;
        for (const Instruction& step : whole) {
            values[step.result] = arbitrary(step.result);
            // Try both branches of a condition on the time.
            if (step.op == Op::If && isSeason(step.a) && !roots.empty()) {
                values[step.a] = 0;
            }
        }
        for (const int parameter : m_moved) {
            const NodeId input = m_model.parameterInputs[parameter];
            values[input] = m_at[parameter] * arbitrary(input);
        }
        values.run(tape);
        roots.push_back(-values[node] / values[slope]);
    }
    if (!isSameLevel(roots[0], roots[1]) ||
        (std::isfinite(roots[2]) && !isSameLevel(roots[0], roots[2]))) {
        return std::nullopt;
    }
    // Remove the rounding error from a level that is a round number.
    return roots[0] == 0 ? 0 : roundedTo(roots[0], roundingNoise * std::abs(roots[0]));
}

FactorFinder::Factor FactorFinder::factorAt(int variable, double level) const
{
    return {m_graph.subtract(m_model.stateInputs[variable], m_graph.constant(level)), level};
}

std::vector<FactorFinder::Factor> FactorFinder::candidatesIn(NodeId node, int variable,
                                                             int depth) const
{
    const Node parts = m_graph[node];
    if (depth > deepest || !m_graph.dependsOn(node, OnState) ||
        m_graph.dependsOn(node, OnFraction)) {
        return {};
    }
    const NodeId x = m_model.stateInputs[variable];
    const bool isSum = parts.op == Op::Add || parts.op == Op::Subtract || node == x;
    if (const std::optional<double> root = isSum ? rootOf(node, x) : std::nullopt) {
        const bool isPlain = !m_graph.dependsOn(derivativeBy(m_graph, node, x), ~OnParameters);
        return {isPlain ? Factor{node, *root} : factorAt(variable, *root)};
    }
    // A factor of a sum must be a factor of its first term.
    std::vector<Factor> found = candidatesIn(parts.a, variable, depth + 1);
    if (parts.op == Op::Multiply || parts.op == Op::Scale) {
        std::ranges::copy(candidatesIn(parts.b, variable, depth + 1), std::back_inserter(found));
    }
    return found;
}

std::optional<NodeId> FactorFinder::quotient(NodeId f, int variable, const Factor& factor,
                                             int depth) const
{
    if (depth > deepest || !m_graph.dependsOn(f, OnState) || m_graph.dependsOn(f, OnFraction)) {
        return std::nullopt;
    }
    if (const std::optional<NodeId> rest =
            f == factor.node ? Graph::one : quotientOfParts(f, variable, factor, depth)) {
        return rest;
    }
    const NodeId x = m_model.stateInputs[variable];
    const std::optional<double> root = rootOf(f, x);
    return root && isSameLevel(*root, factor.level)
               ? std::optional(m_graph.divide(derivativeBy(m_graph, f, x),
                                              derivativeBy(m_graph, factor.node, x)))
               : std::nullopt;
}

std::optional<NodeId> FactorFinder::quotientOfParts(NodeId f, int variable, const Factor& factor,
                                                    int depth) const
{
    Graph& graph = m_graph;
    const Node node = graph[f];
    const std::optional<NodeId> a = quotient(node.a, variable, factor, depth + 1);
    const auto ofB = [&] { return quotient(node.b, variable, factor, depth + 1); };
    switch (node.op) {
    case Op::Add:
    case Op::Subtract: {
        const std::optional<NodeId> b = a ? ofB() : std::nullopt;
        return b ? std::optional(graph.make(node.op, *a, *b)) : std::nullopt;
    }
    case Op::Multiply:
    case Op::Scale:
        if (const std::optional<NodeId> b = a ? std::nullopt : ofB()) {
            return graph.make(node.op, node.a, *b);
        }
        [[fallthrough]];
    case Op::Divide:
    case Op::Ratio:
    case Op::Negate:
        return a ? std::optional(graph.make(node.op, *a, node.b)) : std::nullopt;
    case Op::Power:
        if (a && graph[node.b].op == Op::Constant && graph[node.b].value >= 1) {
            return graph.multiply(
                *a, graph.make(Op::Power, node.a, graph.subtract(node.b, Graph::one)));
        }
        break;
    default:
        break;
    }
    return std::nullopt;
}

} // namespace lucilia
