#include "core/study/requests.h"
#include "ui/panels/layers/orbit_layers.h"
#include "ui/panels/registry.h"

#include <set>

namespace lucilia {
namespace {

void addBounds(const std::vector<Range>& periods, const Range& range, Plot& plot)
{
    Area bands{{}, Ink::Undecided};
    for (const Range& band : periods) {
        bands.outlines.push_back(boxOutline(range, band));
        for (const double bound : {band.min, band.max}) {
            plot.lines.push_back({{{range.min, bound}, {range.max, bound}},
                                  {Ink::Faint, 0.8},
                                  words("Shu's bounds")});
        }
    }
    plot.areas.push_back(bands);
}

Figure figureWith(const PanelRequest& request, const OrbitChoice& choice, BranchView view,
                  const std::shared_ptr<const Orbits>& orbits)
{
    if (orbits->branches.empty()) {
        throw InputError("No branch of periodic orbits starts in this range: it has no Hopf point. "
                         "The options can follow the run's own cycle.");
    }

    Figure figure = figureAlong(
        request, view == BranchView::Multiplier ? "Dominant multipliers along" : "Periods along");
    Plot& plot = figure.plots.emplace_back();
    const OrbitMeasure measure = measureOf(view, request.setup, choice.branches.parameter);
    plot.y.label = words("period ") + Formula::symbol("T");
    if (view == BranchView::Multiplier) {

        plot.y.label = Formula::upright("|") + Formula::symbol("mu") + Formula::upright("|");
        plot.rules.push_back({false, 1, {Ink::Muted, 0.7}});
    } else if (view == BranchView::PeriodInDelays) {

        plot.y = {Formula::symbol("T") + Formula::upright("/") + Formula::symbol("tau"),
                  {1, 10, true}};
        if (request.model().dimension() == 1) {
            addBounds(periodBands(*orbits, measure), figure.x.range, plot);
        }
    }
    addBranches(request, choice, orbits, {measure}, figure);
    return figure;
}

Figure compute(const PanelRequest& request)
{
    const OrbitChoice choice = requestOf<OrbitChoice>(request.saved());
    const BranchView view = request.saved()[key::branchView];
    const auto draw = [&](const Orbits& partial) {
        return figureWith(request, choice, view, std::make_shared<const Orbits>(partial));
    };
    return figureWith(request, choice, view,
                      branchesOf(request.context(), choice, request.publisher<Orbits>(draw)));
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all = {
        optionFor(key::branchView, "Show",
                  {"the period", "the period in units of the delay", "the dominant multiplier"}),
        parameterOption(request)};
    std::ranges::copy(orbitOptions(), std::back_inserter(all));
    return all;
}

} // namespace

PanelKind branchesPanel()
{
    return {"branches",
            "Periods and multipliers",
            "The period or the dominant Floquet multiplier along each branch of periodic orbits. "
            "Click a branch to start the time series from that orbit.",
            compute,
            options,
            orbitAxes};
}

} // namespace lucilia
