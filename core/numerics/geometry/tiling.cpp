#include "core/numerics/geometry/tiling.h"

#include "core/numerics/linear/matrix.h"

#include <map>

namespace lucilia {
namespace {

/// Coordinates are resolved to this distance, which is far below a pixel and far above the noise in
/// a vertical curve.
constexpr double grain = 1e-6;

double heightOf(const Polyline& line, double x)
{
    const auto after = std::ranges::lower_bound(line.begin() + 1, line.end() - 1, x, {}, &Point::x);
    const Point before = *std::prev(after);
    return std::lerp(before.y, after->y, (x - before.x) / (after->x - before.x));
}

Polyline partOf(const Polyline& line, double from, double to)
{
    Polyline part = {{from, heightOf(line, from)}};
    std::ranges::copy_if(line, std::back_inserter(part),
                         [&](Point p) { return p.x > from && p.x < to; });
    part.push_back({to, heightOf(line, to)});
    return part;
}

/// Splits the curves into pieces along which x rises, and vertical walls.
void split(const Polyline& curve, std::vector<Polyline>& pieces,
           std::multimap<double, Point>& walls)
{
    // A shorter vertical segment is only what snapping to the grain makes of a tiny step.
    constexpr double shortestWall = 10 * grain;
    const auto snapped = [](Point p) {
        return Point{std::clamp(std::round(p.x / grain) * grain, 0.0, 1.0),
                     std::clamp(p.y, 0.0, 1.0)};
    };
    int direction = 0;
    const auto finish = [&] {
        if (direction < 0) {
            std::ranges::reverse(pieces.back());
        }
    };
    for (std::size_t i = 1; i < curve.size(); ++i) {
        const Point a = snapped(curve[i - 1]);
        const Point b = snapped(curve[i]);
        if (a.x == b.x && std::abs(a.y - b.y) < shortestWall) {
            continue;
        }
        const int next = (a.x < b.x ? 1 : 0) - (a.x > b.x ? 1 : 0);
        if (next != direction) {
            finish();
            if (next != 0) {
                pieces.push_back({a});
            }
        }
        direction = next;
        if (direction == 0) {
            walls.emplace(a.x, Point{std::min(a.y, b.y), std::max(a.y, b.y)});
        } else {
            pieces.back().push_back(b);
        }
    }
    finish();
}

void addIntersections(const Polyline& a, const Polyline& b, Vector& events)
{
    const double from = std::max(a.front().x, b.front().x);
    const double to = std::min(a.back().x, b.back().x);
    Vector xs;
    for (const Polyline* line : {&a, &b}) {
        for (const Point point : *line) {
            if (point.x >= from && point.x <= to) {
                xs.push_back(point.x);
            }
        }
    }
    std::ranges::sort(xs);
    Point last;
    for (const double x : xs) {
        const double gap = heightOf(a, x) - heightOf(b, x);
        if (std::abs(gap) > grain) {
            if (gap * last.y < 0) {
                events.push_back(std::lerp(last.x, x, last.y / (last.y - gap)));
            }
            last = {x, gap};
        }
    }
}

/// Adds a tile in parts, cut at its necks: where it is lower than `gap` between two wide places.
void addCutAtNecks(const Tile& tile, double gap, std::vector<Tile>& tiles)
{
    Vector xs;
    for (const Polyline* line : {&tile.lower, &tile.upper}) {
        std::ranges::transform(*line, std::back_inserter(xs), &Point::x);
    }
    std::ranges::sort(xs);
    // A place is wide if its height is this many times the gap. That is more than 1, so that a
    // height which wavers about the gap makes no necks.
    constexpr double wide = 2;
    double from = xs.front();
    bool wasWide = false;
    Point neck{from, gap};
    for (const double x : xs) {
        const double height = heightOf(tile.upper, x) - heightOf(tile.lower, x);
        neck = wasWide && height < neck.y ? Point{x, height} : neck;
        if (height > wide * gap) {
            if (neck.y < gap) {
                tiles.push_back(
                    {partOf(tile.lower, from, neck.x), partOf(tile.upper, from, neck.x)});
                from = neck.x;
            }
            wasWide = true;
            neck.y = gap;
        }
    }
    tiles.push_back({partOf(tile.lower, from, xs.back()), partOf(tile.upper, from, xs.back())});
}

} // namespace

double distanceToSegment(Point point, Point a, Point b)
{
    const Point along{b.x - a.x, b.y - a.y};
    const Point offset{point.x - a.x, point.y - a.y};
    const double square = (along.x * along.x) + (along.y * along.y);
    const double share =
        square > 0 ? std::clamp(((offset.x * along.x) + (offset.y * along.y)) / square, 0.0, 1.0)
                   : 0;
    return std::hypot(offset.x - (share * along.x), offset.y - (share * along.y));
}

Point Tile::at(double across, double up) const
{
    const double x = std::lerp(lower.front().x, lower.back().x, across);
    return {x, std::lerp(heightOf(lower, x), heightOf(upper, x), up)};
}

bool Tile::contains(Point point) const
{
    return point.x >= lower.front().x && point.x <= lower.back().x &&
           point.y >= heightOf(lower, point.x) && point.y <= heightOf(upper, point.x);
}

Polyline Tile::outline() const
{
    Polyline points = lower;
    points.insert(points.end(), upper.rbegin(), upper.rend());
    return points;
}

std::vector<Tile> tileSquare(const std::vector<Polyline>& curves, double gap)
{
    std::vector<Polyline> pieces = {{{0, 0}, {1, 0}}, {{0, 1}, {1, 1}}};
    std::multimap<double, Point> walls; // x → (bottom, top)
    for (const Polyline& curve : curves) {
        split(curve, pieces, walls);
    }
    Vector events;
    for (const auto& [x, wall] : walls) {
        events.push_back(x);
    }
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        events.insert(events.end(), {pieces[i].front().x, pieces[i].back().x});
        for (std::size_t j = 2; j < i; ++j) {
            addIntersections(pieces[i], pieces[j], events);
        }
    }
    std::ranges::sort(events);
    events.erase(std::unique(events.begin(), events.end()), events.end());

    // Between two events the pieces keep their order. A tile lasts while two stay neighbours.
    std::vector<Tile> tiles;
    std::map<std::pair<int, int>, double> open;
    for (std::size_t event = 0; event < events.size(); ++event) {
        const double x = events[event];
        std::vector<std::pair<double, int>> order;
        for (int i = 0; i < sizeOf(pieces) && event + 1 < events.size(); ++i) {
            if (const double middle = (x + events[event + 1]) / 2;
                pieces[i].front().x < middle && middle < pieces[i].back().x) {
                order.emplace_back(heightOf(pieces[i], middle), i);
            }
        }
        std::ranges::sort(order);
        std::map<std::pair<int, int>, double> next;
        for (std::size_t i = 1; i < order.size(); ++i) {
            const std::pair pair(order[i - 1].second, order[i].second);
            const auto [firstWall, lastWall] = walls.equal_range(x);
            const bool isCut = std::any_of(firstWall, lastWall, [&](const auto& wall) {
                return wall.second.x < heightOf(pieces[pair.second], x) &&
                       wall.second.y > heightOf(pieces[pair.first], x);
            });
            next[pair] = !isCut && open.contains(pair) ? open.extract(pair).mapped() : x;
        }
        for (const auto& [pair, from] : open) {
            const Tile tile{partOf(pieces[pair.first], from, x),
                            partOf(pieces[pair.second], from, x)};
            // Slivers are dropped. The height is tried near each end too, as a tile may taper.
            if (tile.width() > grain / 2 &&
                std::max({tile.heightAt(0.1), tile.heightAt(0.5), tile.heightAt(0.9)}) > grain) {
                addCutAtNecks(tile, gap, tiles);
            }
        }
        open = std::move(next);
    }
    return tiles;
}

std::vector<int> regionsOf(const std::vector<Tile>& tiles, const std::vector<Polyline>& curves,
                           double gap)
{
    const auto isOnCurve = [&](Point point) {
        return std::ranges::any_of(curves, [&](const Polyline& curve) {
            return std::ranges::adjacent_find(curve, [&](Point a, Point b) {
                       return distanceToSegment(point, a, b) < 2 * grain;
                   }) != curve.end();
        });
    };
    std::vector<int> regions(tiles.size());
    std::iota(regions.begin(), regions.end(), 0);
    for (int left = 0; left < sizeOf(tiles); ++left) {
        const Point low = tiles[left].lower.back();
        for (int right = 0; right < sizeOf(tiles); ++right) {
            const double from = std::max(low.y, tiles[right].lower.front().y);
            const double to = std::min(tiles[left].upper.back().y, tiles[right].upper.front().y);
            if (std::abs(tiles[right].lower.front().x - low.x) < grain && to - from > gap &&
                regions[left] != regions[right] && !isOnCurve({low.x, (from + to) / 2})) {
                const auto [first, second] = std::minmax({regions[left], regions[right]});
                std::ranges::replace(regions, second, first);
            }
        }
    }
    return regions;
}

bool encloses(const std::vector<Polyline>& outlines, Point point)
{
    bool isInside = false;
    for (const Polyline& outline : outlines) {
        for (std::size_t i = 0; i < outline.size(); ++i) {
            const Point a = outline[i];
            const Point b = outline[(i + 1) % outline.size()];
            if ((a.x < point.x) != (b.x < point.x) &&
                point.y < std::lerp(a.y, b.y, (point.x - a.x) / (b.x - a.x))) {
                isInside = !isInside;
            }
        }
    }
    return isInside;
}

} // namespace lucilia
