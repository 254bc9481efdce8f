#include "app/export_flags.h"
#include "app/report.h"
#include "app/writer.h"
#include "core/study/file_name.h"
#include "core/study/study_file.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"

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

/// Gives the option to each panel that has it.
void setOption(const Request& request, const std::string& assignment,
               std::vector<PanelState>& panels)
{
    const auto [name, text] = splitAssignment(assignment);
    QStringList known = {key::x.name, key::y.name, key::z.name};
    for (PanelState& panel : panels) {
        std::vector<Option> options =
            panelKind(panel.kind).options({request.setup(), panel.options});
        std::ranges::copy(commonOptions(), std::back_inserter(options));
        options.insert(options.end(),
                       {optionFor(key::x.isLogarithmic, {}), optionFor(key::y.isLogarithmic, {}),
                        optionFor(key::z.isLogarithmic, {}), optionFor(key::azimuth, {}),
                        optionFor(key::elevation, {})});
        for (const Option& option : options) {
            known << option.key;
            if (option.key == toQt(name)) {
                panel.options[option.key] = valueOf(option, text);
            }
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

std::vector<PanelState> chosenPanels(const Request& request)
{
    std::vector<PanelState> panels;
    for (const std::string& list : request.texts("panel")) {
        for (const QString& name : toQt(list).split(',')) {
            PanelState panel = panelNamed(request, name);
            while (std::ranges::find(panels, panel.id, &PanelState::id) != panels.end()) {
                panel.id += "+";
            }
            panels.push_back({panel.id, panel.kind, panel.options,
                              sizeOf(panels) / request.whole("columns", 1, 8).value_or(2)});
        }
    }
    if (panels.empty()) {
        panels = panelsOf(request.study(), request.model());
        // A sheet that nobody has chosen is a quick look at the model.
        for (PanelState& panel : panels) {
            if (!request.study().panels && panelKind(panel.kind).hasSecondLook) {
                panel.options[key::linear.name] = true;
            } else if (!request.study().panels && panel.kind == "diagram" &&
                       request.model().infers) {
                panel.options[key::brief.name] = true;
            }
        }
    }
    for (const std::string& assignment : request.texts("option")) {
        Request::reading("option " + assignment, [&] { setOption(request, assignment, panels); });
    }
    if (panels.empty() || panels.size() > 26) {
        throw InputError("a figure has from 1 to 26 panels", {}, "Name them with --panel.");
    }
    return panels;
}

Report run(const Request& request)
{
    if (!request.has("out")) {
        throw InputError("--out is required", {}, "Give a file, such as --out figure.svg.");
    }
    const QString path = pathFromBytes(*request.text("out"));
    const std::optional<QString> named = exportFormatOf(request);
    const QString format = named ? *named : Request::reading("out", [&] { return formatOf(path); });
    const ExportOptions options = exportOptionsOf(request);
    Study study = request.study();
    const std::vector<PanelState> panels = chosenPanels(request);
    checkSize(panels, options, format);
    const Writer writer = writerOf(request, "figure");
    writer.check(path);
    if (request.has("panel") || request.has("option")) {
        study.panels = panels;
        study.layout.clear();
    }
    const Sheet sheet =
        sheetOf(study, request.setup(), panels, request.threads(), request.progress());
    Report report{{{"file"}, {{path}}}, {{"file", path}}, {}, {}, path + '\n'};
    std::vector<std::string> excuses;
    for (const Sheet::Item& item : sheet.items) {
        const Figure& figure = *item.figure;
        report.notes.add(figure.notes);
        if (figure.plots.empty() && figure.rows.empty()) {
            excuses.push_back(plainText(figure.title) + ": " + figure.message.toStdString());
            report.notes.add({Note::Kind::Limit, excuses.back()});
        }
    }
    if (excuses.size() == sheet.items.size()) {
        const std::string notes = sheet.items[0].figure->notes.text();
        throw InputError(excuses[0] + (notes.empty() ? "" : "\n" + notes));
    }
    writer.write(path, toBytes(sheet, options, format, &report.notes));
    return report;
}

} // namespace

Command figureCommand()
{
    std::vector<Flag> flags = {{"out", Flag::Kind::Value, "FILE",
                                "Where to write it: .svg, .pdf, .png, or .csv for the numbers"},
                               {"format", Flag::Kind::Value, "FORMAT",
                                "svg, pdf, png or csv (default: by the file's ending)"},
                               {"panel", Flag::Kind::Repeated, "NAME",
                                "A panel of the study, a chart of the model, or a kind of panel "
                                "(default: all of the study's)"},
                               {"option", Flag::Kind::Repeated, "KEY=VALUE",
                                "An option of the panels, such as title=TEXT or x=0:10"},
                               {"columns", Flag::Kind::Value, "N",
                                "How many of the panels named stand side by side (default 2)"}};
    std::ranges::copy(exportFlags(), std::back_inserter(flags));
    return {.name = "figure",
            .help = "Draw panels into a file",
            .flags = flags,
            .run = run,
            .draws = true};
}

} // namespace lucilia
