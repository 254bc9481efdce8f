#include "core/analysis/data/comparison.h"
#include "ui/panels/layers/data_layers.h"
#include "ui/panels/registry.h"

namespace lucilia {
namespace {

Figure compute(const PanelRequest& request)
{
    const Comparison found = comparisonOf(request.context());
    const DataSet& data = request.setup.data.value();
    const std::vector<Quantity> observables = request.model().observables();
    Figure figure{words("Residuals of the " + toQt(scaleText(data.scale))),
                  {timeLabelOf(data), timeSpanOf(request.setup), false}};
    Table table{{"t", "of", "data", "model", "residual"}};
    std::map<int, Polyline> curves;
    for (int i = 0; const auto& [time, observable, value] : found.measurements) {
        curves[observable].push_back({time, found.residuals[i]});
        if (!request.width) {
            table.rows.push_back(
                {time, observables[observable].name, value, found.fitted[i], found.residuals[i]});
        }
        ++i;
    }
    for (const auto& [observable, points] : curves) {
        const Formula symbol = Formula::symbol(observables[observable].name);
        Plot& plot = figure.plots.emplace_back(Plot{.y = {words("residual of ") + symbol}});
        plot.rules.push_back(zeroRule());
        plot.lines.push_back({.points = points,
                              .stroke = {Ink::FirstSeries, 1},
                              .isMain = true,
                              .meaning = words("data minus model"),
                              .symbol = symbol});
    }
    figure.isAlongTime = true;
    figure.isStack = figure.plots.size() > 1;
    figure.numbers = table;
    return figure;
}

} // namespace

PanelKind residualsPanel()
{
    return {
        .id = "residuals",
        .name = "Residuals",
        .help =
            "The data minus the model, on the scale of the fit. The errors of a fit take "
            "these for noise of one size. Waves or a trend mean that the model misses something.",
        .compute = compute,
        .computesOverX = false,
        .simulates = true,
        .showsData = true};
}

} // namespace lucilia
