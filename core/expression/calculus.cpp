#include "core/expression/calculus.h"

#include "core/expression/integral.h"

#include <algorithm>
#include <limits>
#include <numbers>

namespace lucilia {
namespace {

/// Applies `rule(id, node, images)` to everything that `outputs` need, operands first.
template <typename Rule>
std::vector<NodeId> transform(Graph& graph, std::span<const NodeId> outputs, const Rule& rule)
{
    std::vector<NodeId> images(graph.size(), Graph::zero);
    for (const NodeId id : graph.ancestry(outputs)) {
        const Node node = graph[id]; // a copy, as the graph grows
        images[id] = rule(id, node, images);
    }
    std::vector<NodeId> result;
    for (const NodeId output : outputs) {
        result.push_back(images[output]);
    }
    return result;
}

/// For sizes and errors, an integral counts as one more input.
bool isLeaf(const Node& node)
{
    return node.op == Op::Input || node.op == Op::Integral;
}

NodeId imageOf(const InputMap& map, NodeId input, NodeId otherwise)
{
    const auto entry = map.find(input);
    return entry == map.end() ? otherwise : entry->second;
}

/// f'(a), where the node `f` is a function of the one operand `a`.
NodeId derivativeOf(Graph& g, Op op, NodeId f, NodeId a)
{
    constexpr NodeId one = Graph::one;
    const auto square = [&](NodeId x) { return g.multiply(x, x); };
    const auto inverseRoot = [&](NodeId x) { return g.divide(one, g.make(Op::Sqrt, x)); };
    switch (op) {
    case Op::Exp:
        return f;
    case Op::Log:
        return g.divide(one, a);
    case Op::Sqrt:
        return g.divide(g.constant(0.5), f);
    case Op::Abs:
        return g.subtract(g.make(Op::Less, Graph::zero, a), g.make(Op::Less, a, Graph::zero));
    case Op::Sin:
        return g.make(Op::Cos, a);
    case Op::Cos:
        return g.negate(g.make(Op::Sin, a));
    case Op::Tan:
        return g.add(one, square(f));
    case Op::Asin:
        return inverseRoot(g.subtract(one, square(a)));
    case Op::Acos:
        return g.negate(inverseRoot(g.subtract(one, square(a))));
    case Op::Atan:
        return g.divide(one, g.add(one, square(a)));
    case Op::Sinh:
        return g.make(Op::Cosh, a);
    case Op::Cosh:
        return g.make(Op::Sinh, a);
    case Op::Tanh:
        return g.subtract(one, square(f));
    case Op::Asinh:
        return inverseRoot(g.add(square(a), one));
    case Op::Acosh:
        return inverseRoot(g.subtract(square(a), one));
    case Op::Atanh:
        return g.divide(one, g.subtract(one, square(a)));
    case Op::Erf:
        return g.multiply(g.constant(2 * std::numbers::inv_sqrtpi),
                          g.make(Op::Exp, g.negate(square(a))));
    case Op::Finite:
        return one;
    default: // steps and conditions are flat
        return Graph::zero;
    }
}

/// The chain rule at the node `f`, whose operands change at the rates `da`, `db` and `dc`.
NodeId chainRule(Graph& g, NodeId f, const Node& node, NodeId da, NodeId db, NodeId dc)
{
    const auto [op, dependence, a, b, c, value] = node;
    const auto scale = [&](NodeId rate, NodeId derivative) {
        return g.make(Op::Scale, rate, derivative);
    };
    switch (op) {
    case Op::Add:
    case Op::Subtract:
    case Op::Negate:
        return g.make(op, da, db);
    case Op::Multiply:
        return g.add(scale(da, b), scale(db, a));
    case Op::Scale:
        return g.add(scale(da, b), scale(a, db));
    case Op::Divide:
    case Op::Ratio:
        // A sigmoid whose denominator has overflowed is zero, and flat.
        return g.divide(g.subtract(da, scale(f, db)), b);
    case Op::Power:
        return g.add(scale(da, scale(b, g.make(Op::Power, a, g.subtract(b, Graph::one)))),
                     scale(db, scale(f, g.make(Op::Log, a))));
    case Op::Min:
        return g.make(Op::If, g.make(Op::Less, a, b), da, db);
    case Op::Max:
        return g.make(Op::If, g.make(Op::Less, b, a), da, db);
    case Op::Atan2:
        return g.divide(g.subtract(scale(da, b), scale(db, a)),
                        g.add(g.multiply(a, a), g.multiply(b, b)));
    case Op::If:
        return g.make(Op::If, a, db, dc);
    case Op::Integral:
        return integralOf(g, da);
    default:
        return scale(da, derivativeOf(g, op, f, a));
    }
}

} // namespace

std::vector<NodeId> differentiate(Graph& graph, std::span<const NodeId> outputs,
                                  const InputMap& rates)
{
    return transform(graph, outputs, [&](NodeId id, const Node& node, const auto& rate) {
        if (node.op == Op::Input || (node.op == Op::Integral && rates.contains(id))) {
            return imageOf(rates, id, Graph::zero);
        }
        const bool isConstant = rate[node.a] == Graph::zero && rate[node.b] == Graph::zero &&
                                rate[node.c] == Graph::zero;
        return isConstant ? Graph::zero
                          : chainRule(graph, id, node, rate[node.a], rate[node.b], rate[node.c]);
    });
}

NodeId derivativeBy(Graph& graph, NodeId f, NodeId input)
{
    return differentiate(graph, {&f, 1}, {{input, Graph::one}})[0];
}

std::vector<NodeId> substitute(Graph& graph, std::span<const NodeId> outputs,
                               const InputMap& replacements)
{
    return transform(graph, outputs, [&](NodeId id, const Node& node, const auto& image) {
        if (node.op == Op::Input || node.op == Op::Constant) {
            return imageOf(replacements, id, id);
        }
        if (node.op == Op::Integral) {
            return image[node.a] == node.a ? id : integralOf(graph, image[node.a]);
        }
        return graph.make(node.op, image[node.a], image[node.b], image[node.c]);
    });
}

std::vector<NodeId> termSizes(Graph& graph, std::span<const NodeId> outputs)
{
    return transform(graph, outputs, [&](NodeId id, const Node& node, const auto& size) {
        const auto modulus = [&](NodeId x) { return graph.make(Op::Abs, x); };
        if (isLeaf(node) || !graph.dependsOn(id, OnState | OnTime)) {
            return modulus(id);
        }
        switch (node.op) {
        case Op::Add:
        case Op::Subtract:
        case Op::Negate:
            return graph.add(size[node.a], size[node.b]);
        case Op::Multiply:
        case Op::Scale:
            return graph.make(Op::Scale, size[node.a], size[node.b]);
        case Op::Divide:
        case Op::Ratio:
            return graph.make(Op::Ratio, size[node.a], modulus(node.b));
        case Op::If:
            return graph.make(Op::If, node.a, size[node.b], size[node.c]);
        default:
            return graph.add(modulus(id), modulus(chainRule(graph, id, node, size[node.a],
                                                            Graph::zero, Graph::zero)));
        }
    });
}

std::vector<NodeId> roundingErrors(Graph& graph, std::span<const NodeId> outputs,
                                   const InputMap& further)
{
    const NodeId inverseEpsilon = graph.constant(1 / std::numeric_limits<double>::epsilon());
    return transform(graph, outputs, [&](NodeId id, const Node& node, const auto& error) {
        const auto modulus = [&](NodeId x) { return graph.make(Op::Abs, x); };
        if (!graph.dependsOn(id, OnState | OnTime) || isLeaf(node)) {
            return graph.dependsOn(id, OnState | OnTime)
                       ? graph.add(modulus(id), imageOf(further, id, Graph::zero))
                       : Graph::zero;
        }
        const NodeId none = Graph::zero;
        const NodeId inherited =
            graph.add(graph.add(modulus(chainRule(graph, id, node, error[node.a], none, none)),
                                modulus(chainRule(graph, id, node, none, error[node.b], none))),
                      modulus(chainRule(graph, id, node, none, none, error[node.c])));
        // A value that does not move, such as a step or a saturated tanh, adds no noise.
        return graph.add(
            inherited, graph.make(Op::Min, modulus(id), graph.multiply(inverseEpsilon, inherited)));
    });
}

std::vector<NodeId> sensitivities(Graph& graph, std::span<const NodeId> outputs,
                                  const InputMap& sizes)
{
    // Two directional derivatives stand in for the partial derivatives by all inputs. The sum is Σ
    // |Σⱼ cos(jθ) sⱼ ∂f/∂xⱼ| over two arbitrary angles θ, whose directions have no symmetry.
    std::vector<NodeId> sums(outputs.size(), Graph::zero);
    for (const double angle : {1.1, 2.4}) {
        InputMap direction;
        for (double phase = 0; const auto& [input, size] : sizes) {
            phase += angle;
            direction[input] = graph.multiply(graph.constant(std::cos(phase)), size);
        }
        std::ranges::transform(
            sums, differentiate(graph, outputs, direction), sums.begin(),
            [&](NodeId sum, NodeId change) { return graph.add(sum, graph.make(Op::Abs, change)); });
    }
    return sums;
}

std::vector<SignedParts> signedParts(Graph& graph, std::span<const NodeId> outputs)
{
    std::vector<SignedParts> parts(graph.size());
    const auto whole = [&](NodeId x) {
        return SignedParts{graph.make(Op::Max, x, Graph::zero),
                           graph.make(Op::Max, graph.negate(x), Graph::zero)};
    };
    const auto product = [&](SignedParts a, SignedParts b) {
        const auto sum = [&](NodeId first, NodeId second) {
            return graph.add(graph.multiply(a.positive, first), graph.multiply(a.negative, second));
        };
        return SignedParts{sum(b.positive, b.negative), sum(b.negative, b.positive)};
    };
    for (const NodeId id : graph.ancestry(outputs)) {
        const Node node = graph[id];
        const SignedParts a = parts[node.a];
        const SignedParts b = parts[node.b];
        switch (graph.dependsOn(id, OnState) ? node.op : Op::Constant) {
        case Op::Input:
            parts[id] = {id};
            break;
        case Op::Add:
            parts[id] = {graph.add(a.positive, b.positive), graph.add(a.negative, b.negative)};
            break;
        case Op::Subtract:
            parts[id] = {graph.add(a.positive, b.negative), graph.add(a.negative, b.positive)};
            break;
        case Op::Negate:
            parts[id] = {a.negative, a.positive};
            break;
        case Op::Multiply:
        case Op::Scale:
            parts[id] = product(a, b);
            break;
        case Op::Divide:
        case Op::Ratio:
            parts[id] = product(a, whole(graph.divide(Graph::one, node.b)));
            break;
        default:
            parts[id] = whole(id);
        }
    }
    std::vector<SignedParts> wanted;
    std::ranges::transform(outputs, std::back_inserter(wanted),
                           [&](NodeId id) { return parts[id]; });
    return wanted;
}

std::vector<NodeId> switchingFunctions(Graph& graph, std::span<const NodeId> outputs)
{
    std::vector<NodeId> functions;
    for (const NodeId id : graph.ancestry(outputs)) {
        const Node node = graph[id];
        if (node.op == Op::Floor) {
            const NodeId angle = graph.multiply(graph.constant(std::numbers::pi), node.a);
            functions.push_back(graph.make(Op::Sin, angle));
        } else if (node.op == Op::Less || node.op == Op::LessEqual || node.op == Op::Min ||
                   node.op == Op::Max || node.op == Op::Abs) {
            functions.push_back(graph.subtract(node.a, node.b));
        }
    }
    return functions;
}

} // namespace lucilia
