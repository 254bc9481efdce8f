#pragma once

#include "core/expression/graph.h"

namespace lucilia {

/// One term of an integrand in θ (`Graph::fraction`), as the product outer × kernel × past.
struct Separated {
    NodeId outer = Graph::one;  ///< does not depend on θ
    NodeId kernel = Graph::one; ///< depends on θ, but reads nothing of the past
    NodeId past = Graph::one;
    /// Whether `past` depends on θ and on the present only through the time that it reads.
    bool isConvolution = true;
};

/// An integral is split into no more parts than this, since beyond it the whole is cheaper.
constexpr std::size_t mostIntegrals = 12;

/// Splits an integrand into terms. Sums are multiplied out only where that separates the factors.
std::vector<Separated> separated(Graph& graph, NodeId integrand);

/// Builds ∫ integrand dθ from 0 to 1, as Σ outer ∫ kernel × past dθ. A kernel's mass is thus the
/// same node at every equilibrium, and a uniform kernel's mass needs no integral at all.
NodeId integralOf(Graph& graph, NodeId integrand);

/// The integrals in `outputs` that depend on the time or the state, operands first.
std::vector<NodeId> changingIntegrals(const Graph& graph, std::span<const NodeId> outputs);

/// The nodes of `integrands` that depend on θ, operands first. Inner integrals are not entered.
std::vector<NodeId> insideOf(const Graph& graph, std::span<const NodeId> integrands);

/// Whether a node is t − age, with an age that depends on θ.
bool isPastTime(const Graph& graph, NodeId id);

} // namespace lucilia
