#include "app/flags/panel_flags.h"

#include "core/language/syntax/expression_parser.h"
#include "core/study/format/study_file.h"
#include "ui/export/sheet.h"
#include "ui/panels/appearance.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"

#include <QColor>
#include <QRegularExpression>

namespace lucilia {
namespace {

/// One of the study's panels, a chart of the model, or a new panel of some kind.
PanelState panelNamed(const Request& request, const QString& name)
{
    const std::vector<PanelState> panels = panelsOf(request.study(), request.model());
    for (const auto member : {&PanelState::id, &PanelState::kind}) {
        if (const auto found = std::ranges::find(panels, name, member); found != panels.end()) {
            return *found;
        }
    }
    if (request.model().findChart(name.toStdString()) != nullptr) {
        return {name, "chart", {{key::chart.name, name}}};
    }
    return {name, Request::reading("panel", [&] { return panelKind(name).id; })};
}

QJsonValue valueOf(const Option& option, const std::string& text)
{
    if (option.type == Option::Type::Number) {
        return parseNumber(text);
    }
    if (option.type == Option::Type::Flag) {
        if (text != "yes" && text != "no") {
            throw InputError(inQuotes(text) + " is neither yes nor no");
        }
        return text == "yes";
    }
    QStringList choices;
    std::ranges::for_each(option.choices, [&](const auto& choice) { choices << choice.first; });
    if (option.type == Option::Type::Choice && !choices.contains(toQt(text))) {
        choices.removeAll({});
        throw InputError(inQuotes(text) + " is not among " + choices.join(", ").toStdString());
    }
    return toQt(text);
}

/// Adds an entry to an option that holds several: `note=X,Y:TEXT`, `colour=CURVE:red`,
/// `width=CURVE:2`.
void addEntry(const std::string& name, const QString& text, QJsonObject& options)
{
    if (name == "note") {
        const QStringList place = text.section(':', 0, 0).split(',');
        if (place.size() != 2 || !text.contains(':')) {
            throw InputError("a note needs its place", {}, "Write it as note=X,Y:TEXT.");
        }
        setRemark(options, std::numeric_limits<int>::max(), text.section(':', 1),
                  Remark{.at = {parseNumber(place[0].toStdString()),
                                parseNumber(place[1].toStdString())}});
        return;
    }
    const QString curve = text.section(':', 0, -2).trimmed();
    const QString value = text.section(':', -1).trimmed();
    const QString shown = curve.contains(' ') ? curve : shownName(curve.toStdString());
    if (name == "width") {
        const double factor = parseNumber(value.toStdString());
        if (!widthFactors.contains(factor)) {
            throw InputError("a width is a factor from 0.1 to 10");
        }
        setForCurve(options, key::widths, shown, factor);
    } else if (QColor::isValidColorName(value)) {
        setForCurve(options, key::colours, shown, value);
    } else {
        throw InputError(inQuotes(value.toStdString()) + " is no colour", {},
                         "Give a name such as red, or a code such as #0072b2.");
    }
}

/// Gives the option to each panel that has it.
void setOption(const Request& request, const std::string& assignment,
               std::vector<PanelState>& panels)
{
    const auto [name, text] = splitAssignment(assignment);
    const QStringList ofEntries = {"note", "colour", "width"};
    QStringList known = QStringList{key::x.name, key::y.name, key::z.name} + ofEntries;
    for (PanelState& panel : panels) {
        std::vector<Option> options =
            panelKind(panel.kind).options({request.setup(), panel.options});
        std::ranges::copy(commonOptions(), std::back_inserter(options));
        options.insert(options.end(),
                       {optionFor(key::x.isLogarithmic, {}), optionFor(key::y.isLogarithmic, {}),
                        optionFor(key::z.isLogarithmic, {}), optionFor(key::detail, {}),
                        optionFor(key::azimuth, {}), optionFor(key::elevation, {})});
        for (const Option& option : options) {
            known << option.key;
            if (option.key == toQt(name)) {
                panel.options[option.key] = valueOf(option, text);
            }
        }
        if (ofEntries.contains(toQt(name))) {
            addEntry(name, toQt(text), panel.options);
        }
        if (name == key::x.name || name == key::y.name || name == key::z.name) {
            panel.options[toQt(name)] = toJson(parseRange(text));
        }
    }
    known.removeDuplicates();
    if (!known.contains(toQt(name))) {
        throw InputError("there is no such option", {},
                         "There are " + known.join(", ").toStdString() + ".");
    }
}

} // namespace

std::vector<PanelState> chosenPanels(const Request& request)
{
    std::vector<PanelState> panels;
    for (const std::string& list : request.texts("panel")) {
        for (const QString& name : toQt(list).split(QRegularExpression(",(?![^,@]*=)"))) {
            // The panel's own values follow an @.
            PanelState panel = panelNamed(request, name.section('@', 0, 0));
            if (name.contains('@')) {
                panel.options[key::ownValues.name] = name.section('@', 1);
                Request::reading("panel", [&] {
                    return SavedOptions(panel.options, request.setup()).ownValues();
                });
            }
            while (std::ranges::find(panels, panel.id, &PanelState::id) != panels.end()) {
                panel.id += "+";
            }
            panels.push_back({panel.id, panel.kind, panel.options,
                              sizeOf(panels) / request.whole("columns", 1, 8).value_or(2)});
        }
    }
    if (panels.empty()) {
        panels = panelsOf(request.study(), request.model());
        // If nobody has chosen the panels, the sheet is only a quick look at the model.
        for (PanelState& panel : panels) {
            if (const std::optional<FlagKey> quick = panelKind(panel.kind).quickOption;
                quick && !request.study().panels) {
                panel.options[quick->name] = true;
            }
        }
    }
    for (PanelState& panel : panels) {
        panel.options = request.optionsOf(panel.kind, panel.options);
    }
    for (const std::string& assignment : request.texts("option")) {
        Request::reading("option " + assignment, [&] { setOption(request, assignment, panels); });
    }
    if (panels.empty() || panels.size() > Sheet::mostItems) {
        throw InputError("a figure has from 1 to 26 panels", {}, "Name them with --panel.");
    }
    return panels;
}

} // namespace lucilia
