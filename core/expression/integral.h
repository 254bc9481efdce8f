#pragma once

#include "core/expression/graph.h"

namespace lucilia {

/// A term of an integrand in θ, the `Graph::fraction`, as a product of three.
struct Separated {
    NodeId outer = Graph::one;  ///< does not depend on θ
    NodeId kernel = Graph::one; ///< does, but reads nothing of the past
    NodeId past = Graph::one;
    /// Whether `past` depends on θ and on the present only through the time that it reads.
    bool isConvolution = true;
};

/// Sums are multiplied out only where that parts a kernel from the past, or either from the rest.
std::vector<Separated> separated(Graph& graph, NodeId integrand);

/// ∫ integrand dθ from 0 to 1, as Σ outer ∫ kernel × past dθ. So a kernel's mass is the same node
/// at every state of rest, and that of a window is no integral at all.
NodeId integralOf(Graph& graph, NodeId integrand);

/// The integrals over the time or the state that `outputs` need, operands first.
std::vector<NodeId> changingIntegrals(const Graph& graph, std::span<const NodeId> outputs);

/// What an integrand needs that depends on θ, operands first, without what lies inside other
/// integrals.
std::vector<NodeId> insideOf(const Graph& graph, std::span<const NodeId> integrands);

/// Whether a node is t − age, with an age that depends on θ.
bool isPastTime(const Graph& graph, NodeId id);

} // namespace lucilia
