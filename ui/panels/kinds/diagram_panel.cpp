#include "core/analysis/runs/diagram.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/study/requests.h"
#include "ui/panels/layers/orbit_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"

#include <numeric>

namespace lucilia {
namespace {

/// A branch without the ends that run to infinity, which would set the scale of the axis.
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

void addBranch(const Model& model, const Switches& switches, const Branch& branch, int variable,
               Plot& plot)
{
    const std::size_t first = plot.lines.size();
    for (std::size_t i = 1, start = 0; i < branch.size(); ++i) {
        const LocalStability& local = branch[i - 1].local;
        const Stroke stroke = strokeOf(local, 1.6);
        if (plot.lines.size() == first || plot.lines.back().stroke.dash != stroke.dash) {
            start = i - 1;
            plot.lines.push_back({.points = {{branch[start].value, branch[start].state[variable]}},
                                  .stroke = stroke,
                                  .isMain = true,
                                  .meaning = meaningOf(local)});
        }
        Line& line = plot.lines.back();
        line.points.push_back({branch[i].value, branch[i].state[variable]});
        if (i + 1 == branch.size() || strokeOf(branch[i].local).dash != stroke.dash) {
            const BranchVertex& middle = branch[std::midpoint(start, i)];
            line.tag = nameOf(model, local.composition, middle.state, middle.value, switches);
        }
    }
}

/// The cycles of a periodic model, as the branches of their maxima or of their minima.
Switches extremaOf(Switches cycles, Vector Solution::* side)
{
    const auto take = [&](auto& point) { point.state = point.*side; };
    std::ranges::for_each(cycles.points, take);
    for (Branch& branch : cycles.branches) {
        std::ranges::for_each(branch, take);
    }
    return cycles;
}

void addEquilibria(const Model& model, const Switches& switches, int variable, const Range& range,
                   Plot& plot)
{
    for (const Branch& whole : switches.branches) {
        addBranch(model, switches, trimmed(whole, variable, range), variable, plot);
    }
    // The longest line of each name carries the label, so that it stays in sight.
    const auto lengthOf = [&](const Line& line) {
        return std::abs(range.fractionOf(line.points.back().x) -
                        range.fractionOf(line.points.front().x));
    };
    for (Line& line : plot.lines) {
        line.showsTag = std::ranges::none_of(plot.lines, [&](const Line& other) {
            return lengthOf(other) > lengthOf(line) && plainText(other.tag) == plainText(line.tag);
        });
    }
    Marks boundary{.ink = Ink::Unstable, .shape = Marks::Shape::Diamond, .meaning = words("Hopf")};
    Marks further{
        .ink = Ink::Unstable, .shape = Marks::Shape::Ring, .meaning = words("further Hopf")};
    Marks real{.shape = Marks::Shape::Square};
    Marks doubling{.shape = Marks::Shape::Triangle, .meaning = words("period doubling")};
    Marks torus{.ink = Ink::Unstable, .shape = Marks::Shape::Diamond, .meaning = words("torus")};
    std::set<QString> kinds;
    for (const Bifurcation& point : switches.points) {
        using Type = Bifurcation::Type;
        Marks& hopf = point.otherUnstable == 0 ? boundary : further;
        Marks& marks = point.type == Type::Hopf             ? hopf
                       : point.type == Type::Torus          ? torus
                       : point.type == Type::PeriodDoubling ? doubling
                                                            : real;
        marks.points.push_back({point.value, point.state[variable]});
        if (&marks == &real) {
            kinds.insert(point.type == Type::Fold ? "fold" : "branch point");
        }
    }
    real.meaning = words(QStringList(kinds.begin(), kinds.end()).join(" or "));
    plot.marks.insert(plot.marks.end(), {further, real, boundary});
    for (const Marks& marks : {doubling, torus}) {
        if (!marks.points.empty()) {
            plot.marks.push_back(marks);
        }
    }
}

/// Whether to use a logarithmic axis. It suits cycles that span orders of magnitude, unless the
/// `floor` of their troughs is so deep that the rest would be flattened.
bool suitsLogarithm(const Sweep& columns, std::optional<double> floor)
{

    const auto isTooDeep = [&](const SweepColumn& column) {
        const Vector& maxima = column.run.maxima;
        return floor && !maxima.empty() && *floor < deepestTrough * maxima.back();
    };
    const auto isWide = [](const SweepColumn& column) {
        const LongRun& found = column.run;
        return found.minima.size() > 1 && found.maxima.size() > 1 &&
               std::ranges::min(found.minima) > 0 &&
               std::ranges::max(found.maxima) > 30 * std::ranges::min(found.minima);
    };
    return 6 * std::ranges::count_if(columns, isWide) > std::ssize(columns) &&
           std::ranges::none_of(columns, isTooDeep);
}

double sizeOfRun(const LongRun& run)
{
    return std::max(maxNorm(run.maxima), maxNorm(run.minima));
}

/// The size above which a run counts as diverging. Near runs that have diverged, others are still
/// on their way, and would set the scale of the axis.
double runawaySize(const Sweep& columns)
{
    constexpr double factor = 1e3;
    double usual = 1;
    bool diverges = false;
    for (const auto& [value, run] : columns) {
        usual = std::max(usual, isSettled(run.shownRegime()) ? sizeOfRun(run) : 0);
        diverges = diverges || run.regime == Regime::Diverged;
    }
    return diverges ? factor * usual : INFINITY;
}

/// A run that has not settled is a pale bar over its values, so that it cannot be taken for a
/// branch.
void addUnsettled(const Sweep& columns, int variable, Plot& plot)
{
    // More bars than this in a plot would overlap, and only cost time.
    constexpr int mostBars = 400;
    Line bars{.stroke = {Ink::Faint, 1.2}, .meaning = words("not settled")};
    Marks ends{.ink = Ink::Faint, .shape = Marks::Shape::Speck, .meaning = bars.meaning};
    const double runaway = runawaySize(columns);
    for (int i = 0, next = 0; i < sizeOf(columns); ++i) {
        const auto& [value, run] = columns[i];
        if (run.regime != Regime::Unsettled || i < next || sizeOfRun(run) > runaway) {
            continue;
        }
        next = i + (sizeOf(columns) / mostBars);
        if (!run.maxima.empty() && !run.minima.empty()) {
            bars.points.insert(bars.points.end(), {{value, std::ranges::min(run.minima)},
                                                   {value, std::ranges::max(run.maxima)},
                                                   {NAN, NAN}});
        } else if (variable < sizeOf(run.final)) {
            ends.points.push_back({value, run.final[variable]});
        }
    }
    plot.lines.insert(plot.lines.begin(), std::move(bars));
    plot.marks.insert(plot.marks.begin(), std::move(ends));
}

/// Shades the intervals in which runs end early or run away, and so leave nothing to draw.
void addStopped(const Sweep& columns, Plot& plot)
{
    constexpr double far = 1e300;
    const double runaway = runawaySize(columns);
    for (const auto& [regime, ink, meaning] :
         {std::tuple(Regime::Diverged, Ink::Warm, "runs diverge"),
          {Regime::Unsettled, Ink::Faint, "runs still grow"},
          {Regime::Negative, Ink::Warm, "runs turn negative"},
          {Regime::Failed, Ink::Undecided, "runs fail"}}) {
        Area area{.fill = ink, .name = words(meaning)};
        for (int i = 0; i < sizeOf(columns); ++i) {
            const double from = std::midpoint(columns[std::max(i - 1, 0)].value, columns[i].value);
            const double to = std::midpoint(columns[i].value,
                                            columns[std::min(i + 1, sizeOf(columns) - 1)].value);
            if (const LongRun& run = columns[i].run;
                run.shownRegime() != regime ||
                (regime == Regime::Unsettled && sizeOfRun(run) <= runaway)) {
                continue;
            }
            if (area.outlines.empty() || area.outlines.back()[1].x != from) {
                area.outlines.push_back(boxOutline({from, to}, {-far, far}));
            }
            area.outlines.back()[1].x = area.outlines.back()[2].x = to;
        }
        if (!area.outlines.empty()) {
            plot.areas.push_back(std::move(area));
        }
    }
}

void addExtrema(const Sweep& columns, int variable, Ink ink, const Formula& name, Plot& plot)
{
    // Runs at rest are hidden under the lines of their equilibria.
    const bool isSeen =
        plot.lines.empty() || std::ranges::any_of(columns, [](const SweepColumn& column) {
            return isOscillating(column.run.regime);
        });
    Cloud cloud{{}, ink, sizeOf(columns), name, isSeen ? words("runs") : Formula()};
    addStopped(columns, plot);
    addUnsettled(columns, variable, plot);
    cloud.points.reserve(std::transform_reduce(
        columns.begin(), columns.end(), std::size_t(), std::plus(), [](const SweepColumn& column) {
            return column.run.maxima.size() + column.run.minima.size();
        }));
    for (const auto& [place, run] : columns) {
        if (run.isNegative || run.regime == Regime::Unsettled) {
            continue;
        }
        if (const double least = run.minima.size() > 1 ? std::ranges::min(run.minima) : 0;
            least > 0) {
            plot.y.floor = std::min(least, plot.y.floor.value_or(least));
        }
        for (const Vector* values : run.samples.empty() ? std::vector{&run.maxima, &run.minima}
                                                        : std::vector{&run.samples}) {
            for (const double value : *values) {
                // What is left of a variable that tends to zero would set the scale of the axis.
                cloud.points.push_back(
                    {place, run.vanishes[std::min(variable, sizeOf(run.final))] ? 0 : value});
            }
        }
    }
    plot.clouds.push_back(std::move(cloud));
}

Plot exponentPlotOf(const Sweep& columns)
{
    Plot plot{.y = {Formula::symbol("lambda_max")}, .height = 0.45};
    Line line{{}, {Ink::FirstSeries, 1}};
    double greatest = 0;
    double least = 0;
    for (const auto& [value, run] : columns) {
        line.points.push_back({value, run.lyapunov ? run.lyapunov->value : NAN});
        greatest = std::fmax(greatest, line.points.back().y);
        least = std::fmin(least, line.points.back().y);
    }
    // Cut off strongly negative exponents, which would flatten the more interesting positive ones.
    if (std::ranges::count(columns, Regime::Chaotic,
                           [](const SweepColumn& column) { return column.run.regime; }) > 0) {
        plot.y = {plot.y.label,
                  {std::max(1.1 * least, -2 * greatest) - (0.1 * greatest), 1.2 * greatest},
                  false};
    }
    plot.rules.push_back({false, 0, {Ink::Muted, 0.7}});
    plot.lines.push_back(std::move(line));
    return plot;
}

void describeColumns(const Sweep& columns, Figure& figure)
{
    std::vector<std::tuple<double, Regime, std::optional<double>>> regimes;

    for (const auto& [value, run] : columns) {
        regimes.emplace_back(value, run.shownRegime(), run.period);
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
    const int variable = diagram.variable;
    const std::vector<Sweep>& sweeps = diagram.sweeps;
    Figure figure = figureAlong(request, "Bifurcation diagram in");
    const Formula name = Formula::symbol(model.observables()[variable].name);
    const bool isStroboscopic = options.sweep.isStroboscopic;
    Plot plot{.y = {isStroboscopic ? name + words(" once a period") : words("extrema of ") + name}};
    if (Option choice = optionFor(key::variable, {}, model); choice.choices.size() > 1) {
        figure.picker = {choice.key,
                         choice.choices[variable].first,
                         choice.choices[variable].second,
                         {choice.choices.begin(), choice.choices.end()}};
    }
    const Switches& states = diagram.equilibria;
    const bool showsExtrema =
        !isStroboscopic && !states.branches.empty() && states.branches[0][0].isPeriodic();
    const Range& range = options.sweep.along.range;
    addEquilibria(model, showsExtrema ? extremaOf(states, &Solution::max) : states, variable, range,
                  plot);
    if (showsExtrema) {
        Plot minima;
        addEquilibria(model, extremaOf(states, &Solution::min), variable, range, minima);
        for (Line& line : minima.lines) {
            line.showsTag = false;
            plot.lines.push_back(std::move(line));
        }
        std::ranges::move(minima.marks, std::back_inserter(plot.marks));
    }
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
                                      suitsLogarithm(sweeps[0], figure.plots[0].y.floor);
        describeColumns(sweeps[0], figure);
        if (diagram.hasExponents) {
            figure.plots.push_back(exponentPlotOf(sweeps[0]));
        }
    }
    if (diagram.orbits) {
        // A stroboscope sees a cycle just after the events that start a period, as it does a run.
        const auto extremeOf = [=](Vector Orbit::* side) -> OrbitMeasure {
            return [=](const Orbit& orbit) {
                return isStroboscopic ? orbit.stateAt(Profile::sameDiscontinuity)[variable]
                                      : (orbit.*side)[variable];
            };
        };
        addBranches(request, *options.orbits, diagram.orbits,
                    {extremeOf(&Orbit::max), extremeOf(&Orbit::min)}, figure);
    }
    return figure;
}

Figure compute(const PanelRequest& request)
{
    const DiagramOptions options = requestOf<DiagramOptions>(request.saved());
    const auto draw = [&](const Diagram& diagram) { return figureWith(request, options, diagram); };
    return draw(diagramOf(request.context(), options, request.publisher<Diagram>(draw)));
}

std::vector<Option> options(const PanelRequest& request)
{
    Option shown = optionFor(key::variable, "Variable", request.model());
    if (request.model().dimension() > 1) {
        shown.choices.insert(shown.choices.begin(), {"", "automatic"});
    }
    std::vector<Option> all = {
        shown,
        parameterOption(request),
        optionFor(key::orbits, "Periodic orbits"),
        optionFor(key::lyapunov, "Lyapunov exponent"),
        optionFor(key::starts, "Start each run from",
                  {"the history", "its neighbour, up and down", "nowhere: no runs"}),
        optionFor(key::until, "Run until", "each run has settled"),
        optionFor(key::brief, "Fewer runs, for a quick look")};
    std::ranges::copy(orbitOptions(), std::back_inserter(all));
    std::ranges::copy(stroboscopeOption(request), std::back_inserter(all));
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
        .simulates = true,
        .quickOption = key::brief};
}

} // namespace lucilia
