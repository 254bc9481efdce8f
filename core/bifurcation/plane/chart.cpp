#include "core/bifurcation/plane/chart.h"

#include "core/bifurcation/plane/chart_repeats.h"
#include "core/continuation/tolerances.h"

#include <map>

namespace lucilia {

Note lostBoundary()
{
    return {Note::Kind::Doubt,
            "a boundary could not be followed; the regions that it crosses are left undecided"};
}

Point fractionsOf(Point point, const std::array<Range, 2>& ranges)
{
    return {ranges[0].fractionOf(point.x), ranges[1].fractionOf(point.y)};
}

void Chart::mark(ChartMark made)
{
    std::ranges::sort(made.omegas);
    const Point at = fractionsOf(made.at, ranges);
    const auto isIt = [&](const ChartMark& known) {
        const Point other = fractionsOf(known.at, ranges);
        return known.type == made.type &&
               std::hypot(other.x - at.x, other.y - at.y) < sameBifurcation;
    };
    if (std::ranges::none_of(marks, isIt)) {
        marks.push_back(std::move(made));
    }
}

std::vector<Point> Chart::colourRegions(const std::vector<Polyline>& outlines, double sag,
                                        const Probe& probeAt)
{
    // These places are fractions of a tile, and avoid the round values. The first probe is near the
    // middle of the tallest of three columns, the central one unless another is taller by a tenth.
    constexpr double centreBonus = 0.1;
    constexpr double columnOffset = 0.013;
    constexpr double height = 0.487;
    constexpr Point lowerLeft{0.17, 0.21};
    constexpr Point upperRight{0.83, 0.77};
    // Next to its outline, a probe could fall on the wrong side of the true curve. The other
    // two keep this many sags clear of it; being a fifth of the height from it, they need a
    // tile five times as tall.
    constexpr double clearSags = 10;
    constexpr double leastHeight = 5;
    const auto classify = [&](Point point, int starts) {
        const std::vector<LocalStability> found = probeAt(point, starts);
        int unstable = 0;
        for (const LocalStability& local : found) {
            unstable = std::max(
                unstable, local.stability == Stability::Oscillatory ? local.unstableRoots : 0);
        }
        return std::pair(std::pair(linearRegimeOf(found), std::min(unstable, mostCounted)),
                         survivorsOf(found));
    };
    regions.clear();
    std::vector<Point> doubts;
    for (Tile& tile : tileSquare(outlines, touchingSags * sag)) {
        const double tallest = std::ranges::max({0.5, 0.2, 0.8}, {}, [&](double across) {
            return tile.heightAt(across) + (across == 0.5 ? centreBonus * tile.heightAt(0.5) : 0);
        });
        std::vector<Point> probes = {tile.at(tallest + columnOffset, height)};
        for (const Point place : {lowerLeft, upperRight}) {
            const Point probe = tile.at(place.x, place.y);
            const double room = clearSags * sag;
            if (tile.heightAt(place.x) > leastHeight * room &&
                tile.contains({probe.x - room, probe.y}) &&
                tile.contains({probe.x + room, probe.y})) {
                probes.push_back(probe);
            }
        }
        std::map<std::pair<LinearRegime, int>, Composition> findings;
        // The search is quick at first, and is repeated in full if the probes disagree.
        for (const Effort effort : {Effort::Drag, Effort::Thorough}) {
            if (findings.size() != 1) {
                findings.clear();
                std::ranges::transform(
                    probes, std::inserter(findings, findings.end()),
                    [&](Point probe) { return classify(probe, allowanceOf(effort).starts); });
            }
        }
        const auto [linearRegime, unstable] = findings.begin()->first;
        const bool isOneRegime = findings.rbegin()->first.first == linearRegime;
        regions.push_back(
            isOneRegime
                ? ChartRegion{std::move(tile), linearRegime, unstable, findings.begin()->second}
                : ChartRegion{std::move(tile), LinearRegime::Undecided, unstable});
        if (findings.size() > 1) {
            doubts.insert(doubts.end(), probes.begin(), probes.end());
        }
    }
    return doubts;
}

bool Chart::hasUndecidedRegion() const
{
    return std::ranges::count(regions, LinearRegime::Undecided, &ChartRegion::linearRegime) > 0;
}

const ChartRegion* Chart::regionAt(Point point) const
{
    const Point fractions = fractionsOf(point, ranges);
    const auto region = std::ranges::find_if(
        regions, [&](const ChartRegion& r) { return r.tile.contains(fractions); });
    return region == regions.end() ? nullptr : &*region;
}

std::array<Range, 2> rangesOf(const Model& model, const ChartDefinition& definition,
                              const std::vector<Range>& sliders)
{
    const auto rangeOf = [&](const ChartAxis& axis) {
        return axis.range ? *axis.range : sliders[model.parameterIndex(axis.name)];
    };
    return {rangeOf(definition.axes[0]), rangeOf(definition.axes[1])};
}

} // namespace lucilia
