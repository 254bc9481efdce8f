#include "ui/panels/panel_kind.h"

namespace lucilia {

Formula PanelRequest::takeOwnValues()
{
    Formula named;
    for (const auto& [parameter, value] : saved().ownValues()) {
        setup.values[parameter] = value;
        named =
            named + words(", ") +
            sentence(shownName(model().parameters[parameter].name) + " = " + shownNumber(value));
    }
    return named;
}

Option optionFor(FlagKey key, const QString& label)
{
    return {key.name, label, Option::Type::Flag};
}

Option optionFor(TextKey key, const QString& label, const QString& hint)
{
    return {key.name, label, Option::Type::Text, {}, hint};
}

Option optionFor(ParameterKey key, const QString& label, const Model& model, const QString& usual)
{
    Option option{key.name, label, Option::Type::Choice, {{"", usual}}};
    for (const Parameter& parameter : model.parameters) {
        option.choices.emplace_back(toQt(parameter.name), shownName(parameter.name));
    }
    return option;
}

Option optionFor(VariableKey key, const QString& label, const Model& model)
{
    Option option{key.name, label, Option::Type::Choice};
    for (const Quantity& variable : model.observables()) {
        option.choices.emplace_back(toQt(variable.name), shownName(variable.name));
    }
    return option;
}

std::set<int> axesOf(const PanelKind& kind, const PanelRequest& request)
try {
    const std::vector<int> axes = kind.axes ? kind.axes(request) : std::vector<int>();
    return {axes.begin(), axes.end()};
} catch (const InputError&) {
    return {};
}

Option parameterOption(const PanelRequest& request)
{
    return optionFor(key::parameter, "Parameter", request.model(), "the one in focus");
}

std::vector<int> variedAxis(const PanelRequest& request)
{
    return {request.saved().varied().parameter};
}

Figure figureAlong(const PanelRequest& request, const QString& title)
{
    const auto [index, range] = request.saved().varied();
    const std::string& name = request.model().parameters[index].name;
    Figure figure{sentence(title + " " + shownName(name)), {Formula::symbol(name), range, false}};
    figure.handle = {
        [parameter = index](const Parameters& at) { return Point{at[parameter], NAN}; },
        [parameter = index](Parameters at, Point point) {
            at[parameter] = point.x;
            return at;
        }};
    return figure;
}

Formula sharedLabelOf(const std::vector<Formula>& symbols)
{
    // More names do not fit along an axis, and the legend has them.
    constexpr std::size_t mostNamed = 4;
    Formula label;
    for (const Formula& symbol : symbols) {
        addToList(label, symbol, Formula::upright(", "));
    }
    return symbols.size() > mostNamed ? words("variables") : label;
}

} // namespace lucilia
