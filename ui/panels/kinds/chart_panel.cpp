#include "core/analysis/regimes/attractor_chart.h"
#include "core/analysis/stability/reproduction.h"
#include "core/study/requests.h"
#include "ui/panels/layers/chart_areas.h"
#include "ui/panels/layers/chart_layers.h"
#include "ui/panels/layers/data_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/painting/fill.h"
#include "ui/plot/painting/ground.h"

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
    QString text = toQt(labelOf(model, region->linearRegime, region->survivors,
                                patch != nullptr ? patch->beyond : Attractors()));
    const QString root = region->survivors.isCycle ? " unstable multiplier" : " unstable root";
    if (region->unstableRoots > 0) {
        text += ", " + QString::number(region->unstableRoots) +
                (region->unstableRoots >= chart.mostCounted ? " or more" : "") + root +
                (region->unstableRoots > 1 ? "s" : "");
    } else if (hasStableEquilibrium(region->linearRegime)) {
        text += ", no" + root;
    }
    return text;
}

/// A label such as R₀ = 1 for a point on a curve of branch points.
Formula thresholdAt(const PanelRequest& request, const Plane& plane, Point point)
{
    // A derived coordinate gives the parameters only a few digits.
    constexpr double tolerance = 1e-3;
    const std::optional<std::string> name = numberAtThreshold(
        request.model(), plane.movedTo(request.model(), request.setup.values, point), tolerance,
        request.progress.silent());
    return name ? Formula::symbol(*name) + Formula::upright(" = 1") : Formula();
}

/// Keeps only the curves that bound a region or that the model names, and the special points on the
/// boundaries.
Plot bordersIn(Plot plot, const std::array<Range, 2>& ranges)
{
    std::erase_if(plot.lines, [](const Line& line) { return !line.isMain && line.tag.isEmpty(); });
    // A point lies on a curve if it is within a pixel.
    const Frame square{{0, 0, 1 / shareOfPixel, 1 / shareOfPixel}, ranges[0], ranges[1]};
    std::vector<QPolygonF> borders;
    for (const Line& line : plot.lines) {
        std::ranges::copy(square.clipLine(line.isMain ? line.points : Polyline(), 0.1),
                          std::back_inserter(borders));
    }
    for (Marks& marks : plot.marks) {
        std::erase_if(marks.points, [&](Point point) {
            return Plate{square.toPixel(point), {0, 0}}.gapTo(borders) > 1;
        });
    }
    return plot;
}

Figure figureOf(const PanelRequest& request, const Plane& plane, AttractorChart made)
{
    const auto found = std::make_shared<const AttractorChart>(std::move(made));
    Figure figure = figureOver(request, plane, "Stability in");

    addCurves(plane, found->chart, figure.plots[0],
              [&](Point point) { return thresholdAt(request, plane, point); });
    // A user who has set the number of Hopf curves wants to see them all.
    figure.outline = request.saved()[key::hopfCurves] ? figure.plots[0]
                                                      : bordersIn(figure.plots[0], plane.ranges);
    addAttractors(request.model(), plane, *found, Detail::Outline, *figure.outline);
    addAttractors(request.model(), plane, *found, Detail::Full, figure.plots[0]);
    if (request.saved()[key::linear]) {
        // Only orbits and runs could tell an oscillation from a collapse.
        for (Plot* plot : {figure.plots.data(), &*figure.outline}) {
            for (Area& area : plot->areas) {
                area.name = area.fill == Fill(Ink::Oscillating) ? words("unstable") : area.name;
            }
        }
    }
    addFitRegion(request, plane, figure);
    figure.describe = [found, model = request.setup.model](Point point) {
        return describe(*model, *found, point);
    };
    return figure;
}

Figure compute(const PanelRequest& request)
{
    const ChartChoice choice = requestOf<ChartChoice>(request.saved());
    const auto draw = [&](AttractorChart chart) {
        return figureOf(request, choice.plane, std::move(chart));
    };
    if (choice.isLinear || request.isFirstLook) {
        // For the first second, the old chart is better to look at than a partial one.
        QDeadlineTimer patience(std::chrono::seconds(1));
        const auto publish = [&](const Chart& partial) {
            if (request.publish && patience.hasExpired()) {
                request.publish(draw({partial}));
                patience.setRemainingTime(std::chrono::milliseconds(200));
            }
        };
        return draw({stabilityChartOf(request.context(), choice, publish)});
    }
    return draw(
        attractorChartOf(request.context(), choice, request.publisher<AttractorChart>(draw)));
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all = planeOptions(request);
    all.push_back(optionFor(key::hopfCurves, "Hopf curves, at most", "5"));
    all.push_back(optionFor(key::linear, "Leave out orbits and runs"));
    return all;
}

} // namespace

PanelKind chartPanel()
{
    return {
        .id = "chart",
        .name = "Stability chart",
        .help = "What attracts in a plane of two parameters. Vermilion curves are "
                "Hopf points; dark ones are folds and branch points. "
                "A solid curve bounds stability. In detail, a dashed one is where a further "
                "pair of roots crosses, and the bifurcations of stable orbits follow. What is "
                "hatched is known only from runs. Drag the point to move the sliders.",
        .compute = compute,
        .options = options,
        .axes = planeAxes,
        .computesOverY = true,
        .hasSecondLook = [](const PanelRequest& request) { return !request.saved()[key::linear]; },
        .quickOption = key::linear,
        .showsFit = true};
}

} // namespace lucilia
