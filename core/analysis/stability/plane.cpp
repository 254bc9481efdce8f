#include "core/analysis/stability/plane.h"

#include "core/base/number_text.h"
#include "core/continuation/parameter_slice.h"
#include "core/orbits/states.h"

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
    // A delay stays on the x axis when the focus has only moved on to what switches.
    const Setup& setup = saved.setup();
    const bool hasMovedOn = setup.inference && setup.focus == setup.inference->focus;
    const int x = parameterOf(0, hasMovedOn ? model.usualFocus() : setup.focus);
    const int y = parameterOf(1, setup.partnerOf(x));
    if (x == y) {
        throw InputError("Choose two different parameters in the options.");
    }
    return chartOf(model, x, y);
}

} // namespace

Plane Plane::from(const SavedOptions& saved)
{
    const ChartDefinition definition = definitionOf(saved);
    const auto [x, y] = rangesOf(saved.model(), definition, saved.setup().ranges);
    return {definition, {saved[key::x].of(x), saved[key::y].of(y)}};
}

std::vector<int> Plane::moved(const Model& model) const
{
    if (definition.back.empty()) {
        return {model.parameterIndex(definition.axes[0].name),
                model.parameterIndex(definition.axes[1].name)};
    }
    std::vector<int> parameters;
    std::ranges::transform(definition.back, std::back_inserter(parameters),
                           [](const auto& step) { return step.first; });
    return parameters;
}

Parameters Plane::movedTo(const Model& model, Parameters at, Point point) const
{
    // A derived value gets no more digits than a pointer can choose.
    constexpr double grain = 1e-5;
    // Over the range from 0 to 1, a coordinate is its own fraction.
    const ParameterSlice slice = ParameterSlice::plane(model, at, definition, {Range(), Range()});
    const Parameters values = slice(std::array{point.x, point.y}).values;
    for (const int parameter : moved(model)) {
        const double value = values[parameter];
        at[parameter] = definition.back.empty() ? value : roundedTo(value, grain * value);
    }
    return at;
}

ChartChoice ChartChoice::from(const SavedOptions& saved)
{
    ChartChoice choice{Plane::from(saved)};
    choice.hopfCurves = saved[key::hopfCurves].value_or(choice.hopfCurves);
    choice.isLinear = saved[key::linear];
    return choice;
}

ChartOptions chartOptionsOf(const Context& context, const ChartChoice& choice)
{
    const Allowance allowed = context.allowance();
    return {.ranges = choice.plane.ranges,
            .mostUnstable = 2 * (choice.hopfCurves - 1),
            .sag = allowed.sag,
            .lines = allowed.lines};
}

Chart stabilityChartOf(const Context& context, const ChartChoice& choice,
                       const std::function<void(const Chart&)>& onPartial)
{
    Chart chart = chartOfStates(context.model(), context.setup.values, choice.plane.definition,
                                chartOptionsOf(context, choice), context.progress, onPartial);
    context.note(chart.notes);
    return chart;
}

} // namespace lucilia
