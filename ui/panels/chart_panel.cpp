#include "core/analysis/reproduction.h"
#include "ui/panels/chart_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"

namespace lucilia {
namespace {

QString describe(const Model& model, const Chart& chart, Point point)
{
    const ChartRegion* region = chart.regionAt(point);
    if (region == nullptr) {
        return {};
    }
    QString text = labelOf(model, region->outlook, region->survivors);
    if (region->unstableRoots > 0) {
        text += QStringLiteral(", %1%2 unstable roots")
                    .arg(region->unstableRoots)
                    .arg(region->unstableRoots >= chart.mostCounted ? " or more" : "");
    } else if (region->outlook <= Outlook::Multistable) {
        text += ", no unstable root";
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

Figure compute(const PanelRequest& request)
{
    const ChartChoice choice = ChartChoice::from(request.saved());
    const Plane& plane = choice.plane;
    const auto chart = std::make_shared<const Chart>(stabilityChartOf(request.context(), choice));
    Figure figure = figureOver(request, plane, "Stability in");
    std::map<std::pair<Outlook, std::optional<int>>, Area> areas;
    for (const ChartRegion& region : chart->regions) {
        const Composition survivors = request.model().infers ? region.survivors : Composition();
        Area& area =
            areas
                .try_emplace({region.outlook, survivors.face},
                             Area{{},
                                  inkOf(region.outlook, survivors),
                                  labelIn(plane, nameOf(region.outlook)),
                                  sentence(labelOf(request.model(), region.outlook, survivors))})
                .first->second;
        for (Point& point : area.outlines.emplace_back(region.tile.outline())) {
            point = {plane.ranges[0].at(point.x), plane.ranges[1].at(point.y)};
        }
    }
    for (auto& [outlook, area] : areas) {
        figure.plots[0].areas.push_back(std::move(area));
    }
    addCurves(plane, *chart, figure.plots[0], [&](Point point) {
        return request.model().infers ? thresholdAt(request, plane, point) : Formula();
    });
    figure.describe = [chart, model = request.setup.model](Point point) {
        return describe(*model, *chart, point);
    };
    return figure;
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all = planeOptions(request);
    all.push_back(optionFor(key::hopfCurves, "Hopf curves, at most", "5"));
    return all;
}

} // namespace

PanelKind chartPanel()
{
    return {.id = "chart",
            .name = "Stability chart",
            .help = "What linear analysis says in a plane of two parameters. Vermilion curves are "
                    "Hopf points; dark ones are folds and branch points. "
                    "A solid curve bounds stability, and on a dashed one a further pair of roots "
                    "crosses. Drag the point to move the sliders.",
            .compute = compute,
            .options = options,
            .axes = planeAxes,
            .computesOverY = true};
}

} // namespace lucilia
