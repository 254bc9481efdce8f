#include "app/flags/plane_flags.h"

#include "core/base/names.h"
#include "core/study/requests.h"

namespace lucilia {
namespace {

ChartDefinition definitionOf(const Request& request, const Setup& setup)
{
    const AnnotatedModel& model = request.model();
    const std::array given = {request.interval("x"), request.interval("y")};
    std::vector<std::string> names;
    for (const ChartDefinition& chart : model.charts) {
        const auto fits = [&](int axis) {
            return !given[axis] ||
                   canonicalName(given[axis]->name) == canonicalName(chart.axes[axis].name);
        };
        if (request.text("name").value_or(chart.name) == chart.name && fits(0) && fits(1)) {
            return chart;
        }
        names.push_back(chart.name + " (" + chart.axes[0].name + ", " + chart.axes[1].name + ")");
    }
    if (request.has("name")) {
        throw InputError("--name: the model has no chart " + inQuotes(*request.text("name")) +
                             (given[0] || given[1] ? " with these axes" : ""),
                         {}, "It has " + (names.empty() ? "none" : joined(names)) + ".");
    }
    if (model.parameters.size() < 2) {
        throw InputError("the model has too few parameters to vary");
    }
    const std::array named = {request.parameter("x"), request.parameter("y")};
    const int x =
        named[0].value_or(named[1] == setup.focus ? setup.partnerOf(setup.focus) : setup.focus);
    const int y = named[1].value_or(setup.partnerOf(x));
    if (x == y) {
        throw InputError("--x and --y name the same parameter");
    }
    return given[0] || given[1] ? chartOf(model, x, y)
                                : requestOf<Plane>(SavedOptions({}, setup)).definition;
}

} // namespace

std::vector<Flag> planeFlags()
{
    return {{"x", "NAME=FROM:TO", "The horizontal coordinate and its range"},
            {"y", "NAME=FROM:TO", "The vertical coordinate and its range"},
            {"name", "CHART", "A chart that the model's file defines"}};
}

Plane planeOf(const Request& request)
{
    const Setup setup =
        request.range("x") && request.range("y") ? request.setup() : request.inferredSetup();
    if (request.hasPanel() && !request.has("x") && !request.has("y") && !request.has("name")) {
        return requestOf<Plane>(SavedOptions(request.panel().options, setup));
    }
    const ChartDefinition definition = definitionOf(request, setup);
    const auto [x, y] = rangesOf(request.model(), definition, setup.ranges);
    return {definition, {request.range("x").value_or(x), request.range("y").value_or(y)}};
}

} // namespace lucilia
