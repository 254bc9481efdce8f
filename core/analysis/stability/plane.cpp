#include "core/analysis/stability/plane.h"

#include "core/base/number_text.h"
#include "core/base/transformed.h"
#include "core/continuation/parameter_slice.h"
#include "core/orbits/plane/curve_search.h"
#include "core/orbits/states.h"

namespace lucilia {

std::vector<int> Plane::moved(const Model& model) const
{
    if (definition.back.empty()) {
        return {model.parameterIndex(definition.axes[0].name),
                model.parameterIndex(definition.axes[1].name)};
    }
    return transformed(definition.back, [](const auto& step) { return step.first; });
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

ChartFamily chartFamilyOf(const Context& context, const ChartFamilyChoice& choice)
{
    const Model& model = context.model();
    const ChartDefinition& definition = choice.plane.definition;
    ChartOptions options = chartOptionsOf(context, {choice.plane});
    options.mostUnstable = choice.mostUnstable;
    // The points are exact on any scale, but are best spread on one that suits the range.
    for (Range& range : options.ranges) {
        range.log = range.log || (range.min > 0 && range.max > 100 * range.min);
    }
    ChartFamily family{choice};
    const auto add = [&](const Parameters& at, std::optional<double> value,
                         const Note::Place& place) {
        ChartFamily::Member member{value,
                                   chartOfStates(model, at, definition, options, context.progress)};
        if (choice.doublings) {
            member.ofOrbits = findOrbitCurves(
                model, ParameterSlice::plane(model, at, definition, options.ranges), member.chart,
                thoroughSearch(options, *choice.doublings, context.threads), context.progress);
        }
        Notes notes;
        notes.add(member.chart.notes, place);
        context.note(notes);
        family.members.push_back(std::move(member));
    };
    Parameters at = context.setup.values;
    if (!choice.third) {
        add(at, {}, {});
        return family;
    }
    for (const double value : choice.values) {
        at[*choice.third] = value;
        add(at, value, placeAt(model.parameters[*choice.third].name, value));
    }
    return family;
}

} // namespace lucilia
