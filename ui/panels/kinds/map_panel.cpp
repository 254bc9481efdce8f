#include "core/analysis/runs/regime_map.h"
#include "core/study/requests.h"
#include "ui/panels/layers/chart_layers.h"
#include "ui/panels/layers/data_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"

#include <set>

namespace lucilia {
namespace {

void paintRegimes(const std::vector<const LongRun*>& cells, Raster& raster)
{
    std::set<Regime> seen;
    for (const LongRun* run : cells) {
        raster.cells.emplace_back(inkOf(run->shownRegime()));
        seen.insert(run->shownRegime());
    }
    for (const Regime regime : seen) {
        raster.key.emplace_back(inkOf(regime), words(toQt(nameOf(regime))));
    }
}

void paintQuantity(const std::vector<const LongRun*>& cells, MapView view, Raster& raster)
{
    Vector values;
    for (const LongRun* run : cells) {
        if (const std::optional<double> value = quantityOf(*run, view)) {
            values.push_back(*value);
        }
    }
    std::ranges::sort(values);
    // Clip a few extreme cells, which would bleach the rest. Chaos sets the scale of the exponents.
    const double high = values.empty() ? 1 : values[values.size() - 1 - (values.size() / 200)];
    const bool hasChaos = std::ranges::count(cells, Regime::Chaotic, &LongRun::regime) > 0;
    const double unit = std::max(view == MapView::Lyapunov && !hasChaos && !values.empty()
                                     ? -values[values.size() / 10]
                                     : high,
                                 1e-12);
    for (const LongRun* run : cells) {
        const std::optional<double> value = quantityOf(*run, view);
        if (value) {
            raster.cells.emplace_back(static_cast<float>(std::clamp(*value / unit, -1.0, 1.0)));
        } else {
            raster.cells.emplace_back(Ink::Extinct);
        }
    }
    for (const float shade : {-1.0F, -0.5F, 0.0F, 0.5F, 1.0F}) {
        if (shade >= 0 || view == MapView::Lyapunov) {
            raster.key.emplace_back(shade, words(shade == -1  ? "≤ "
                                                 : shade == 1 ? "≥ "
                                                              : "") +
                                               numberFormula(shade * unit, 2));
        }
    }
    if (values.size() < cells.size()) {
        raster.key.emplace_back(Ink::Extinct, words("none"));
    }
}

Figure withCells(Figure figure, const RunGrid& done, MapView view, bool withNumbers)
{
    Raster raster{{figure.x.range, figure.plots[0].y.range},
                  ((done.columns - 1) / done.stride) + 1};
    const int rows = ((done.rows - 1) / done.stride) + 1;
    // A coarse level may stop short of the far edges, and is stretched over them for the moment.
    std::vector<const LongRun*> cells;
    struct Reading {
        Regime regime;
        std::optional<double> value;
    };
    auto readings = std::make_shared<std::vector<Reading>>();
    figure.numbers =
        Table{{plainText(figure.x.label), plainText(figure.plots[0].y.label), "regime",
               key::mapView.nameOf(view == MapView::Regime ? MapView::Amplitude : view)}};
    for (int cell = 0; cell < rows * raster.columns; ++cell) {
        const int column = cell % raster.columns;
        const int row = cell / raster.columns;
        const LongRun& run = done.runs[done.stride * ((row * done.columns) + column)];
        cells.push_back(&run);
        readings->push_back({run.shownRegime(), quantityOf(run, view)});
        if (withNumbers) {
            figure.numbers->rows.push_back({raster.ranges[0].at(column / (raster.columns - 1.0)),
                                            raster.ranges[1].at(row / (rows - 1.0)),
                                            nameOf(run.regime), cellOf(quantityOf(run, view))});
        }
    }
    if (view == MapView::Regime) {
        paintRegimes(cells, raster);
    } else {
        paintQuantity(cells, view, raster);
    }
    figure.describe = [readings, ranges = raster.ranges, columns = raster.columns, rows,
                       view](Point point) {
        const auto index = [](const Range& range, double value, int count) {
            return std::lround(std::clamp(range.fractionOf(value), 0.0, 1.0) * (count - 1));
        };
        const Reading& reading = (*readings)[(index(ranges[1], point.y, rows) * columns) +
                                             index(ranges[0], point.x, columns)];
        return toQt(nameOf(reading.regime)) + (view != MapView::Regime && reading.value
                                                   ? ", " + QString(key::mapView.nameOf(view)) +
                                                         " " + shownNumber(*reading.value, 4)
                                                   : "");
    };
    figure.plots[0].raster = std::move(raster);
    return figure;
}

Figure compute(const PanelRequest& request)
{
    const Plane plane = requestOf<Plane>(request.saved());
    const MapOptions options = requestOf<MapOptions>(request.saved());
    constexpr std::array titles = {"Regimes in", "Lyapunov exponent in", "Period in",
                                   "Amplitude in"};
    Figure base = figureOver(request, plane, titles.at(static_cast<std::size_t>(options.view)));
    addCurves(plane, boundariesIn(request.context(), plane), base.plots[0]);
    addFitRegion(request, plane, base);
    const auto draw = [&](const RunGrid& grid) {
        return withCells(base, grid, options.view, false);
    };
    const RunGrid map =
        regimeMapOf(request.context(), plane, options, request.publisher<RunGrid>(draw));
    return withCells(base, map, options.view, !request.width);
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all = planeOptions(request);
    all.insert(all.begin(),
               optionFor(key::mapView, "Show",
                         {"the regime", "the Lyapunov exponent", "the period", "the amplitude"}));
    all.insert(all.end(),
               {optionFor(key::variable, "Variable", request.model()),
                optionFor(key::until, "Run until"), optionFor(key::mapColumns, "Cells across")});
    return all;
}

} // namespace

PanelKind mapPanel()
{
    return {.id = "map",
            .name = "Regime map",
            .help = "What a run from the history does at each point of a plane, under the exact "
                    "boundaries of stability. Drag the point to move the sliders.",
            .compute = compute,
            .options = options,
            .axes = planeAxes,
            .computesOverY = true,
            .simulates = true,
            .showsFit = true};
}

} // namespace lucilia
