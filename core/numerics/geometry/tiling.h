#pragma once

#include <vector>

namespace lucilia {

struct Point {
    double x = 0;
    double y = 0;

    bool operator==(const Point&) const = default;
};

using Polyline = std::vector<Point>;

double distanceToSegment(Point point, Point a, Point b);

/// The area between two polylines that run from left to right over the same interval of x.
struct Tile {
    Polyline lower;
    Polyline upper;

    /// The point a fraction `across` of its width, and `up` of its height there.
    Point at(double across, double up) const;
    double heightAt(double across) const { return at(across, 1).y - at(across, 0).y; }
    double width() const { return lower.back().x - lower.front().x; }
    bool contains(Point point) const;
    Polyline outline() const;
};

/// Cuts the unit square into tiles that none of `curves` passes through, by sweeping a vertical
/// line across it. Curves that come nearer than `gap` and part again are taken to touch there.
std::vector<Tile> tileSquare(const std::vector<Polyline>& curves, double gap);

/// Labels each tile with the least index among the tiles of its region. Two tiles are in one region
/// if a path joins them that crosses no curve, and passes through no opening narrower than `gap`.
std::vector<int> regionsOf(const std::vector<Tile>& tiles, const std::vector<Polyline>& curves,
                           double gap);

/// Whether a point lies within an odd number of the closed outlines.
bool encloses(const std::vector<Polyline>& outlines, Point point);

} // namespace lucilia
