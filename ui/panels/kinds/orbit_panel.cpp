#include "core/study/requests.h"
#include "ui/panels/layers/orbit_layers.h"
#include "ui/panels/registry.h"
#include "ui/plot/axis_ranges.h"

#include <numbers>

namespace lucilia {
namespace {

QString stabilityOf(const Orbit& orbit)
{
    const Floquet& floquet = orbit.floquet;
    const bool isWeak = floquet.unstable() > 0 && std::abs(floquet.multipliers[0]) < 1.01;
    return (isWeak ? "weakly " : "") + toQt(orbit.local.plainName());
}

Figure multipliersOf(const Orbit& orbit)
{
    const Formula mu = Formula::symbol("mu");
    Plot plot{.y = {Formula::upright("Im ") + mu}, .lines = {{{}, {Ink::Muted, 0.9}}}};
    constexpr int corners = 120;
    for (int i = 0; i <= corners; ++i) {
        const Complex z = std::polar(1.0, 2 * std::numbers::pi * i / corners);
        plot.lines[0].points.push_back({z.real(), z.imag()});
    }
    plot.marks = {{{{1, 0}}, Ink::Muted, Marks::Shape::Ring},
                  {{}, Ink::StableOrbit},
                  {{}, Ink::UnstableOrbit, Marks::Shape::Diamond}};
    for (const Complex z : orbit.floquet.multipliers) {
        plot.marks[std::abs(z) > 1 + orbit.floquet.error ? 2 : 1].points.push_back(
            {z.real(), z.imag()});
    }
    Figure figure{.x = {Formula::upright("Re ") + mu}, .plots = {plot}, .hasEqualScales = true};
    fitAxes(figure);
    return figure;
}

Figure computeOrbit(const PanelRequest& request)
{
    const Model& model = request.model();
    const Orbit orbit = chosenOrbit(request.context(), requestOf<OrbitChoice>(request.saved()));
    const double period = orbit.cycle.period();
    Figure figure{words("Orbit of period " + shownNumber(period, 6) + ", " + stabilityOf(orbit)),
                  {Formula::symbol("t"), {0, period}, false},
                  {Plot()}};
    figure.isAlongTime = true;
    Plot& plot = figure.plots[0];
    std::vector<Formula> symbols;
    for (int i = 0; i < std::min(model.dimension(), 12); ++i) {
        symbols.push_back(variableSymbol(model, i));
        plot.lines.push_back(
            {{}, {seriesInk(i)}, model.dimension() > 1 ? symbols[i] : Formula(), {}, true});
    }
    plot.y.label = sharedLabelOf(symbols);
    constexpr int points = 800;
    for (int k = 0; k <= points; ++k) {
        const Vector state = orbit.stateAt(1.0 * k / points);
        for (std::size_t i = 0; i < plot.lines.size(); ++i) {
            plot.lines[i].points.push_back({period * k / points, state[i]});
        }
    }
    figure.beside = std::make_shared<const Figure>(multipliersOf(orbit));
    return figure;
}

Figure computeList(const PanelRequest& request)
{
    Figure figure{.title = words("Coexisting orbits"),
                  .numbers = Table{{"period", "stability", "modulus", "min", "max"}}};
    const Formula variable = variableSymbol(request.model(), 0);
    figure.rows = {{words(request.width ? "Click one to start from it" : "Periodic orbits")}};
    const OrbitChoice choice = requestOf<OrbitChoice>(request.saved());
    for (const Orbit& orbit : coexistingOrbits(request.context(), choice)) {
        const double modulus = dominantModulus(orbit);
        figure.rowEdits[sizeOf(figure.rows)] = startingFrom(request.setup, choice, orbit);
        figure.rows.push_back(
            {words(QString::number(figure.rows.size())),
             Formula::symbol("T") + words(" = " + shownNumber(orbit.cycle.period(), 8)),
             words(stabilityOf(orbit)),
             words("|μ| = " + shownNumber(modulus)) +
                 (request.width.value_or(1000) < 450
                      ? Formula()
                      : words("; ") + variable +
                            words(" from " + shownNumber(orbit.min[0], 4) + " to " +
                                  shownNumber(orbit.max[0], 4)))});
        figure.numbers->rows.push_back({orbit.cycle.period(), stabilityOf(orbit).toStdString(),
                                        modulus, orbit.min[0], orbit.max[0]});
    }
    return figure;
}

} // namespace

PanelKind orbitPanel()
{
    return {.id = "orbit",
            .name = "Orbit",
            .help =
                "One period of an orbit at the present values, and its Floquet multipliers. It is "
                "stable if all but the trivial one, the ring at 1, lie inside the unit circle.",
            .compute = computeOrbit,
            .options =
                [](const PanelRequest& request) {
                    return std::vector<Option>{
                        optionFor(key::period, "Period, about", "that of the most stable"),
                        parameterOption(request), orbitOptions().front()};
                },
            .computesOverX = false};
}

PanelKind coexistingPanel()
{
    return {"coexisting", "Coexisting orbits",
            "All periodic orbits found at the present values. Click one, or press its number, to "
            "start the time series from it, and see it persist or drift away.",
            computeList, [](const PanelRequest& request) {
                return std::vector<Option>{orbitOptions().back(), parameterOption(request),
                                           orbitOptions().front()};
            }};
}

} // namespace lucilia
