#include "ui/panels/orbit_layers.h"
#include "ui/panels/registry.h"

#include <set>

namespace lucilia {
namespace {

/// The period as a multiple of the model's one delay.
OrbitMeasure periodInDelays(const PanelRequest& request)
{
    if (request.model().delays.size() != 1) {
        throw InputError(
            "The period can be shown in units of the delay only if there is exactly one.");
    }
    return [setup = request.setup, parameter = request.varied().first](const Orbit& orbit) {
        Parameters at = setup.values;
        at[parameter] = orbit.cycle.value;
        return orbit.cycle.period() / setup.model->evaluate(setup.model->delays[0].length, at);
    };
}

/// Shu, Wang and Wu: with negative feedback, branch n stays between 2/(2n + 1) and 4/(4n + 1).
void addBounds(const Orbits& orbits, const OrbitMeasure& measure, const Range& range, Plot& plot)
{
    std::set<int> numbers;
    for (const OrbitBranch& branch : orbits.branches) {
        const double turns = 1 / measure(branch.orbits.front());
        if (branch.ends[0] == OrbitBranch::End::Hopf && turns < 1e3 &&
            std::abs(turns - std::floor(turns) - 0.375) < 0.125) {
            numbers.insert(static_cast<int>(turns));
        }
    }
    Area bands{{}, Ink::Undecided};
    for (const int n : numbers) {
        const double low = 2.0 / ((2 * n) + 1);
        const double high = 4.0 / ((4 * n) + 1);
        bands.outlines.push_back(
            {{range.min, low}, {range.max, low}, {range.max, high}, {range.min, high}});
        for (const double bound : {low, high}) {
            plot.lines.push_back({{{range.min, bound}, {range.max, bound}},
                                  {Ink::Faint, Stroke::Dash::Solid, 0.8},
                                  words("Shu's bounds")});
        }
    }
    plot.areas.push_back(bands);
}

Figure figureWith(const PanelRequest& request, const std::shared_ptr<const Orbits>& orbits)
{
    if (orbits->branches.empty()) {
        throw InputError("No branch of periodic orbits starts in this range: it has no Hopf point. "
                         "The options can follow the run's own cycle.");
    }
    const QString view = request.options["view"].toString();
    Figure figure =
        figureAlong(request, view == "multiplier" ? "Dominant multipliers along" : "Periods along");
    Plot& plot = figure.plots.emplace_back();
    OrbitMeasure measure = [](const Orbit& orbit) { return orbit.cycle.period(); };
    plot.y.label = words("period ") + Formula::symbol("T");
    if (view == "multiplier") {
        measure = [](const Orbit& orbit) {
            return orbit.floquet.multipliers.empty() ? NAN : std::abs(orbit.floquet.multipliers[0]);
        };
        plot.y.label = Formula::upright("|") + Formula::symbol("mu") + Formula::upright("|");
        plot.rules.push_back({false, 1, {Ink::Muted, Stroke::Dash::Solid, 0.7}});
    } else if (view == "delays") {
        measure = periodInDelays(request);
        plot.y = {Formula::symbol("T") + Formula::upright("/") + Formula::symbol("tau"),
                  {1, 10, true}};
        if (request.model().dimension() == 1) {
            addBounds(*orbits, measure, figure.x.range, plot);
        }
    }
    addBranches(request, orbits, {measure}, figure);
    return figure;
}

Figure compute(const PanelRequest& request)
{
    const auto publish = [&](const Orbits& partial) {
        request.publish(figureWith(request, std::make_shared<const Orbits>(partial)));
    };
    return figureWith(request,
                      orbitsFor(request, request.publish ? std::function(publish) : nullptr));
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all = {{"view",
                                "Show",
                                Option::Type::Choice,
                                {{"period", "the period"},
                                 {"delays", "the period in units of the delay"},
                                 {"multiplier", "the dominant multiplier"}}},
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
