#pragma once

#include "core/model/model.h"

namespace lucilia {

/// An expression of a graph as one would write it down: multiplied together, with like terms
/// collected, and common factors cancelled or taken out of their brackets.
struct Written {
    std::string text; ///< in the model language
    double value = 0;
};

/// Writes out a node of `graph`, which is the model's graph or an extension of it. Each bracket
/// gets the sign that makes it positive at `state` and `at`. With `withHats`, a variable x is
/// written x_hat. Returns none if the text would be too long to read.
std::optional<Written> written(const Model& model, const Graph& graph, NodeId node,
                               const Vector& state, const Parameters& at, bool withHats = false);

/// One term of a sum that has been multiplied out.
struct Summand {
    NodeId value = Graph::zero;
    /// Its factors, apart from numbers and signs. A divisor d is the factor 1/d.
    std::vector<NodeId> factors = {};
};

/// The factors that are not multiplied out.
enum class Kept : std::uint8_t {
    Nothing,
    Shares,      ///< such as 1 − p or 1 − x/K
    Differences, ///< shares, and differences of parameters such as a net rate b − d
};

std::vector<Summand> summandsOf(Graph& graph, NodeId node, Kept kept);

} // namespace lucilia
