#pragma once

#include <vector>

namespace lucilia {

/// For each node, those that it leads to.
using Digraph = std::vector<std::vector<int>>;

/// For each node, whether a path leads there. The `starts` count as reached.
std::vector<bool> reachedFrom(const Digraph& graph, const std::vector<int>& starts);

/// The greatest sets of nodes that all lead to each other, each in order, and in the order of
/// their first.
std::vector<std::vector<int>> stronglyConnectedParts(const Digraph& graph);

} // namespace lucilia
