#pragma once

#include "core/expression/operation.h"

#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

namespace lucilia {

using NodeId = int;

/// The kinds of input that a node depends on, as bits.
enum Dependence : std::uint8_t {
    OnParameters = 1,
    OnTime = 2,
    OnState = 4,     ///< present or delayed
    OnOther = 8,     ///< a direction, a chart's coordinate, or the unknown of a `solve`
    OnFraction = 16, ///< the node has a value only inside an integral
};

struct Node {
    Op op = Op::Constant;
    std::uint8_t dependence = 0;
    NodeId a = 0;
    NodeId b = 0;
    NodeId c = 0;
    double value = 0;
};

/// Expressions that share their common parts. Operands come before the nodes that use them, so
/// every walk is a loop, and equal expressions have equal ids. Unused operands are `zero`.
class Graph {
public:
    static constexpr NodeId zero = 0;
    static constexpr NodeId one = 1;
    /// The variable θ ∈ [0, 1] of every integral. An inner integral cannot see the θ of an outer.
    static constexpr NodeId fraction = 2;

    Graph();

    NodeId constant(double value);
    NodeId input(std::uint8_t kinds);
    /// Returns the node for an operation, with constants folded and neutral operands dropped.
    NodeId make(Op op, NodeId a, NodeId b = zero, NodeId c = zero);

    NodeId add(NodeId a, NodeId b) { return make(Op::Add, a, b); }
    NodeId subtract(NodeId a, NodeId b) { return make(Op::Subtract, a, b); }
    NodeId multiply(NodeId a, NodeId b) { return make(Op::Multiply, a, b); }
    NodeId divide(NodeId a, NodeId b) { return make(Op::Divide, a, b); }
    NodeId negate(NodeId a) { return make(Op::Negate, a); }
    /// Clamps `x` to the interval between `a` and `b`, which may come in either order.
    NodeId between(NodeId x, NodeId a, NodeId b);

    const Node& operator[](NodeId id) const { return m_nodes[id]; }
    int size() const { return static_cast<int>(m_nodes.size()); }
    bool dependsOn(NodeId id, int kinds) const { return (m_nodes[id].dependence & kinds) != 0; }

    /// Whether `part` is `whole`, or is needed to compute it.
    bool uses(NodeId whole, NodeId part) const;
    /// Every node that `outputs` need, operands first.
    std::vector<NodeId> ancestry(std::span<const NodeId> outputs) const;

private:
    std::optional<NodeId> simplified(Op op, NodeId a, NodeId b, NodeId c);
    NodeId append(const Node& node);

    std::vector<Node> m_nodes;
    std::map<std::uint64_t, NodeId> m_constants;
    std::map<std::tuple<Op, NodeId, NodeId, NodeId>, NodeId> m_operations;
};

} // namespace lucilia
