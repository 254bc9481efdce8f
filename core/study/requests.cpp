#include "core/study/requests.h"

#include "core/analysis/runs/diagram.h"
#include "core/analysis/runs/long_runs.h"
#include "core/analysis/runs/regime_map.h"
#include "core/analysis/runs/runs.h"
#include "core/analysis/stability/constructions.h"
#include "core/analysis/stability/curves.h"
#include "core/analysis/stability/leading_roots.h"
#include "core/analysis/stability/orbit_choice.h"
#include "core/analysis/stability/plane.h"
#include "core/analysis/stability/sensitivity.h"

namespace lucilia {
namespace {

ChartDefinition definitionOf(const SavedOptions& saved)
{
    const AnnotatedModel& model = saved.model();
    const ChartDefinition* named = model.findChart(saved[key::chart].toStdString());
    if (named == nullptr && model.parameters.size() < 2) {
        throw InputError("This panel varies two parameters, and the model has fewer.");
    }
    const std::array chosen = {saved[key::xParameter], saved[key::yParameter]};
    if (named != nullptr && !chosen[0] && !chosen[1]) {
        return *named;
    }
    const auto parameterOf = [&](int axis, int otherwise) {
        return chosen[axis].value_or(named != nullptr && named->back.empty()
                                         ? model.parameterIndex(named->axes[axis].name)
                                         : otherwise);
    };
    // Keep a delay on the x axis if it was only the inference that moved the focus away from it.
    const Setup& setup = saved.setup();
    const bool hasMovedOn = setup.inference && setup.focus == setup.inference->focus;
    const int x = parameterOf(0, hasMovedOn ? model.usualFocus() : setup.focus);
    const int y = parameterOf(1, setup.partnerOf(x));
    if (x == y) {
        throw InputError("Choose two different parameters in the options.");
    }
    return chartOf(model, x, y);
}

/// The options for branches along the panel's parameter, over the whole range of its slider.
OrbitOptions branchOptionsOf(const SavedOptions& saved)
{
    const int parameter = saved.varied().parameter;
    OrbitOptions options{.parameter = parameter,
                         .range = saved.setup().ranges[parameter],
                         .fromRun = saved[key::fromRun]};
    options.depth = saved[key::doublings].value_or(options.depth);
    return options;
}

} // namespace

template <> Plane requestOf(const SavedOptions& saved)
{
    const ChartDefinition definition = definitionOf(saved);
    const auto [x, y] = rangesOf(saved.model(), definition, saved.setup().ranges);
    return {definition, {saved[key::x].of(x), saved[key::y].of(y)}};
}

template <> ChartChoice requestOf(const SavedOptions& saved)
{
    ChartChoice choice{requestOf<Plane>(saved)};
    choice.hopfCurves = saved[key::hopfCurves].value_or(choice.hopfCurves);
    choice.isLinear = saved[key::linear];
    return choice;
}

template <> FormulaOptions requestOf(const SavedOptions& saved)
{
    constexpr Range usual{-5, 5};
    const auto nameOf = [&](TextKey axis, const char* otherwise) {
        return saved[axis].isEmpty() ? otherwise : saved[axis].toStdString();
    };
    std::vector<std::string> equations;
    for (const QString& typed : saved[key::curves].split(';', Qt::SkipEmptyParts)) {
        equations.push_back(typed.trimmed().toStdString());
    }
    return {equations,
            {nameOf(key::xName, "x"), nameOf(key::yName, "y")},
            saved[key::x].of(usual),
            saved[key::y].of(usual)};
}

template <> OrbitChoice requestOf(const SavedOptions& saved)
{
    return {branchOptionsOf(saved), saved[key::period], saved[key::disturbance].value_or(0)};
}

template <> RootsOptions requestOf(const SavedOptions& saved)
{
    const std::optional<Range> seen = saved[key::x].range;
    return {saved[key::equilibrium], seen ? std::optional(seen->min) : std::nullopt};
}

template <> ConstructionOptions requestOf(const SavedOptions& saved)
{
    const Construction construction = saved[key::construction];
    if (construction == Construction::Pontryagin) {
        return {construction, std::nullopt, saved[key::x]};
    }
    ParameterRange along = saved.varied();
    // Zheng's axis is not the parameter, so zooming it must not change the parameter's range.
    if (construction == Construction::Zheng) {
        along.range = Zoom{.isLogarithmic = saved[key::x].isLogarithmic}.of(
            saved.setup().ranges[along.parameter]);
    }
    return {construction, along, {}};
}

template <> SensitivityOptions requestOf(const SavedOptions& saved)
{
    SensitivityOptions options{saved[key::target], saved[key::measure]};
    if (saved.setup().focus < 0) {
        throw InputError("the model has no parameters");
    }
    const int parameter = saved[key::parameter].value_or(saved.setup().focus);
    options.along = {parameter, saved.setup().ranges[parameter]};
    options.variable = saved[key::variable];
    options.samples = saved[key::samples];
    options.seed = saved[key::seed].value_or(options.seed);
    return options;
}

template <> RunChoice requestOf(const SavedOptions& saved)
{
    return {saved[key::until], saved[key::variable].value_or(0)};
}

template <> ReturnMapOptions requestOf(const SavedOptions& saved)
{
    return {requestOf<RunChoice>(saved), saved[key::extrema]};
}

template <> ExponentOptions requestOf(const SavedOptions& saved)
{
    ExponentOptions options{requestOf<RunChoice>(saved)};
    options.count = saved[key::exponents].value_or(options.count);
    return options;
}

template <> SweepChoice requestOf(const SavedOptions& saved)
{
    return {saved.varied(), requestOf<RunChoice>(saved), saved[key::lyapunov],
            saved[key::stroboscopic]};
}

template <> DiagramOptions requestOf(const SavedOptions& saved)
{
    return {requestOf<SweepChoice>(saved), saved[key::starts],
            saved[key::orbits] ? std::optional(requestOf<OrbitChoice>(saved)) : std::nullopt,
            saved.model().dimension() > 1 && !saved[key::variable], saved[key::brief]};
}

template <> MapOptions requestOf(const SavedOptions& saved)
{
    return {saved[key::mapView], requestOf<RunChoice>(saved), saved[key::mapColumns]};
}

template <> SeriesOptions requestOf(const SavedOptions& saved)
{
    const std::optional<int> variable = saved[key::variable];
    const bool showsData = saved.setup().data && !saved[key::withoutData] && !saved[key::period];
    return {saved[key::x], !variable && !showsData && saved.model().dimension() == 1 ? 0 : variable,
            saved[key::period] ? std::optional(requestOf<OrbitChoice>(saved)) : std::nullopt,
            saved[key::stacking], showsData};
}

template <> PortraitOptions requestOf(const SavedOptions& saved)
{
    const std::vector<Coordinate> all = coordinatesOf(saved.model());
    if (all.size() < 2) {
        throw InputError("A phase portrait needs two variables, or one with a point delay.");
    }
    const auto named = [&](TextKey axis) {
        const auto found = std::ranges::find(all, saved[axis].toStdString(), &Coordinate::name);
        return found == all.end() ? std::nullopt : std::optional(*found);
    };
    PortraitOptions options{
        {named(key::xName).value_or(all[0]), named(key::yName).value_or(all[1])},
        saved[key::until],
        saved[key::stroboscopic]};
    const Model& model = saved.model();
    if (const std::optional<Coordinate> third = named(key::zName)) {
        options.axes.push_back(*third);
    } else if (model.dimension() > 2 && saved[key::zName].isEmpty() &&
               (saved[key::xName].isEmpty() || saved[key::yName].isEmpty())) {
        // Unless a pair was asked for, the third axis is the first variable left. The stages of a
        // memory are skipped, as they only echo another variable.
        for (int i = 0; i < model.dimension() && options.axes.size() == 2; ++i) {
            if (!model.variables[i].isMemory &&
                std::ranges::count(options.axes, i, &Coordinate::variable) == 0) {
                options.axes.push_back(all[i]);
            }
        }
    }
    return options;
}

} // namespace lucilia
