#include "core/integration/events/state_marks.h"

#include "core/expression/calculus.h"

#include <algorithm>
#include <array>
#include <numbers>

namespace lucilia {
namespace {

enum class Shape : std::uint8_t { Jump, Edge, Peak };

/// The difference that a node is a multiple of, such as x − c for (x − c)/w. Other forms are taken
/// not to change sign during a run.
std::optional<NodeId> differenceIn(const Graph& graph, NodeId id)
{
    const Node& node = graph[id];
    if (!graph.dependsOn(id, OnState)) {
        return std::nullopt;
    }
    if (node.op == Op::Add || node.op == Op::Subtract) {
        return id;
    }
    const bool isFirst = graph.dependsOn(node.a, OnState);
    const bool isMultiple =
        node.op == Op::Negate || node.op == Op::Divide ||
        (node.op == Op::Multiply && isFirst != graph.dependsOn(node.b, OnState));
    return isMultiple ? differenceIn(graph, isFirst ? node.a : node.b) : std::nullopt;
}

/// The shape and the mark of a node that may respond sharply to the state. An even function, such
/// as a square, has a peak only if it `isSharpened` by what reads it.
std::optional<std::pair<Shape, NodeId>> markOf(Graph& graph, NodeId id, bool isSharpened)
{
    const Node node = graph[id];
    const auto at = [](Shape shape, std::optional<NodeId> value) {
        return value ? std::optional(std::pair(shape, *value)) : std::nullopt;
    };
    switch (node.op) {
    case Op::Floor:
        return at(Shape::Jump,
                  graph.make(Op::Sin, graph.multiply(graph.constant(std::numbers::pi), node.a)));
    case Op::Less:
    case Op::LessEqual:
        return at(Shape::Jump, graph.subtract(node.a, node.b));
    case Op::Min:
    case Op::Max:
        return at(Shape::Edge, graph.subtract(node.a, node.b));
    case Op::Exp:
    case Op::Tanh:
    case Op::Erf:
    case Op::Atan:
        return at(Shape::Edge, differenceIn(graph, node.a));
    case Op::Ratio: {
        // The edge lies where the two terms of a Hill function are equal.
        const Node sum = graph[node.b];
        const bool isHill =
            sum.op == Op::Add && (graph[sum.a].op == Op::Power || graph[sum.b].op == Op::Power);
        return at(Shape::Edge, isHill ? std::optional(graph.subtract(sum.a, sum.b)) : std::nullopt);
    }
    case Op::Multiply:
    case Op::Power:
    case Op::Abs:
    case Op::Cosh:
        return isSharpened && (node.op != Op::Multiply || node.a == node.b)
                   ? at(Shape::Peak, differenceIn(graph, node.a))
                   : std::nullopt;
    default:
        return std::nullopt;
    }
}

/// Whether an operation is a leaf of the graph or one of plain arithmetic.
bool isPlainArithmetic(Op op)
{
    constexpr std::array plain = {Op::Constant, Op::Input, Op::Add,   Op::Subtract, Op::Multiply,
                                  Op::Divide,   Op::Ratio, Op::Scale, Op::Negate};
    return std::ranges::count(plain, op) > 0;
}

std::vector<NodeId> stateInputsOf(const Graph& graph, NodeId node)
{
    std::vector<NodeId> inputs = graph.ancestry({&node, 1});
    std::erase_if(inputs, [&](NodeId id) {
        return graph[id].op != Op::Input || !graph.dependsOn(id, OnState);
    });
    return inputs;
}

/// Whether it has a product of the state, as (x − a)(b − x) has, and so may change sign twice.
bool isBent(const Graph& graph, NodeId node)
{
    return std::ranges::any_of(graph.ancestry({&node, 1}), [&](NodeId id) {
        const Node& part = graph[id];
        return graph.dependsOn(part.a, OnState) &&
               (part.op == Op::Sin || part.op == Op::Cos ||
                (part.op == Op::Multiply && graph.dependsOn(part.b, OnState)));
    });
}

} // namespace

StateMarks stateMarksOf(Graph& graph, std::span<const NodeId> rates)
{
    std::map<NodeId, Shape> found;
    std::vector<bool> isSharpened(graph.size());
    const std::vector<NodeId> nodes = graph.ancestry(rates);
    for (auto id = nodes.rbegin(); id != nodes.rend(); ++id) {
        const Node node = graph[*id];
        const bool isPlain = isPlainArithmetic(node.op);
        isSharpened[node.a] = isSharpened[node.a] || isSharpened[*id] || !isPlain;
        isSharpened[node.b] =
            isSharpened[node.b] || isSharpened[*id] || !isPlain || node.op == Op::Ratio;
        const auto mark = graph.dependsOn(*id, OnState) && !graph.dependsOn(*id, OnFraction)
                              ? markOf(graph, *id, isSharpened[*id])
                              : std::nullopt;
        if (mark && graph.dependsOn(mark->second, OnState)) {
            Shape& shape = found.try_emplace(mark->second, mark->first).first->second;
            shape = shape == Shape::Jump || mark->first == Shape::Edge ? shape : mark->first;
        }
    }
    // One edge cannot be stepped over, but two of one quantity may hide a slot between them.
    std::map<std::vector<NodeId>, int> readers;
    std::ranges::for_each(found,
                          [&](const auto& each) { ++readers[stateInputsOf(graph, each.first)]; });
    StateMarks marks;
    std::vector<NodeId> outputs;
    for (const auto& [value, shape] : found) {
        const bool mayHide = shape == Shape::Peak || readers[stateInputsOf(graph, value)] > 1 ||
                             isBent(graph, value);
        if (mayHide || shape == Shape::Jump) {
            marks.all.push_back({shape == Shape::Jump, value, termSizes(graph, {&value, 1})[0]});
            outputs.insert(outputs.end(), {value, marks.all.back().termSize});
            marks.mayHidePulse = marks.mayHidePulse || mayHide;
        }
    }
    marks.tape = record(graph, outputs, OnState | OnTime);
    return marks;
}

} // namespace lucilia
