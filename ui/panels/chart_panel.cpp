#include "core/analysis/attractor_chart.h"
#include "core/analysis/reproduction.h"
#include "ui/panels/chart_layers.h"
#include "ui/panels/data_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/fill.h"

#include <QDeadlineTimer>

namespace lucilia {
namespace {

QString describe(const Model& model, const AttractorChart& found, Point point)
{
    const Chart& chart = found.chart;
    const ChartRegion* region = chart.regionAt(point);
    if (region == nullptr) {
        return {};
    }
    const AttractorChart::Patch* patch = found.patchAt(point);
    QString text = labelOf(model, region->outlook, region->survivors,
                           patch != nullptr ? patch->beyond : Attractions());
    const QString root = region->survivors.isCycle ? " unstable multiplier" : " unstable root";
    if (region->unstableRoots > 0) {
        text += ", " + QString::number(region->unstableRoots) +
                (region->unstableRoots >= chart.mostCounted ? " or more" : "") + root +
                (region->unstableRoots > 1 ? "s" : "");
    } else if (region->outlook <= Outlook::Multistable) {
        text += ", no" + root;
    }
    return text;
}

/// Such as R₀ = 1, at a point of a curve of branch points.
Formula thresholdAt(const PanelRequest& request, const Plane& plane, Point point)
{
    // A derived coordinate gives the parameters only a few digits.
    constexpr double tolerance = 1e-3;
    const std::optional<std::string> name = numberAtThreshold(
        request.model(), plane.movedTo(request.model(), request.setup.values, point), tolerance,
        request.progress.silent());
    return name ? Formula::symbol(*name) + Formula::upright(" = 1") : Formula();
}

void addAreas(const Model& model, const Plane& plane, const AttractorChart& found, Plot& plot)
{
    const auto add = [&](Area& area, Polyline outline) {
        for (Point& point : area.outlines.emplace_back(std::move(outline))) {
            point = {plane.ranges[0].at(point.x), plane.ranges[1].at(point.y)};
        }
    };
    std::map<std::pair<Outlook, std::optional<int>>, Area> areas;
    for (const ChartRegion& region : found.chart.regions) {
        const Composition survivors =
            model.infers ? region.survivors : Composition{.isCycle = region.survivors.isCycle};
        const Area empty{{},
                         inkOf(region.outlook, survivors),
                         labelIn(plane, nameOf(region.outlook)),
                         sentence(labelOf(model, region.outlook, survivors))};
        add(areas.try_emplace({region.outlook, survivors.face}, empty).first->second,
            region.tile.outline());
    }
    for (auto& [outlook, area] : areas) {
        plot.areas.push_back(std::move(area));
    }
    for (auto patch = found.patches.begin(); patch != found.patches.end(); ++patch) {
        const auto& [outlook, survivors, beyond, outlines] = *patch;
        // Islands of what a whole region has elsewhere must be painted over their own region.
        if (std::any_of(found.patches.begin(), patch, [&](const AttractorChart::Patch& each) {
                return each.outlook == patch->outlook && each.survivors == patch->survivors &&
                       each.beyond == patch->beyond;
            })) {
            plot.areas.push_back({{}, fillOf(outlook, survivors, beyond)});
        }
        const Fill fill = fillOf(outlook, survivors, beyond);
        // Patches that look alike are one area, with one name.
        const bool isNamed = std::any_of(plot.areas.begin() + sizeOf(areas), plot.areas.end(),
                                         [&](const Area& area) { return area.fill == fill; });
        const auto same = std::find_if(plot.areas.rbegin(), plot.areas.rend(),
                                       [&](const Area& area) { return area.fill == fill; });
        const bool isSimpleCycle =
            beyond == Attractions{Attraction()} && outlook == Outlook::Oscillating;
        Area& area = isNamed ? *same
                             : plot.areas.emplace_back(
                                   Area{{},
                                        fill,
                                        isSimpleCycle ? labelIn(plane, nameOf(outlook)) : Formula(),
                                        sentence(labelOf(model, outlook, survivors, beyond))});
        // What is left of the plain colour is too little to need a name of its own.
        for (Area& plain : std::span(plot.areas).first(areas.size())) {
            if (isSimpleCycle && plain.fill == fill) {
                plain.name = {};
            }
        }
        for (const Polyline& outline : outlines) {
            add(area, outline);
        }
    }
}

/// Only where they bound stability, as the rest would crowd the chart.
void addOrbitCurves(const std::vector<OrbitCurve>& curves, Plot& plot)
{
    using Dash = Stroke::Dash;
    const std::array<std::pair<Stroke, const char*>, 5> looks = {
        {{{Ink::Text, Dash::Solid, 0.9}, "period doubling"},
         {{Ink::StableOrbit, Dash::Solid, 1.7}, "fold of orbits"},
         {{Ink::UnstableOrbit, Dash::Solid, 1.7}, "torus"},
         {},
         {{Ink::Stable, Dash::Solid, 1.7}, "homoclinic"}}};
    for (const OrbitCurve& curve : curves) {
        const auto& [stroke, name] = looks.at(static_cast<std::size_t>(curve.type));
        bool isOpen = false;
        for (std::size_t i = 1; i < curve.points.size(); ++i) {
            const bool isShown =
                std::min(curve.points[i - 1].otherUnstable, curve.points[i].otherUnstable) == 0;
            if (isShown && !isOpen) {
                plot.lines.push_back({{curve.points[i - 1].at}, stroke, words(name)});
            }
            if (isShown) {
                plot.lines.back().points.push_back(curve.points[i].at);
            }
            isOpen = isShown;
        }
    }
}

Figure figureOf(const PanelRequest& request, const Plane& plane, AttractorChart made)
{
    const auto found = std::make_shared<const AttractorChart>(std::move(made));
    Figure figure = figureOver(request, plane, "Stability in");
    addAreas(request.model(), plane, *found, figure.plots[0]);
    addCurves(plane, found->chart, figure.plots[0], [&](Point point) {
        return request.model().infers ? thresholdAt(request, plane, point) : Formula();
    });
    addOrbitCurves(found->curves, figure.plots[0]);
    addFitRegion(request, plane, figure);
    figure.describe = [found, model = request.setup.model](Point point) {
        return describe(*model, *found, point);
    };
    return figure;
}

Figure compute(const PanelRequest& request)
{
    const ChartChoice choice = ChartChoice::from(request.saved());
    if (choice.isLinear || request.isFirstLook) {
        // Until then the old chart is the better sight.
        QDeadlineTimer patience(std::chrono::seconds(1));
        const auto publish = [&](const Chart& partial) {
            if (request.publish && patience.hasExpired()) {
                request.publish(figureOf(request, choice.plane, {partial}));
                patience.setRemainingTime(std::chrono::milliseconds(200));
            }
        };
        return figureOf(request, choice.plane,
                        {stabilityChartOf(request.context(), choice, publish)});
    }
    const auto publish = [&](const AttractorChart& partial) {
        request.publish(figureOf(request, choice.plane, partial));
    };
    return figureOf(request, choice.plane,
                    attractorChartOf(request.context(), choice,
                                     request.publish ? std::function(publish) : nullptr));
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all = planeOptions(request);
    all.push_back(optionFor(key::hopfCurves, "Hopf curves, at most", "5"));
    if (request.model().infers) {
        all.push_back(optionFor(key::linear, "Leave out orbits and runs"));
    }
    return all;
}

} // namespace

PanelKind chartPanel()
{
    return {.id = "chart",
            .name = "Stability chart",
            .help = "What attracts in a plane of two parameters. Vermilion curves are "
                    "Hopf points; dark ones are folds and branch points. "
                    "A solid curve bounds stability, and on a dashed one a further pair of roots "
                    "crosses. The bifurcations of stable orbits follow. What is hatched is known "
                    "only from runs. Drag the point to move the sliders.",
            .compute = compute,
            .options = options,
            .axes = planeAxes,
            .computesOverY = true,
            .hasSecondLook =
                [](const PanelRequest& request) {
                    return request.model().infers && !request.saved()[key::linear];
                },
            .showsFit = true};
}

} // namespace lucilia
