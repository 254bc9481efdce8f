#include "core/analysis/stability/curves.h"
#include "core/study/requests.h"
#include "ui/panels/registry.h"

namespace lucilia {
namespace {

Figure compute(const PanelRequest& request)
{
    const FormulaOptions options = requestOf<FormulaOptions>(request.saved());
    if (options.equations.empty()) {
        throw InputError("Type curves into the options, such as: y = sin(x); x^2 + y^2 = 1. They "
                         "may use the model's parameters and definitions.");
    }
    Plot plot{.y = {Formula::symbol(options.names[1]), options.y}};
    for (int index = 0; const TypedCurve& curve : curvesOf(request.context(), options)) {
        plot.y.fits = plot.y.fits && curve.isGraph;
        for (const Polyline& line : curve.lines) {
            plot.lines.push_back({line, {seriesInk(index)}, curve.equation, {}, true});
        }
        ++index;
    }
    return {.title = words("Curves"),
            .x = {Formula::symbol(options.names[0]), options.x, false},
            .plots = {plot},
            .isAlongTime = options.names[0] == "t"};
}

std::vector<Option> options(const PanelRequest& /*request*/)
{
    return {optionFor(key::curves, "Curves", "y = sin(x); x^2 + y^2 = 1"),
            optionFor(key::xName, "Name of x", "x"), optionFor(key::yName, "Name of y", "y")};
}

} // namespace

PanelKind formulaPanel()
{
    return {.id = "curves",
            .name = "Curves",
            .help = "Graphs y = f(x) and curves F(x, y) = 0, written in the model's language with "
                    "its parameters, and separated by semicolons.",
            .compute = compute,
            .options = options,
            .computesOverY = true};
}

} // namespace lucilia
