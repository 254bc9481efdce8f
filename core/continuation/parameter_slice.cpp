#include "core/continuation/parameter_slice.h"

#include "core/continuation/tolerances.h"
#include "core/expression/calculus.h"

namespace lucilia {
namespace {

/// Arbitrary coordinates, off the round values at which terms cancel.
constexpr std::array genericPoint = {0.0618034, 0.0414214};

ParameterSlice::Place shifted(const Parameters& at, std::span<const int> parameters,
                              std::span<const Range> ranges, std::span<const double> coordinates)
{
    ParameterSlice::Place place{at, std::vector(parameters.size(), Parameters(at.size()))};
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        place.values[parameters[i]] = ranges[i].at(coordinates[i]);
        place.derivatives[i][parameters[i]] = ranges[i].derivativeAt(coordinates[i]);
    }
    return place;
}

} // namespace

ParameterSlice ParameterSlice::point(const Parameters& at, int dimension)
{
    return {dimension, [=](std::span<const double>) {
                return Place{at, std::vector(dimension, Parameters(at.size()))};
            }};
}

ParameterSlice ParameterSlice::line(const Model& model, const Parameters& at, int parameter,
                                    const Range& range)
{
    return {1,
            [=](std::span<const double> coordinates) {
                return shifted(at, {&parameter, 1}, {&range, 1}, coordinates);
            },
            model.parameters[parameter].name};
}

ParameterSlice ParameterSlice::plane(const Model& model, const Parameters& at,
                                     const ChartDefinition& chart,
                                     const std::array<Range, 2>& ranges)
{
    if (chart.back.empty()) {
        const std::array parameters = {model.parameterIndex(chart.axes[0].name),
                                       model.parameterIndex(chart.axes[1].name)};
        return {2, [=](std::span<const double> coordinates) {
                    return shifted(at, parameters, ranges, coordinates);
                }};
    }
    Graph graph = model.graph;
    std::map<int, std::array<NodeId, 3>> nodes; // a parameter's value and its two derivatives
    std::vector<NodeId> outputs;
    for (const auto& [parameter, value] : chart.back) {
        const auto derivative = [&, node = value](int axis) {
            return differentiate(graph, {&node, 1}, {{chart.axes[axis].input, Graph::one}})[0];
        };
        nodes[parameter] = {value, derivative(0), derivative(1)};
        outputs.insert(outputs.end(), nodes[parameter].begin(), nodes[parameter].end());
    }
    Evaluator start(graph);
    start.set(model.parameterInputs, at);
    const std::array inputs = {chart.axes[0].input, chart.axes[1].input};
    return {2, [=, tape = record(graph, outputs)](std::span<const double> coordinates) {
                Evaluator values = start;
                values.set(inputs,
                           std::array{ranges[0].at(coordinates[0]), ranges[1].at(coordinates[1])});
                values.run(tape);
                Place place{at, std::vector(2, Parameters(at.size()))};
                for (const auto& [parameter, node] : nodes) {
                    place.values[parameter] = values[node[0]];
                    for (int axis = 0; axis < 2; ++axis) {
                        place.derivatives[axis][parameter] =
                            values[node[axis + 1]] * ranges[axis].derivativeAt(coordinates[axis]);
                    }
                }
                return place;
            }};
}

Parameters ParameterSlice::generic() const
{
    return m_place(genericPoint).values;
}

std::vector<Parameters> ParameterSlice::corners() const
{
    // They are just off the corners themselves, where a rate may be zero.
    std::vector<Parameters> all;
    for (int corner = 0; corner < 1 << m_dimension; ++corner) {
        all.push_back(m_place(std::array{corner % 2 == 0 ? samePoint : 1 - samePoint,
                                         corner < 2 ? samePoint : 1 - samePoint})
                          .values);
    }
    return all;
}

std::vector<int> ParameterSlice::moved() const
{
    const Place place = m_place(genericPoint);
    std::vector<int> found;
    for (int i = 0; i < sizeOf(place.values); ++i) {
        if (std::ranges::any_of(place.derivatives,
                                [&](const Parameters& derivative) { return derivative[i] != 0; })) {
            found.push_back(i);
        }
    }
    return found;
}

ParameterSlice ParameterSlice::lineAlong(int axis, double level) const
{
    return {1, [=, inPlane = m_place](std::span<const double> coordinates) {
                std::array point = {level, level};
                point[axis] = coordinates[0];
                Place place = inPlane(point);
                place.derivatives.erase(place.derivatives.begin() + (1 - axis));
                return place;
            }};
}

ParameterSlice
ParameterSlice::extended(const std::function<Parameters(const Parameters&)>& all) const
{
    return {m_dimension, [all, own = m_place](std::span<const double> coordinates) {
                Place place = own(coordinates);
                place.values = all(place.values);
                std::ranges::for_each(place.derivatives,
                                      [&](Parameters& each) { each.resize(place.values.size()); });
                return place;
            }};
}

ChartDefinition chartOf(const Model& model, int x, int y)
{
    const auto axis = [&](int parameter) {
        const std::string& name = model.parameters[parameter].name;
        return ChartAxis{name, Formula::symbol(name), std::nullopt,
                         model.parameterInputs[parameter]};
    };
    return {.name = {}, .axes = {axis(x), axis(y)}};
}

} // namespace lucilia
