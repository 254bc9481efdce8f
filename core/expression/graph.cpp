#include "core/expression/graph.h"

#include <algorithm>
#include <bit>

namespace lucilia {

Graph::Graph()
{
    constant(0);
    constant(1);
    input(OnFraction);
}

NodeId Graph::constant(double value)
{
    value += 0.0; // -0 becomes 0
    const auto [entry, isNew] =
        m_constants.try_emplace(std::bit_cast<std::uint64_t>(value), size());
    return isNew ? append({.value = value}) : entry->second;
}

NodeId Graph::input(std::uint8_t kinds)
{
    return append({.op = Op::Input, .dependence = kinds});
}

NodeId Graph::between(NodeId x, NodeId a, NodeId b)
{
    return make(Op::Max, make(Op::Min, a, b), make(Op::Min, make(Op::Max, a, b), x));
}

NodeId Graph::make(Op op, NodeId a, NodeId b, NodeId c)
{
    auto dependence = static_cast<std::uint8_t>(m_nodes[a].dependence | m_nodes[b].dependence |
                                                m_nodes[c].dependence);
    if (isQuadrature(op)) {
        // Even the integral of a constant kernel is not folded, but computed with the parameters.
        dependence = (dependence & ~OnFraction) | OnParameters;
    }
    if (dependence == 0) {
        return constant(apply(op, m_nodes[a].value, m_nodes[b].value, m_nodes[c].value));
    }
    if (const auto simpler = simplified(op, a, b, c)) {
        return *simpler;
    }
    if ((op == Op::Add || op == Op::Multiply) && a > b) {
        std::swap(a, b);
    }
    const auto [entry, isNew] = m_operations.try_emplace({op, a, b, c}, size());
    return isNew ? append({op, dependence, a, b, c}) : entry->second;
}

std::optional<NodeId> Graph::simplified(Op op, NodeId a, NodeId b, NodeId c)
{
    switch (op) {
    case Op::Add:
        if (a == zero || b == zero) {
            return a == zero ? b : a;
        }
        if (m_nodes[b].op == Op::Negate && dependsOn(b, OnFraction)) {
            return subtract(a, m_nodes[b].a);
        }
        break;
    case Op::Subtract:
        if (b == zero || a == b) {
            return a == b ? zero : a;
        }
        if (a == zero) {
            return negate(b);
        }
        // t − (t − age) becomes the age, which must not seem to depend on the time.
        if (m_nodes[b].op == Op::Subtract && m_nodes[b].a == a && dependsOn(b, OnFraction)) {
            return m_nodes[b].b;
        }
        if (m_nodes[a].op == Op::Subtract && m_nodes[a].a == b && dependsOn(a, OnFraction)) {
            return negate(m_nodes[a].b);
        }
        break;
    case Op::Multiply:
    case Op::Scale:
        if (a == zero || b == zero) {
            return zero;
        }
        if (a == one || b == one) {
            return a == one ? b : a;
        }
        break;
    case Op::Divide:
    case Op::Ratio:
        if (a == zero || b == one) {
            return a;
        }
        break;
    case Op::Power:
        if (b == zero || b == one) {
            return b == zero ? one : a;
        }
        if (m_nodes[b].op == Op::Constant && m_nodes[b].value == 2) {
            return multiply(a, a);
        }
        break;
    case Op::Negate:
        if (m_nodes[a].op == Op::Negate) {
            return m_nodes[a].a;
        }
        break;
    case Op::If:
        if (b == c || a == zero || a == one) {
            return a == zero ? c : b;
        }
        break;
    default:
        break;
    }
    return std::nullopt;
}

NodeId Graph::append(const Node& node)
{
    m_nodes.push_back(node);
    return size() - 1;
}

std::vector<NodeId> Graph::ancestry(std::span<const NodeId> outputs) const
{
    std::vector<char> needed(m_nodes.size());
    for (const NodeId output : outputs) {
        needed[output] = 1;
    }
    std::vector<NodeId> found;
    for (NodeId id = size() - 1; id >= 0; --id) {
        if (needed[id] != 0) {
            const Node& node = m_nodes[id];
            needed[node.a] = needed[node.b] = needed[node.c] = 1;
            found.push_back(id);
        }
    }
    return {found.rbegin(), found.rend()};
}

bool Graph::uses(NodeId whole, NodeId part) const
{
    return std::ranges::binary_search(ancestry({&whole, 1}), part);
}

} // namespace lucilia
