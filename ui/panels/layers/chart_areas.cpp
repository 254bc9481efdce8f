#include "ui/panels/layers/chart_areas.h"

#include "core/analysis/regimes/attraction.h"
#include "ui/panels/layers/chart_layers.h"
#include "ui/plot/painting/fill.h"

#include <map>

namespace lucilia {
namespace {

using Patch = AttractorChart::Patch;

/// What attracts in a patch, in outline. It is empty if the linear regime says it all.
Attractors outlineOf(const Patch& patch)
{
    std::set<Attractor> kinds;
    for (const Attractor& each : patch.beyond) {
        if (isOscillating(each.regime)) {
            kinds.insert({Regime::Periodic});
        } else if (each.regime != Regime::Unsettled && each.regime != Regime::Failed) {
            kinds.insert(each);
        }
    }
    const bool isPredicted = patch.linearRegime == LinearRegime::Oscillating &&
                             kinds == std::set{Attractor{Regime::Periodic}};
    return isPredicted ? Attractors() : Attractors(kinds.begin(), kinds.end());
}

QString outlineLabelOf(const Model& model, const Patch& patch)
{
    QStringList labels;
    for (const Attractor& each : outlineOf(patch)) {
        labels << (each.regime == Regime::Periodic
                       ? toQt(labelOf(model, LinearRegime::Oscillating, {}))
                       : toQt(labelOf(model, LinearRegime::Oscillating, patch.survivors, {each})));
    }
    if (hasStableEquilibrium(patch.linearRegime) || labels.empty()) {
        labels << toQt(labelOf(model, patch.linearRegime, patch.survivors));
    }
    return labels.join(" or ");
}

void addOutline(const Plane& plane, Polyline fractions, Area& area)
{
    for (Point& point : area.outlines.emplace_back(std::move(fractions))) {
        point = {plane.ranges[0].at(point.x), plane.ranges[1].at(point.y)};
    }
}

void addRegions(const Model& model, const Plane& plane, const Chart& chart, Plot& plot)
{
    std::map<std::pair<LinearRegime, std::optional<int>>, Area> areas;
    for (const ChartRegion& region : chart.regions) {
        const Composition& survivors = region.survivors;
        const auto [entry, isNew] = areas.try_emplace({region.linearRegime, survivors.face});
        if (isNew) {
            entry->second = {{},
                             inkOf(region.linearRegime, survivors),
                             labelIn(plane, nameOf(region.linearRegime)),
                             sentence(toQt(labelOf(model, region.linearRegime, survivors)))};
        }
        addOutline(plane, region.tile.outline(), entry->second);
    }
    for (auto& [linearRegime, area] : areas) {
        plot.areas.push_back(std::move(area));
    }
}

void addPatches(const Model& model, const Plane& plane, const std::vector<Patch>& patches,
                Detail detail, Plot& plot)
{
    const std::size_t regions = plot.areas.size();
    for (const Patch& patch : patches) {
        const bool isFull = detail == Detail::Full;
        const Attractors beyond = isFull ? patch.beyond : outlineOf(patch);
        // The region's own colour is needed again only on an island in another.
        if (beyond.empty() && (!patch.isIsland || plot.areas.size() == regions)) {
            continue;
        }
        Area area{.fill = fillOf(patch.linearRegime, patch.survivors, beyond),
                  .name = sentence(
                      isFull ? toQt(labelOf(model, patch.linearRegime, patch.survivors, beyond))
                             : outlineLabelOf(model, patch)),
                  .isOutlined = isFull && patch.isIsland};
        const bool isSimpleCycle = isFull && beyond == Attractors{Attractor()} &&
                                   patch.linearRegime == LinearRegime::Oscillating;
        for (std::size_t i = 0; i < plot.areas.size(); ++i) {
            if (Area& earlier = plot.areas[i];
                earlier.fill == area.fill && isSimpleCycle && i < regions) {
                // Too little of the plain colour is left for it to need a name of its own.
                area.symbol = labelIn(plane, nameOf(patch.linearRegime));
                earlier.name = {};
            } else if (earlier.fill == area.fill && !earlier.name.isEmpty() &&
                       (!isFull || i >= regions)) {
                // Patches that look alike have one name.
                area.name = {};
            }
        }
        std::ranges::for_each(patch.outlines,
                              [&](const Polyline& outline) { addOutline(plane, outline, area); });
        plot.areas.push_back(std::move(area));
    }
}

/// Whether the outline has other colours on the two sides of most of a line.
bool separates(const AttractorChart& found, const Polyline& line)
{
    constexpr int samples = 7;
    const std::array<Range, 2>& ranges = found.chart.ranges;
    int differing = 0;
    for (int k = 0; k < samples; ++k) {
        const auto i = static_cast<std::size_t>((k + 0.5) / samples * (sizeOf(line) - 1));
        const Point a = fractionsOf(line[i], ranges);
        const Point b = fractionsOf(line[i + 1], ranges);
        const auto beside = [&](double side) {
            const double reach = side * shareOfPixel / std::hypot(b.x - a.x, b.y - a.y);
            const Patch* patch =
                found.patchAt({ranges[0].at(std::midpoint(a.x, b.x) - (reach * (b.y - a.y))),
                               ranges[1].at(std::midpoint(a.y, b.y) + (reach * (b.x - a.x)))});
            return patch != nullptr ? outlineOf(*patch) : Attractors();
        };
        differing += beside(-1) != beside(1) ? 1 : 0;
    }
    return 2 * differing > samples;
}

/// The parts of the curves that bound stability. The rest would crowd the chart.
std::vector<Line> linesOf(const std::vector<BifurcationCurve>& curves)
{
    using Type = Bifurcation::Type;
    const std::map<Type, std::pair<Stroke, const char*>> looks = {
        {Type::PeriodDoubling, {{Ink::Text, 0.9}, "period doubling"}},
        {Type::Fold, {{Ink::StableOrbit, 1.7}, "fold of orbits"}},
        {Type::Torus, {{Ink::UnstableOrbit, 1.7}, "torus"}},
        {Type::BranchPoint, {{}, ""}},
        {Type::Homoclinic, {{Ink::Stable, 1.7}, "homoclinic"}}};
    std::vector<Line> lines;
    for (const BifurcationCurve& curve : curves) {
        const auto& [stroke, name] = looks.at(curve.type);
        bool isOpen = false;
        for (std::size_t i = 1; i < curve.points.size(); ++i) {
            const bool isShown =
                std::min(curve.points[i - 1].otherUnstable, curve.points[i].otherUnstable) == 0;
            if (isShown && !isOpen) {
                lines.push_back({{curve.points[i - 1].at}, stroke, words(name)});
            }
            if (isShown) {
                lines.back().points.push_back(curve.points[i].at);
            }
            isOpen = isShown;
        }
    }
    return lines;
}

} // namespace

void addAttractors(const Model& model, const Plane& plane, const AttractorChart& found,
                   Detail detail, Plot& plot)
{
    addRegions(model, plane, found.chart, plot);
    addPatches(model, plane, found.patches, detail, plot);
    std::ranges::copy_if(
        linesOf(found.curves), std::back_inserter(plot.lines),
        [&](const Line& line) { return detail == Detail::Full || separates(found, line.points); });
}

} // namespace lucilia
