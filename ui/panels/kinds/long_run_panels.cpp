#include "core/analysis/runs/long_runs.h"
#include "core/output/results/runs.h"
#include "core/study/requests.h"
#include "ui/panels/registry.h"

namespace lucilia {
namespace {

Figure returnMap(const PanelRequest& request)
{
    const ReturnMapOptions options = requestOf<ReturnMapOptions>(request.saved());
    const auto [turns, regime] = returnMapOf(request.context(), options);
    const Formula name = words(options.extrema == Extrema::Minima ? "minimum of " : "maximum of ") +
                         Formula::symbol(request.model().observables()[options.run.variable].name);
    Marks points{{},
                 Ink::FirstSeries,
                 turns.size() > 50 && regime != Regime::Periodic ? Marks::Shape::Speck
                                                                 : Marks::Shape::Dot};
    constexpr std::size_t mostPoints = 4000;
    for (std::size_t i = 1; i < std::min(turns.size(), mostPoints); ++i) {
        points.points.push_back({turns[i - 1], turns[i]});
    }
    const auto [low, high] = std::ranges::minmax(turns);
    const double room = 0.02 * std::max(std::abs(low), std::abs(high));
    const Line diagonal{.points = {{low - room, low - room}, {high + room, high + room}},
                        .stroke = {Ink::Faint, 1},
                        .meaning = words("no change")};
    return {words("Return map"),
            {name},
            {{.y = {words("next ") + name}, .lines = {diagonal}, .marks = {points}}}};
}

Figure spectrum(const PanelRequest& request)
{
    const RunChoice run = requestOf<RunChoice>(request.saved());
    const auto [outcome, resolution, power] = powerSpectrumOf(request.context(), run);
    const double peak = std::ranges::max(power);
    Line line{.stroke = {Ink::FirstSeries, 1.1}, .isMain = true};
    double reach = 0;
    for (int j = 1; j < sizeOf(power); ++j) {
        line.points.push_back({j * resolution, power[j]});
        reach = power[j] > 1e-5 * peak ? line.points.back().x : reach;
    }
    const Formula label =
        words("power of ") + Formula::symbol(request.model().observables()[run.variable].name);
    return {words("Power spectrum"),
            {words("frequency, in cycles per unit of time"),
             {0, std::min(1.3 * reach + (8 * resolution), sizeOf(power) * resolution)},
             false},
            {{.y = {label, {1e-8 * peak, 3 * peak, true}, false}, .lines = {line}}}};
}

Figure exponents(const PanelRequest& request)
{
    const LyapunovSpectrum found =
        exponentsOf(request.context(), requestOf<ExponentOptions>(request.saved()));
    if (!found.outcome.isDone()) {
        throw InputError("The run stopped: " + found.outcome.message);
    }
    Figure figure{.title = words("Lyapunov spectrum"),
                  .rows = {{words("Exponents, with one standard error")}},
                  .numbers = tableOf(found)};
    for (const Estimate& exponent : found.exponents) {
        figure.rows.push_back({Formula::symbol("lambda" + std::to_string(figure.rows.size())),
                               words(toQt(estimateText(exponent.value, exponent.error))),
                               {}});
    }
    figure.rows.push_back(
        {words("Kaplan–Yorke dimension: " +
               (found.dimension ? shownNumber(*found.dimension, 3) : "needs more exponents"))});
    return figure;
}

std::vector<Option> options(const PanelRequest& request)
{
    return {optionFor(key::variable, "Variable", request.model()),
            optionFor(key::until, "Run until")};
}

} // namespace

PanelKind returnMapPanel()
{
    return {.id = "return-map",
            .name = "Return map",
            .help = "Each maximum of a long run against the one before. A cycle gives a few "
                    "points, a torus a closed curve, and chaos a folded one.",
            .compute = returnMap,
            .options =
                [](const PanelRequest& request) {
                    std::vector<Option> all = options(request);
                    all.insert(all.begin(), optionFor(key::extrema, "Use", {"maxima", "minima"}));
                    return all;
                },
            .computesOverX = false,
            .simulates = true};
}

PanelKind spectrumPanel()
{
    return {.id = "spectrum",
            .name = "Power spectrum",
            .help = "The frequencies in a long run. A cycle has sharp peaks at multiples of one "
                    "frequency; chaos fills the gaps between them.",
            .compute = spectrum,
            .options = options,
            .computesOverX = false,
            .simulates = true};
}

PanelKind exponentsPanel()
{
    return {.id = "lyapunov",
            .name = "Lyapunov spectrum",
            .help = "The rates at which small disturbances of a long run grow or shrink, and the "
                    "dimension of the attractor that they imply.",
            .compute = exponents,
            .options =
                [](const PanelRequest& request) {
                    return std::vector<Option>{optionFor(key::exponents, "Exponents", "6"),
                                               options(request).back()};
                },
            .simulates = true};
}

} // namespace lucilia
