#include "core/numerics/geometry/digraph.h"

#include "core/numerics/linear/matrix.h"

namespace lucilia {

std::vector<bool> reachedFrom(const Digraph& graph, std::vector<int> starts)
{
    std::vector<bool> isReached(graph.size());
    for (std::vector<int> open = std::move(starts); !open.empty();) {
        const int node = open.back();
        open.pop_back();
        if (!isReached[node]) {
            isReached[node] = true;
            open.insert(open.end(), graph[node].begin(), graph[node].end());
        }
    }
    return isReached;
}

std::vector<std::vector<int>> stronglyConnectedParts(const Digraph& graph)
{
    std::vector<std::vector<bool>> reaches;
    std::vector<std::vector<int>> parts;
    for (int node = 0; node < sizeOf(graph); ++node) {
        reaches.push_back(reachedFrom(graph, {node}));
        const auto part = std::ranges::find_if(parts, [&](const std::vector<int>& members) {
            return reaches[node][members[0]] && reaches[members[0]][node];
        });
        (part == parts.end() ? parts.emplace_back() : *part).push_back(node);
    }
    return parts;
}

} // namespace lucilia
