#include "core/numerics/geometry/contour.h"

#include "core/numerics/linear/matrix.h"
#include "core/numerics/quadrature/univariate.h"

#include <map>

namespace lucilia {
namespace {

/// A zero on an edge of the grid, with the edges that it is joined to.
struct Vertex {
    Point at;
    std::vector<int> neighbours = {};
};

std::vector<Polyline> chained(std::map<int, Vertex> vertices)
{
    std::vector<Polyline> lines;
    // Open curves first, each from one of its ends; what is left is closed.
    for (const std::size_t degree : {1, 2}) {
        for (auto& [start, vertex] : vertices) {
            if (vertex.neighbours.size() != degree) {
                continue;
            }
            Polyline& line = lines.emplace_back(1, vertex.at);
            for (int edge = start; !vertices[edge].neighbours.empty();) {
                const int next = vertices[edge].neighbours.back();
                vertices[edge].neighbours.pop_back();
                std::erase(vertices[next].neighbours, edge);
                line.push_back(vertices[next].at);
                edge = next;
            }
        }
    }
    return lines;
}

} // namespace

std::vector<Polyline> zeroContours(const std::function<double(Point)>& f, int cells,
                                   const Progress& progress)
{
    // At a zero, |f| is below this share of its change along the edge. A jump or a pole leaves much
    // more.
    constexpr double greatestResidual = 1e-6;
    const int side = cells + 1;
    const auto pointOf = [&](int node) {
        return Point{1.0 * (node % side) / cells, std::floor(1.0 * node / side) / cells};
    };
    Vector values;
    for (int node = 0; node < side * side; ++node) {
        progress.throwIfStopped();
        values.push_back(f(pointOf(node)));
    }
    // The edge to the right of a node has twice its number; the one above it, one more.
    std::map<int, Vertex> vertices;
    for (int edge = 0; edge < 2 * side * side; ++edge) {
        const int from = edge / 2;
        const int to = from + (edge % 2 == 0 ? 1 : side);
        if (to >= side * side || (edge % 2 == 0 && to % side == 0) ||
            !std::isfinite(values[from] + values[to]) || (values[from] < 0) == (values[to] < 0)) {
            continue;
        }
        const auto at = [&](double s) {
            return Point{std::lerp(pointOf(from).x, pointOf(to).x, s),
                         std::lerp(pointOf(from).y, pointOf(to).y, s)};
        };
        const Point zero =
            at(bracketedRoot([&](double s) { return f(at(s)); }, 0, 1, values[from], values[to]));
        if (std::abs(f(zero)) <= greatestResidual * std::abs(values[from] - values[to])) {
            vertices[edge] = {zero};
        }
    }
    // A cell with four zeros is ambiguous: its bottom is joined to its right, its top to its left.
    for (int node = 0; node < side * cells; ++node) {
        std::vector<int> edges = {2 * node, (2 * (node + 1)) + 1, 2 * (node + side),
                                  (2 * node) + 1};
        std::erase_if(edges,
                      [&](int edge) { return node % side == cells || !vertices.contains(edge); });
        for (std::size_t i = 0; i + 1 < edges.size(); i += 2) {
            vertices[edges[i]].neighbours.push_back(edges[i + 1]);
            vertices[edges[i + 1]].neighbours.push_back(edges[i]);
        }
    }
    return chained(std::move(vertices));
}

std::vector<Polyline> islandsOf(const Vector& samples, int side, const Progress& progress)
{
    // The Gaussian that smooths the samples has this width and this reach, both in cells.
    constexpr double width = 1.2;
    constexpr int reach = 3;
    // This is subtracted, so that there is no island where the samples are zero.
    constexpr double bias = 0.01;
    // The contours' grid is twice as fine, and has a rim just outside the square that closes them.
    const int cells = 2 * (side + 1);
    const auto inSquare = [&](double s) { return ((s * (side + 1)) - 0.5) / side; };
    const auto field = [&](Point point) {
        const double x = (inSquare(point.x) * side) - 0.5;
        const double y = (inSquare(point.y) * side) - 0.5;
        double sum = -bias;
        for (int row = static_cast<int>(y) - reach; row <= y + reach + 1; ++row) {
            for (int column = static_cast<int>(x) - reach; column <= x + reach + 1; ++column) {
                const double square = ((x - column) * (x - column)) + ((y - row) * (y - row));
                // The weight is lowered to be zero at its reach, so that the field has no jump.
                sum += samples[(std::clamp(row, 0, side - 1) * side) +
                               std::clamp(column, 0, side - 1)] *
                       std::max(0.0, std::exp(-square / (2 * width * width)) -
                                         std::exp(-reach * reach / (2 * width * width)));
            }
        }
        return std::min(sum,
                        (cells * std::min({point.x, point.y, 1 - point.x, 1 - point.y})) - 0.5);
    };
    std::vector<Polyline> outlines = zeroContours(field, cells, progress);
    const auto areaOf = [](const Polyline& outline) {
        double area = 0;
        for (std::size_t i = 1; i < outline.size(); ++i) {
            area += (outline[i - 1].x - outline[i].x) * (outline[i - 1].y + outline[i].y) / 2;
        }
        return area;
    };
    // An island must cover this many cells, since fewer samples may agree by chance.
    constexpr double leastArea = 6;
    std::erase_if(outlines, [&](const Polyline& outline) {
        return std::abs(areaOf(outline)) * side * side < leastArea;
    });
    std::vector<bool> isHole;
    for (const Polyline& outline : outlines) {
        std::vector<Polyline> others = outlines;
        others.erase(others.begin() + sizeOf(isHole));
        isHole.push_back(encloses(others, outline.front()));
    }
    for (int k = 0; Polyline & outline : outlines) {
        if ((areaOf(outline) < 0) != isHole[k++]) {
            std::ranges::reverse(outline);
        }
        std::ranges::transform(outline, outline.begin(), [&](Point point) {
            return Point{inSquare(point.x), inSquare(point.y)};
        });
    }
    return outlines;
}

} // namespace lucilia
