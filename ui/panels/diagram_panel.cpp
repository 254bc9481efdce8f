#include "core/analysis/diagram.h"
#include "ui/panels/orbit_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"

namespace lucilia {
namespace {

/// Without the ends that run to infinity, which would set the scale of the axis.
Branch trimmed(Branch branch, int variable, const Range& range)
{
    constexpr double reach = 0.03;
    for (int end = 0; end < 2; ++end) {
        const BranchVertex& tip = branch.back();
        const auto inner =
            std::ranges::find_if(branch.rbegin(), branch.rend(), [&](const BranchVertex& vertex) {
                return std::abs(range.fractionOf(vertex.value) - range.fractionOf(tip.value)) >
                       reach;
            });
        if (inner != branch.rend() &&
            std::abs(tip.state[variable]) > 1e3 * std::abs(inner->state[variable])) {
            branch.erase(inner.base(), branch.end());
        }
        std::ranges::reverse(branch);
    }
    return branch;
}

void addEquilibria(const Switches& switches, int variable, const Range& range, Plot& plot)
{
    for (const Branch& whole : switches.branches) {
        const Branch branch = trimmed(whole, variable, range);

        const Stroke* last = nullptr;
        for (std::size_t i = 1; i < branch.size(); ++i) {
            const Stroke stroke = strokeOf(branch[i - 1].local, 1.6);
            if (last == nullptr || last->dash != stroke.dash) {
                plot.lines.push_back(
                    {{{branch[i - 1].value, branch[i - 1].state[variable]}}, stroke, {}, {}, true});
                last = &plot.lines.back().stroke;
            }
            plot.lines.back().points.push_back({branch[i].value, branch[i].state[variable]});
        }
    }
    Marks boundary{{}, Ink::Unstable, Marks::Shape::Diamond};
    Marks further{{}, Ink::Unstable, Marks::Shape::Ring};
    Marks real{{}, Ink::Text, Marks::Shape::Square};
    for (const Switch& point : switches.points) {
        Marks& hopf = point.otherUnstable == 0 ? boundary : further;
        (point.type == Switch::Type::Hopf ? hopf : real)
            .points.push_back({point.value, point.state[variable]});
    }
    plot.marks.insert(plot.marks.end(), {further, real, boundary});
}

/// Logarithmic where a population's cycles span orders of magnitude.
bool suitsLogarithm(const Sweep& columns)
{
    const auto isWide = [](const SweepColumn& column) {
        const Attractor& found = column.attractor;
        return found.minima.size() > 1 && found.maxima.size() > 1 &&
               std::ranges::min(found.minima) > 0 &&
               std::ranges::max(found.maxima) > 30 * std::ranges::min(found.minima);
    };
    return 6 * std::ranges::count_if(columns, isWide) > std::ssize(columns);
}

void addExtrema(const Sweep& columns, int variable, Ink ink, const Formula& name, Plot& plot)
{
    Cloud cloud{{}, ink, sizeOf(columns), name};
    for (const SweepColumn& column : columns) {
        for (const Vector* values : {&column.attractor.maxima, &column.attractor.minima}) {
            for (const double value : *values) {
                // What is left of a variable that tends to zero would set the scale of the axis.
                cloud.points.push_back(
                    {column.value,
                     column.attractor.vanishes[std::min(variable, sizeOf(column.attractor.final))]
                         ? 0
                         : value});
            }
        }
    }
    plot.clouds.push_back(std::move(cloud));
}

Plot exponentPlotOf(const Sweep& columns)
{
    Plot plot{.y = {Formula::symbol("lambda_max")}, .height = 0.45};
    Line line{{}, {Ink::FirstSeries, Stroke::Dash::Solid, 1}};
    double greatest = 0;
    double least = 0;
    for (const SweepColumn& column : columns) {
        line.points.push_back(
            {column.value, column.attractor.lyapunov ? column.attractor.lyapunov->value : NAN});
        greatest = std::fmax(greatest, line.points.back().y);
        least = std::fmin(least, line.points.back().y);
    }
    // Strongly stable states would flatten the positive exponents, which are the news.
    if (std::ranges::count(columns, Regime::Chaotic,
                           [](const SweepColumn& column) { return column.attractor.regime; }) > 0) {
        plot.y = {plot.y.label,
                  {std::max(1.1 * least, -2 * greatest) - (0.1 * greatest), 1.2 * greatest},
                  false};
    }
    plot.rules.push_back({false, 0, {Ink::Muted, Stroke::Dash::Solid, 0.7}});
    plot.lines.push_back(std::move(line));
    return plot;
}

void describeColumns(const Sweep& columns, Figure& figure)
{
    std::vector<std::tuple<double, Regime, std::optional<double>>> regimes;

    for (const SweepColumn& column : columns) {
        const Attractor& found = column.attractor;
        regimes.emplace_back(column.value, found.regime, found.period);
    }
    figure.describe = [regimes](Point point) {
        const auto [value, regime, period] = std::ranges::min(
            regimes, {}, [&](const auto& each) { return std::abs(std::get<0>(each) - point.x); });
        return toQt(nameOf(regime)) + (period ? ", period " + shownNumber(*period, 5) : "");
    };
}

Figure figureWith(const PanelRequest& request, const DiagramOptions& options,
                  const Diagram& diagram)
{
    const Model& model = request.model();
    const int variable = options.sweep.run.variable;
    const std::vector<Sweep>& sweeps = diagram.sweeps;
    Figure figure = figureAlong(request, "Bifurcation diagram in");
    Plot plot{.y = {words("extrema of ") + Formula::symbol(model.observables()[variable].name)}};
    addEquilibria(diagram.equilibria, variable, options.sweep.along.range, plot);
    if (sweeps.size() == 2) {
        addExtrema(sweeps[0], variable, seriesInk(5), words("swept upward"), plot);
        addExtrema(sweeps[1], variable, seriesInk(3), words("swept downward"), plot);
        std::ranges::for_each(plot.clouds, [&](Cloud& cloud) { cloud.columns = diagram.columns; });
    } else if (!sweeps.empty()) {
        addExtrema(sweeps[0], variable, options.orbits ? Ink::Muted : Ink::Text, {}, plot);
    }
    figure.plots.push_back(std::move(plot));
    if (!sweeps.empty() && !sweeps[0].empty()) {
        figure.plots[0].y.range.log = variable < model.dimension() &&
                                      model.variables[variable].isPopulation() &&
                                      suitsLogarithm(sweeps[0]);
        describeColumns(sweeps[0], figure);
        if (diagram.hasExponents) {
            figure.plots.push_back(exponentPlotOf(sweeps[0]));
        }
    }
    if (diagram.orbits) {
        addBranches(request, *options.orbits, diagram.orbits,
                    {[=](const Orbit& orbit) { return orbit.max[variable]; },
                     [=](const Orbit& orbit) { return orbit.min[variable]; }},
                    figure);
    }
    return figure;
}

Figure compute(const PanelRequest& request)
{
    const DiagramOptions options = DiagramOptions::from(request.saved());
    const auto publish = [&](const Diagram& partial) {
        request.publish(figureWith(request, options, partial));
    };
    return figureWith(
        request, options,
        diagramOf(request.context(), options, request.publish ? std::function(publish) : nullptr));
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all = {
        parameterOption(request),
        optionFor(key::variable, "Extrema of", request.model()),
        optionFor(key::starts, "Start each run from",
                  {"the history", "its neighbour, up and down", "nowhere: no runs"}),
        optionFor(key::until, "Run until"),
        optionFor(key::lyapunov, "Lyapunov exponent"),
        optionFor(key::orbits, "Periodic orbits")};
    std::ranges::copy(orbitOptions(), std::back_inserter(all));
    return all;
}

} // namespace

PanelKind diagramPanel()
{
    return {
        .id = "diagram",
        .name = "Bifurcation diagram",
        .help =
            "The maxima and minima that remain after the transient, for each value of a parameter, "
            "with the equilibria on top: solid where stable, dashed where not. "
            "A diamond is a Hopf point at which stability switches, a ring a further one, and a "
            "square a fold or branch point.",
        .compute = compute,
        .options = options,
        .axes = orbitAxes,
        .simulates = true};
}

} // namespace lucilia
