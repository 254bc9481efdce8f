#include "core/analysis/runs/runs.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/model/structure/applicability.h"
#include "core/study/histories.h"
#include "core/study/requests.h"
#include "ui/panels/registry.h"
#include "ui/plot/axis_ranges.h"
#include "ui/plot/theme.h"

namespace lucilia {
namespace {

Formula labelOf(const Model& model, const Coordinate& coordinate)
{
    const Formula name = variableSymbol(model, coordinate.variable);
    return coordinate.pastTerm
               ? name +
                     Formula{Formula::Kind::Brackets,
                             {},
                             {model.delays[model.pastTerms[*coordinate.pastTerm].delay].argument}}
               : name;
}

/// Adds a row of a path to a line or to marks.
template <typename Set> void addPoint(const Portrait::Path& path, std::size_t row, Set& set)
{
    set.points.push_back({path.values[0][row], path.values[1][row]});
    if (path.values.size() > 2) {
        set.z.push_back(path.values[2][row]);
    }
}

/// The transient is pale, so that what the solution settles on stands out.
void addPath(const Portrait& portrait, int index, Plot& plot)
{
    const Portrait::Path& path = portrait.paths[index];
    const int count = sizeOf(portrait.paths);
    const Formula name = count > 1 ? words("history " + QString::number(index + 1)) : Formula();
    const bool oscillates = std::isfinite(path.transient);
    Line early{.stroke = {.ink = seriesInk(index), .width = 1, .isPale = true},
               .name = oscillates ? Formula() : name,
               .isMain = !oscillates && index == 0,
               .meaning = words("transient")};
    Line late{.stroke = {seriesInk(index), 1},
              .name = oscillates ? name : Formula(),
              .isMain = index == 0,
              .meaning = words("later")};
    for (std::size_t row = 0; row < path.times.size(); ++row) {
        if (late.points.empty()) {
            addPoint(path, row, early);
        }
        if (path.times[row] >= path.transient) {
            addPoint(path, row, late);
        }
    }
    const auto showsStart = [](const Vector& values, const std::optional<double>& floor) {
        return !values.empty() && (!floor || values[0] > 0);
    };
    if (std::ranges::equal(path.values, portrait.floors, showsStart)) {
        plot.marks.push_back({.points = {early.points[0]},
                              .ink = seriesInk(index),
                              .shape = Marks::Shape::Cross,
                              .meaning = words("start"),
                              .z = early.z.empty() ? Vector() : Vector{early.z[0]}});
    }
    plot.lines.insert(plot.lines.begin() + index, std::move(early));
    plot.lines.push_back(std::move(late));
}

/// Adds the points of a stroboscopic view. If they are a cycle of a few, they are drawn large.
void addFlashes(const Portrait& portrait, int index, Plot& plot)
{
    // Points that agree to this tolerance are one, and up to this many distinct points are a cycle.
    constexpr double sameMark = 1e-3;
    constexpr std::size_t longestCycle = 32;
    const Portrait::Path& path = portrait.paths[index];
    Marks early{.ink = Ink::Faint, .shape = Marks::Shape::Speck, .meaning = words("transient")};
    Marks late{.ink = seriesInk(index), .shape = Marks::Shape::Speck, .meaning = words("later")};
    for (std::size_t row = 0; row < path.times.size(); ++row) {
        addPoint(path, row, path.times[row] < path.transient ? early : late);
    }
    const std::vector<Point>& all = late.points;
    for (std::size_t back = 1; back <= longestCycle && all.size() > 2 * longestCycle; ++back) {
        if (std::equal(
                all.rbegin(), all.rbegin() + longestCycle / 2, all.rbegin() + back,
                [](Point a, Point b) { return isSameState({a.x, a.y}, {b.x, b.y}, sameMark); })) {
            late.shape = Marks::Shape::Dot;
        }
    }
    plot.marks.insert(plot.marks.begin(), std::move(early));
    plot.marks.push_back(std::move(late));
}

/// Marks the nearby equilibria. Distant ones would leave the solution no room.
void addEquilibria(const Model& model, const std::vector<Coordinate>& axes,
                   const std::vector<Solution>& equilibria, Figure& figure)
{
    // They may lie this many axis lengths from the middle of an axis.
    constexpr double reach = 0.7;
    Figure fitted = figure;
    fitAxes(fitted);
    const std::array ranges = {fitted.x.range, fitted.plots[0].y.range,
                               fitted.z.value_or(Axis()).range};
    for (const Solution& equilibrium : equilibria) {
        Vector place;
        bool isNear = true;
        for (const Coordinate& axis : axes) {
            isNear = isNear &&
                     std::abs(ranges[place.size()].fractionOf(equilibrium.state[axis.variable]) -
                              0.5) < reach;
            place.push_back(equilibrium.state[axis.variable]);
        }
        if (isNear) {
            figure.plots[0].marks.push_back(
                {.points = {{place[0], place[1]}},
                 .ink = strokeOf(equilibrium.local).ink,
                 .shape = equilibrium.local.stability == Stability::Stable ? Marks::Shape::Dot
                                                                           : Marks::Shape::Ring,
                 .tag = nameOf(model, equilibrium, equilibria),
                 .meaning = meaningOf(equilibrium.local),
                 .z = Vector(place.begin() + 2, place.end())});
        }
    }
}

Figure compute(const PanelRequest& request)
{
    const Model& model = request.model();
    const PortraitOptions options = requestOf<PortraitOptions>(request.saved());
    const Portrait portrait = portraitOf(request.context(), options);
    const auto axisOf = [&](int i) {
        return Axis{labelOf(model, options.axes[i]),
                    {1, 10, portrait.floors[i].has_value()},
                    true,
                    portrait.floors[i]};
    };
    Figure figure{words(options.isStroboscopic ? "Stroboscopic portrait" : "Phase portrait"),
                  axisOf(0),
                  {{.y = axisOf(1)}}};
    if (options.axes.size() > 2) {
        figure.z = axisOf(2);
    }
    for (int i = 0; i < sizeOf(portrait.paths); ++i) {
        if (options.isStroboscopic) {
            addFlashes(portrait, i, figure.plots[0]);
        } else {
            addPath(portrait, i, figure.plots[0]);
        }
    }
    addEquilibria(model, options.axes, portrait.equilibria, figure);
    figure.startAt = [setup = request.setup,
                      axes = options.axes](const Vector& point) -> StudyEdit {
        return [model = setup.model, added = historyThrough(setup, axes, point)](Study& study) {
            study.histories = withHistory(*model, study.histories, added);
        };
    };
    return figure;
}

std::vector<Option> options(const PanelRequest& request)
{
    std::vector<Option> all;
    for (const auto& [key, label] : {std::pair(key::xName, "x axis shows"),
                                     {key::yName, "y axis shows"},
                                     {key::zName, "z axis shows"}}) {
        Option& option =
            all.emplace_back(Option{key.name, label, Option::Type::Choice, {{"", "automatic"}}});
        for (const Coordinate& coordinate : coordinatesOf(request.model())) {
            option.choices.emplace_back(toQt(coordinate.name),
                                        toQt(plainText(labelOf(request.model(), coordinate))));
        }
    }
    all.back().choices.emplace_back("-", "nothing: two axes");
    all.push_back(optionFor(key::until, "Run until"));
    std::ranges::copy(stroboscopeOption(request), std::back_inserter(all));
    return all;
}

} // namespace

PanelKind phasePanel()
{
    return {.id = "phase",
            .name = "Phase portrait",
            .help = "Variables against each other, or one against its delayed self. The transient "
                    "is pale. A dot is a stable equilibrium, a ring an unstable one. A click adds "
                    "a history that starts there, and a drag turns three axes.",
            .compute = compute,
            .options = options,
            .computesOverX = false,
            .simulates = true};
}

} // namespace lucilia
