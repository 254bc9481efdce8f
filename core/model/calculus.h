#pragma once

#include "core/model/graph.h"

namespace lucilia {

/// Inputs, each with the expression that it is replaced by or changes at.
using InputMap = std::map<NodeId, NodeId>;

/// The exact derivatives of `outputs` when the inputs change at `rates`, and the others not at
/// all. A rate of `Graph::one` gives a partial derivative.
std::vector<NodeId> differentiate(Graph& graph, std::span<const NodeId> outputs,
                                  const InputMap& rates);

/// `outputs` with some inputs replaced.
std::vector<NodeId> substitute(Graph& graph, std::span<const NodeId> outputs,
                               const InputMap& replacements);

/// For each output, the size of the terms that cancel in it. Its rounding error is this times
/// the machine's precision, however small the output itself is.
std::vector<NodeId> termSizes(Graph& graph, std::span<const NodeId> outputs);

struct SignedParts {
    NodeId positive = Graph::zero;
    NodeId negative = Graph::zero;
};

/// For each output, multiplied out, the sum of its positive terms and the modulus of the others,
/// at a state that is not negative.

std::vector<SignedParts> signedParts(Graph& graph, std::span<const NodeId> outputs);

/// Expressions that change sign wherever one of `outputs` has a jump or a corner.
std::vector<NodeId> switchingFunctions(Graph& graph, std::span<const NodeId> outputs);

} // namespace lucilia
