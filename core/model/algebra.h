#pragma once

#include "core/model/model.h"

namespace lucilia {

/// An expression of a graph as one would write it down: multiplied together, with like terms
/// collected, and common factors cancelled or taken out of their brackets.
struct Written {
    std::string text; ///< in the model language
    double value = 0;
};

/// `graph` is the model's, or grew from it. Each bracket is turned so that it is positive at the
/// `state` and the parameters given. With `withHats`, a variable x is written x_hat. None if the
/// text would be longer than anyone reads.
std::optional<Written> written(const Model& model, const Graph& graph, NodeId node,
                               const Vector& state, const Parameters& at, bool withHats = false);

/// One term of a sum that has been multiplied out.
struct Summand {
    NodeId value = Graph::zero;
    /// What it is the product of, but for numbers and signs. A divisor d is the factor 1/d.
    std::vector<NodeId> factors = {};
};

/// The factors that are not multiplied out.
enum class Kept : std::uint8_t {
    Nothing,
    Shares,      ///< such as 1 − p or 1 − x/K
    Differences, ///< those, and any of parameters, such as a net rate b − d
};

std::vector<Summand> summandsOf(Graph& graph, NodeId node, Kept kept);

} // namespace lucilia
