#pragma once

#include "core/expression/graph.h"

namespace lucilia {

/// Maps inputs to expressions: their replacements, or the rates at which they change.
using InputMap = std::map<NodeId, NodeId>;

/// The exact derivatives of `outputs` when the inputs change at `rates`, and the others not at
/// all. A rate of `Graph::one` gives a partial derivative. This is forward-mode differentiation:
/// each node f(a, b, c) gets the node df = ∂f/∂a da + ∂f/∂b db + ∂f/∂c dc. An integral may be given
/// a rate too.
std::vector<NodeId> differentiate(Graph& graph, std::span<const NodeId> outputs,
                                  const InputMap& rates);

/// The partial derivative ∂f/∂input.
NodeId derivativeBy(Graph& graph, NodeId f, NodeId input);

/// Returns `outputs` with some inputs replaced by expressions.
std::vector<NodeId> substitute(Graph& graph, std::span<const NodeId> outputs,
                               const InputMap& replacements);

/// For each output, multiplied out, the size S of the terms that cancel in it:
///   S(a ± b) = S(a) + S(b),   S(ab) = S(a) S(b),   S(a/b) = S(a) / |b|,
/// S = |x| for an input or a constant, and S(f(a, …)) = |f| + |∂f/∂a| S(a) for other functions.
std::vector<NodeId> termSizes(Graph& graph, std::span<const NodeId> outputs);

/// For each output as it is written, the noise that rounding gives it, to first order and in units
/// of the machine's precision ε. It is a running error bound (Higham 2002): for a node f,
///   E(f) = I + min(|f|, I/ε),   I = Σ |∂f/∂a| E(a) over its operands a,
/// with E = |x| for the state and the time. The usual bound is I + |f|. Ours leaves out what is
/// rounded alike every time, and so is no noise: E = 0 for what depends only on parameters, and a
/// node's own rounding counts only as far as its operands' errors can move it.
/// Some inputs may have `further` errors.
std::vector<NodeId> roundingErrors(Graph& graph, std::span<const NodeId> outputs,
                                   const InputMap& further = {});

/// Estimates Σ |s ∂f/∂x| for each output f, over the inputs x with the `sizes` s. This is the error
/// that f inherits from a relative error in the inputs. Constants that cancel do not add to it.
std::vector<NodeId> sensitivities(Graph& graph, std::span<const NodeId> outputs,
                                  const InputMap& sizes);

struct SignedParts {
    NodeId positive = Graph::zero;
    NodeId negative = Graph::zero;
};

/// Splits each output, multiplied out, into the sum of its positive terms and the modulus of the
/// sum of its negative terms. The state is assumed not to be negative.
std::vector<SignedParts> signedParts(Graph& graph, std::span<const NodeId> outputs);

/// Expressions that change sign wherever one of `outputs` has a jump or a corner.
std::vector<NodeId> switchingFunctions(Graph& graph, std::span<const NodeId> outputs);

} // namespace lucilia
