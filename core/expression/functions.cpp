#include "core/expression/functions.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>

namespace lucilia {
namespace {

using Arguments = std::span<const NodeId>;

BuiltIn direct(Op op, int count = 1)
{
    return {count, count, [=](Graph& g, Arguments x) {
                return g.make(op, x[0], count > 1 ? x[1] : Graph::zero,
                              count > 2 ? x[2] : Graph::zero);
            }};
}

BuiltIn derived(NodeId (*build)(Graph&, NodeId))
{
    return {1, 1, [=](Graph& g, Arguments x) { return build(g, x[0]); }};
}

BuiltIn reciprocal(Op op)
{
    return {1, 1, [=](Graph& g, Arguments x) { return g.divide(Graph::one, g.make(op, x[0])); }};
}

BuiltIn logarithm(double base)
{
    return {1, 1, [=](Graph& g, Arguments x) {
                return g.divide(g.make(Op::Log, x[0]), g.constant(std::log(base)));
            }};
}

BuiltIn folded(Op op)
{
    return {2, std::numeric_limits<int>::max(), [=](Graph& g, Arguments x) {
                NodeId result = x[0];
                for (const NodeId next : x.subspan(1)) {
                    result = g.make(op, result, next);
                }
                return result;
            }};
}

NodeId isFalse(Graph& g, NodeId x)
{
    return g.make(Op::Equal, x, Graph::zero);
}

NodeId sign(Graph& g, NodeId x)
{
    return g.subtract(g.make(Op::Less, Graph::zero, x), g.make(Op::Less, x, Graph::zero));
}

NodeId step(Graph& g, NodeId x)
{
    return g.make(Op::LessEqual, Graph::zero, x);
}

NodeId ceiling(Graph& g, NodeId x)
{
    return g.negate(g.make(Op::Floor, g.negate(x)));
}

NodeId modulo(Graph& g, Arguments x)
{
    return g.subtract(x[0], g.multiply(x[1], g.make(Op::Floor, g.divide(x[0], x[1]))));
}

/// Rewrites x*y/(x + y) as x*(y/(x + y)), which does not underflow when both are tiny. Returns
/// nothing unless a factor of the numerator also occurs in the denominator.
std::optional<NodeId> factoredRatio(Graph& g, NodeId above, NodeId below,
                                    const std::vector<NodeId>& inBelow)
{
    const Node product = g[above];
    if (g.dependsOn(above, OnState) && std::ranges::binary_search(inBelow, above)) {
        return g.make(Op::Ratio, above, below);
    }
    for (const auto& [factor, rest] : {std::pair(product.b, product.a), {product.a, product.b}}) {
        if (const auto part = product.op == Op::Multiply ? factoredRatio(g, factor, below, inBelow)
                                                         : std::nullopt) {
            return g.multiply(rest, *part);
        }
    }
    return std::nullopt;
}

NodeId ratio(Graph& g, NodeId above, NodeId below)
{
    // The search is limited to small numerators, as repeated squaring would make it exponential.
    constexpr std::size_t mostNodes = 20;
    const auto factored = g.ancestry({&above, 1}).size() < mostNodes && g[below].op == Op::Add
                              ? factoredRatio(g, above, below, g.ancestry({&below, 1}))
                              : std::nullopt;
    return factored ? *factored : g.make(Op::Ratio, above, below);
}

} // namespace

const std::map<std::string, BuiltIn>& builtIns()
{
    static const std::map<std::string, BuiltIn> table = {
        {"exp", direct(Op::Exp)},        {"ln", direct(Op::Log)},
        {"log", direct(Op::Log)},        {"log10", logarithm(10)},
        {"log2", logarithm(2)},          {"sqrt", direct(Op::Sqrt)},
        {"pow", direct(Op::Power, 2)},   {"abs", direct(Op::Abs)},
        {"sign", derived(sign)},         {"heaviside", derived(step)},
        {"heav", derived(step)},         {"floor", direct(Op::Floor)},
        {"ceil", derived(ceiling)},      {"mod", {2, 2, modulo}},
        {"min", folded(Op::Min)},        {"max", folded(Op::Max)},
        {"sin", direct(Op::Sin)},        {"cos", direct(Op::Cos)},
        {"tan", direct(Op::Tan)},        {"sec", reciprocal(Op::Cos)},
        {"csc", reciprocal(Op::Sin)},    {"cot", reciprocal(Op::Tan)},
        {"asin", direct(Op::Asin)},      {"arcsin", direct(Op::Asin)},
        {"acos", direct(Op::Acos)},      {"arccos", direct(Op::Acos)},
        {"atan", direct(Op::Atan)},      {"arctan", direct(Op::Atan)},
        {"atan2", direct(Op::Atan2, 2)}, {"sinh", direct(Op::Sinh)},
        {"cosh", direct(Op::Cosh)},      {"tanh", direct(Op::Tanh)},
        {"sech", reciprocal(Op::Cosh)},  {"coth", reciprocal(Op::Tanh)},
        {"asinh", direct(Op::Asinh)},    {"acosh", direct(Op::Acosh)},
        {"atanh", direct(Op::Atanh)},    {"erf", direct(Op::Erf)},
        {"if", direct(Op::If, 3)},       {"not", derived(isFalse)},
    };
    return table;
}

/// Sums Stirling's series at z = x + 12, where its next term is below rounding, and steps back to x
/// with Γ(z + 1) = z Γ(z).
NodeId logGamma(Graph& graph, NodeId x)
{
    constexpr int shift = 12;
    // The coefficients B₂ₖ / (2k (2k − 1)), from k = 6 down to 1.
    constexpr std::array terms = {-691.0 / 360360, 1.0 / 1188, -1.0 / 1680,
                                  1.0 / 1260,      -1.0 / 360, 1.0 / 12};
    const NodeId z = graph.add(x, graph.constant(shift));
    NodeId series = Graph::zero;
    for (const double term : terms) {
        series = graph.add(graph.constant(term), graph.divide(series, graph.multiply(z, z)));
    }
    NodeId product = Graph::one;
    for (int k = 0; k < shift; ++k) {
        product = graph.multiply(product, graph.add(x, graph.constant(k)));
    }
    const NodeId leading = graph.subtract(
        graph.multiply(graph.subtract(z, graph.constant(0.5)), graph.make(Op::Log, z)), z);
    const NodeId constant = graph.constant(std::log(2 * std::numbers::pi) / 2);
    return graph.subtract(graph.add(graph.add(leading, constant), graph.divide(series, z)),
                          graph.make(Op::Log, product));
}

NodeId applyOperator(Graph& graph, const std::string& sign, NodeId a, NodeId b)
{
    if (sign == "/") {
        return graph.dependsOn(b, OnState) ? ratio(graph, a, b) : graph.divide(a, b);
    }
    if (sign == ">" || sign == ">=") {
        return graph.make(sign == ">" ? Op::Less : Op::LessEqual, b, a);
    }
    if (sign == "!=") {
        return isFalse(graph, graph.make(Op::Equal, a, b));
    }
    if (sign == "&" || sign == "|") {
        const NodeId second = isFalse(graph, isFalse(graph, b));
        return sign == "&" ? graph.make(Op::If, a, second, Graph::zero)
                           : graph.make(Op::If, a, Graph::one, second);
    }
    static const std::map<std::string, Op> operations = {
        {"+", Op::Add},  {"-", Op::Subtract},   {"*", Op::Multiply}, {"^", Op::Power},
        {"<", Op::Less}, {"<=", Op::LessEqual}, {"==", Op::Equal}};
    return graph.make(operations.at(sign), a, b);
}

} // namespace lucilia
