#include "core/analysis/runs/runs.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/study/requests.h"
#include "ui/panels/layers/data_layers.h"
#include "ui/panels/layers/orbit_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"

namespace lucilia {
namespace {

/// Draws the equilibria that lie near the curves, which may settle on them or circle them.
void addEquilibria(const Model& model, const std::vector<Solution>& equilibria, int variable,
                   Plot& plot)
{
    Range span{INFINITY, -INFINITY};
    for (const Line& line : plot.lines) {
        std::ranges::for_each(line.points, [&](Point point) { span = span.including(point.y); });
    }
    for (const Solution& equilibrium : equilibria) {
        const double value = equilibrium.state[variable];
        const bool isNear = std::abs(value - span.at(0.5)) <
                            (model.dimension() > 1 ? 0.8 : 1.5) * (span.max - span.min);
        if (isNear && (equilibrium.local.presence == Presence::All ||
                       (value != 0 && equilibrium.local.stability == Stability::Stable))) {
            // In a full legend, a stable equilibrium must not look like the solution.
            const bool isStable = equilibrium.local.stability == Stability::Stable;
            plot.rules.push_back(
                {false, value, isStable ? Stroke{Ink::Muted, 0.9} : strokeOf(equilibrium.local, 1),
                 nameOf(model, equilibrium, equilibria),
                 Formula::words(meaningOf(equilibrium.local).text + " equilibrium")});
        }
    }
}

Plot plotOf(const Model& model, const TimeSeries& series, const SharedAxis& axis)
{
    const std::vector<Quantity> observables = model.observables();
    const bool isShared = axis.curves.size() > 1;
    const bool hasSeveral = series.solutions.size() > 1;
    Plot plot{.y = {.range = {1, 10, axis.floor.has_value()}, .floor = axis.floor}};
    std::vector<Formula> symbols;
    for (const int curve : axis.curves) {
        const Formula symbol = symbols.emplace_back(Formula::symbol(observables[curve].name));
        for (int i = 0; const auto& [history, run] : series.solutions) {
            Line line{.stroke = {seriesInk(isShared ? curve : i), 1.4, Stroke::Dash::Solid,
                                 isShared && i > 0},
                      .isMain = i == 0,
                      .symbol = symbol};
            line.name = hasSeveral && (!isShared || i > 0)
                            ? words("history " + QString::number(i + 1))
                        : isShared            ? symbol
                        : series.data.empty() ? Formula()
                                              : words("model");
            for (const Simulation* part : {&history, &run}) {
                for (std::size_t row = 0; row < part->times.size(); ++row) {
                    line.points.push_back({part->times[row], part->values[curve][row]});
                }
            }
            plot.lines.push_back(std::move(line));
            ++i;
        }
    }
    for (int k = 0; k < sizeOf(series.data); ++k) {
        const auto& [curve, heading, points] = series.data[k];
        // A heading that is the variable's name would not tell the data from the run.
        const bool isNamesake = heading == observables[curve].name;
        const Ink own = k == 0 ? Ink::Text : seriesInk(sizeOf(series.solutions) + k - 1);
        if (std::ranges::count(axis.curves, curve) > 0) {
            addData(points, isShared ? seriesInk(curve) : own,
                    Formula::words(isNamesake ? heading + " (data)" : heading), plot);
        }
    }
    plot.y.label = sharedLabelOf(symbols);
    if (!isShared && axis.curves[0] < model.dimension()) {
        addEquilibria(model, series.equilibria, axis.curves[0], plot);
    }
    return plot;
}

Table tableOf(const Model& model, const TimeSeries& series)
{
    std::vector<int> curves;
    std::ranges::for_each(series.axes, [&](const SharedAxis& axis) {
        curves.insert(curves.end(), axis.curves.begin(), axis.curves.end());
    });
    std::ranges::sort(curves);
    Table table{{"t"}};
    std::ranges::for_each(
        curves, [&](int curve) { table.headings.push_back(model.observables()[curve].name); });
    if (series.solutions.size() > 1) {
        table.headings.push_back("history");
    }
    for (int i = 1; const auto& [history, run] : series.solutions) {
        for (std::size_t row = 0; row < run.times.size(); ++row) {
            Table::Row& cells = table.rows.emplace_back(table.headings.size(), 1.0 * i);
            cells[0] = run.times[row];
            std::ranges::transform(curves, cells.begin() + 1, [&, &values = run.values](int curve) {
                return values[curve][row];
            });
        }
        ++i;
    }
    for (const TimeSeries::Observed& each : series.data) {
        if (std::ranges::count(curves, each.curve) > 0) {
            table.headings.push_back(each.heading + " (data)");
            for (const Point point : each.points) {
                Table::Row& cells = table.rows.emplace_back(table.headings.size());
                cells.front() = point.x;
                cells.back() = point.y;
            }
        }
    }
    std::ranges::for_each(table.rows,
                          [&](Table::Row& cells) { cells.resize(table.headings.size()); });
    return table;
}

Figure compute(const PanelRequest& request)
{
    const TimeSeries series =
        timeSeriesOf(request.context(), requestOf<SeriesOptions>(request.saved()));
    Figure figure{
        words(series.period   ? "From the orbit of period " + shownNumber(*series.period, 4)
              : series.misfit ? "Time series, sum of squares " + shownNumber(*series.misfit, 5)
                              : "Time series"),
        {series.data.empty() ? Formula::symbol("t") : timeLabelOf(request.setup.data.value()),
         series.time, false}};
    for (const SharedAxis& axis : series.axes) {
        figure.plots.push_back(plotOf(request.model(), series, axis));
    }
    figure.isAlongTime = true;
    figure.isStack = figure.plots.size() > 1;
    figure.numbers = request.width ? Table() : tableOf(request.model(), series);
    return figure;
}

std::vector<Option> options(const PanelRequest& request)
{
    Option shown = optionFor(key::variable, "Variable", request.model());
    shown.choices.insert(shown.choices.begin(), {"", "all"});
    std::vector all = {
        shown,
        optionFor(key::stacking, "Axes", {"automatic", "one for each variable", "one for all"}),
        optionFor(key::period, "Start on the orbit of period", "none: start from the history"),
        orbitOptions().back()};
    if (request.setup.data) {
        all.push_back(optionFor(key::withoutData, "Leave out the data"));
    }
    return all;
}

} // namespace

PanelKind seriesPanel()
{
    return {
        .id = "series",
        .name = "Time series",
        .help =
            "The solution from the history. A horizontal line is an equilibrium: solid if it is "
            "stable, dashed if not. Zoom out to run for longer.",
        .compute = compute,
        .options = options,
        .simulates = true,
        .showsData = true};
}

} // namespace lucilia
