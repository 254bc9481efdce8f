#include "core/simulation/sweep.h"
#include "core/stability/switches.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"

namespace lucilia {
namespace {

void addEquilibria(const Switches& switches, int variable, Plot& plot)
{
    for (const Branch& branch : switches.branches) {
        const Stroke* last = nullptr;
        for (std::size_t i = 1; i < branch.size(); ++i) {
            const Stroke stroke = strokeOf(branch[i - 1].character, 1.6);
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

void addExtrema(const Sweep& columns, Ink ink, const Formula& name, Plot& plot)
{
    Cloud cloud{{}, ink, sizeOf(columns), name};
    for (const SweepColumn& column : columns) {
        for (const Vector* values : {&column.attractor.maxima, &column.attractor.minima}) {
            for (const double value : *values) {
                cloud.points.push_back({column.value, value});
            }
        }
    }
    plot.clouds.push_back(std::move(cloud));
}

Plot exponentsOf(const Sweep& columns)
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

SweepOptions sweepOptionsOf(const PanelRequest& request)
{
    constexpr int columnsInPrint = 1500;
    SweepOptions options;
    std::tie(options.parameter, options.range) = request.varied();
    options.count = request.width.value_or(columnsInPrint);
    options.run.until = request.number("until", 1e-100, 1e12)
                            .value_or(usualSweepDuration(request.model(), request.setup.values,
                                                         options.parameter, options.range));
    options.run.discard = options.run.until / 2;
    options.run.variable = request.variable("variable", 0);
    options.withLyapunov = request.options["lyapunov"].toBool();
    options.threads = request.threads;
    return options;
}

Figure compute(const PanelRequest& request)
{
    const Model& model = request.model();
    const SweepOptions options = sweepOptionsOf(request);
    const int variable = options.run.variable;
    Figure base = figureAlong(request, "Bifurcation diagram in");
    base.plots = {{.y = {words("extrema of ") + Formula::symbol(model.variables[variable].name)}}};
    if (!model.dependsOnTime()) {
        // The axis may be dragged to delays below zero, where there is nothing to find.
        Parameters atEnd = request.setup.values;
        atEnd[options.parameter] = options.range.min;
        SteadyProblem problem(model,
                              Section::line(atEnd, options.parameter, options.range).generic());
        addEquilibria(findSwitches(problem, Section::line(atEnd, options.parameter, options.range),
                                   options.range, -1,
                                   {.mostUnstable = 24, .withCoefficients = false},
                                   request.progress.silent()),
                      variable, base.plots[0]);
    }
    const auto figureWith = [&](const Sweep& columns) {
        Figure figure = base;
        addExtrema(columns, Ink::Text, {}, figure.plots[0]);
        figure.plots[0].y.range.log =
            model.variables[variable].isNonnegative && suitsLogarithm(columns);
        if (options.withLyapunov) {
            figure.plots.push_back(exponentsOf(columns));
        }
        std::vector<std::pair<double, QString>> regimes;
        for (const SweepColumn& column : columns) {
            const Attractor& found = column.attractor;
            regimes.emplace_back(
                column.value,
                toQt(nameOf(found.regime)) +
                    (found.period ? ", period " + shownNumber(*found.period, 5) : ""));
            if (!found.outcome.isDone() && figure.notes.empty()) {
                figure.notes << "Some runs stopped. At " + shownNumber(column.value) + ": " +
                                    toQt(found.outcome.message) + ".";
            }
        }
        figure.describe = [regimes](Point point) {
            return std::ranges::min(
                       regimes, {},
                       [&](const auto& regime) { return std::abs(regime.first - point.x); })
                .second;
        };
        return figure;
    };
    const auto publish = [&](const Sweep& columns) { request.publish(figureWith(columns)); };
    return figureWith(sweep(model, request.setup.values, options, request.progress,
                            request.publish ? std::function(publish) : nullptr));
}

std::vector<Option> options(const PanelRequest& request)
{
    return {parameterOption(request),
            variableOption(request, "variable", "Extrema of"),
            {"until", "Run until", Option::Type::Number},
            {"lyapunov", "Lyapunov exponent", Option::Type::Flag}};
}

} // namespace

PanelKind diagramPanel()
{
    return {"diagram",
            "Bifurcation diagram",
            "The maxima and minima that remain after the transient, for each value of a parameter, "
            "with the equilibria on top: solid where stable, dashed where not. "
            "A diamond is a Hopf point at which stability switches, a ring a further one, and a "
            "square a fold or branch point.",
            compute,
            options,
            variedAxis};
}

} // namespace lucilia
