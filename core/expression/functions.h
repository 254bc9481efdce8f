#pragma once

#include "core/expression/graph.h"

#include <functional>
#include <string>

namespace lucilia {

/// A function of the model language, written in the graph's operations.
struct BuiltIn {
    int fewestArguments;
    int mostArguments;
    std::function<NodeId(Graph&, std::span<const NodeId>)> build;
};

const std::map<std::string, BuiltIn>& builtIns();

/// `a sign b`, for any binary operator of the language.
NodeId applyOperator(Graph& graph, const std::string& sign, NodeId a, NodeId b);

/// ln Γ(x) for x > 0.
NodeId logGamma(Graph& graph, NodeId x);

} // namespace lucilia
