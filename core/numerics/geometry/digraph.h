#pragma once

#include <vector>

namespace lucilia {

/// A directed graph, as the list of each node's successors.
using Digraph = std::vector<std::vector<int>>;

/// For each node, whether a path leads there. The `starts` count as reached.
std::vector<bool> reachedFrom(const Digraph& graph, const std::vector<int>& starts);

/// The strongly connected components, by Tarjan's algorithm. Each is sorted, and they come in the
/// order of their first nodes.
std::vector<std::vector<int>> stronglyConnectedParts(const Digraph& graph);

} // namespace lucilia
