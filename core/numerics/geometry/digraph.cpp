#include "core/numerics/geometry/digraph.h"

#include "core/base/transformed.h"
#include "core/numerics/linear/matrix.h"

// This comes first, since the algorithms must see that a vector of vectors is a graph.
#include <boost/graph/vector_as_graph.hpp>

#include <boost/graph/strong_components.hpp>

namespace lucilia {

std::vector<bool> reachedFrom(const Digraph& graph, const std::vector<int>& starts)
{
    std::vector colours(graph.size(), boost::white_color);
    for (const int start : starts) {
        boost::depth_first_visit(graph, start, boost::dfs_visitor(), colours.data());
    }
    return transformed(colours, [](auto colour) { return colour != boost::white_color; });
}

std::vector<std::vector<int>> stronglyConnectedParts(const Digraph& graph)
{
    std::vector<int> partOf(graph.size());
    std::vector<std::vector<int>> parts(boost::strong_components(graph, partOf.data()));
    for (int node = 0; node < sizeOf(graph); ++node) {
        parts[partOf[node]].push_back(node);
    }
    std::ranges::sort(parts);
    return parts;
}

} // namespace lucilia
