#include "core/study/requests.h"
#include "ui/panels/layers/sensitivity_bars.h"
#include "ui/panels/registry.h"

namespace lucilia {
namespace {

Table numbersOf(const Model& model, const Sensitivity& sensitivity)
{
    Table table{sensitivity.measure == Measure::Elasticity
                    ? Table::Line{"parameter", "elasticity"}
                    : Table::Line{"parameter", "prcc", "low", "high"}};
    for (const auto& [parameter, size] : sensitivity.effects) {
        table.rows.push_back({model.parameters[parameter].name, size.value, size.low, size.high});
        table.rows.back().resize(table.headings.size());
    }
    return table;
}

std::vector<Option> options(const PanelRequest& request)
{
    return {optionFor(key::target, "Result",
                      {"the first that there is", "the nearest switch", "R₀", "the equilibrium"}),
            optionFor(key::measure, "Measure",
                      {"elasticities, here", "rank correlations, over the ranges"}),
            optionFor(key::parameter, "Switch along", request.model(), "the one in focus"),
            optionFor(key::variable, "Equilibrium's variable", request.model()),
            optionFor(key::samples, "Samples", "100 to 1000, by the work"),
            optionFor(key::seed, "Seed", "1")};
}

} // namespace

Formula symbolOf(const Sensitivity& sensitivity)
{
    const Formula name = Formula::symbol(sensitivity.name);
    return sensitivity.target == Target::Reproduction
               ? name
               : Formula::raised(
                     name, Formula::upright(sensitivity.target == Target::Switch ? "c" : "*"));
}

Figure barsOf(const Model& model, const Sensitivity& sensitivity)
{
    // More bars would leave no room for their names.
    constexpr std::size_t mostBars = 16;
    constexpr double halfWidth = 0.32;
    const bool isLocal = sensitivity.measure == Measure::Elasticity;
    std::vector<Sensitivity::Effect> effects = sensitivity.effects;
    // Parameters that enter as a product have equal effects but for rounding, and keep their order.
    constexpr double grain = 1e-6;
    std::ranges::stable_sort(effects, std::greater(), [](const Sensitivity::Effect& effect) {
        return std::round(std::abs(effect.size.value) / grain);
    });
    effects.resize(std::min(effects.size(), mostBars));
    std::ranges::reverse(effects);

    const Formula symbol = symbolOf(sensitivity);
    Figure figure{sensitivity.target == Target::Switch
                      ? words("What moves the switch at ") + Formula::symbol(sensitivity.name) +
                            words(" = ") + numberFormula(sensitivity.value, 4)
                      : words("What moves ") + symbol};
    if (effects.size() < sensitivity.effects.size()) {
        figure.title = figure.title + words(QStringLiteral(": the %1 greatest").arg(mostBars));
    }
    Plot& plot = figure.plots.emplace_back(
        Plot{.y = {{}, {-2 * halfWidth, sizeOf(effects) - 1 + (2 * halfWidth)}, false}});
    plot.areas = {{.fill = Ink::Stable}, {.fill = Ink::Unstable}};
    Range reach{0, 0};
    for (const auto& [parameter, size] : effects) {
        const double y = sizeOf(plot.names);
        plot.names.push_back(parameterSymbol(model, parameter));
        plot.areas[size.value < 0 ? 1 : 0].outlines.push_back(
            boxOutline({0, size.value}, {y - halfWidth, y + halfWidth}));
        if (!isLocal) {
            plot.lines.push_back({.points = {{size.low, y}, {size.high, y}},
                                  .stroke = {Ink::Text, 1.2},
                                  .meaning = words("95% interval")});
        }
        reach = reach.including(size.value);
    }
    plot.rules.push_back({true, 0, {Ink::Text, 0.8}});
    const double room = reach.isValid() ? 0.06 * (reach.max - reach.min) : 1;
    figure.x = isLocal ? Axis{words("% change in ") + symbol + words(" for +1%"),
                              {reach.min - room, reach.max + room},
                              false}
                       : Axis{words("rank correlation with ") + symbol, {-1, 1}, false};
    figure.numbers = numbersOf(model, sensitivity);
    figure.describe = [effects, isLocal, names = plot.names](Point point) {
        const int row = std::clamp(static_cast<int>(std::lround(point.y)), 0, sizeOf(effects) - 1);
        const Correlation& size = effects[row].size;
        return toQt(plainText(names[row])) + ": " +
               (isLocal ? shownNumber(size.value, 6)
                        : shownNumber(size.value, 2) + ", from " + shownNumber(size.low, 2) +
                              " to " + shownNumber(size.high, 2));
    };
    return figure;
}

PanelKind sensitivityPanel()
{
    return {
        .id = "sensitivity",
        .name = "What moves the result",
        .help =
            "How much each parameter moves the nearest switch, R₀ or the equilibrium: in "
            "per cent for one per cent at the present values, or as a partial rank "
            "correlation over the ranges that were given, and otherwise within 25% of each value.",
        .compute =
            [](const PanelRequest& request) {
                return barsOf(request.model(),
                              sensitivityOf(request.context(),
                                            requestOf<SensitivityOptions>(request.saved())));
            },
        .options = options,
        .computesOverX = false};
}

} // namespace lucilia
