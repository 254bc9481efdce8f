#include "app/flags/export_flags.h"
#include "app/flags/panel_flags.h"
#include "app/report.h"
#include "ui/export/caption.h"
#include "ui/panels/appearance.h"
#include "ui/panels/sheet_of.h"

namespace lucilia {
namespace {

/// What to animate. Without `--animate`, it is the parameter in focus over its slider's range.
Play playOf(const Request& request)
{
    const Setup setup = request.inferredSetup();
    if (setup.focus < 0) {
        throw InputError("an animation plays a parameter, and the model has none");
    }
    Play play{setup.focus, setup.ranges[setup.focus]};
    play.frames = request.whole("frames", 2, Play::mostFrames).value_or(play.frames);
    if (const std::optional<std::string> text = request.text("animate")) {
        Request::reading("animate", [&] {
            const std::size_t sign = text->find('=');
            play.parameter = request.model().parameterIndex(text->substr(0, sign));
            play.range = sign == std::string::npos ? setup.ranges[play.parameter]
                                                   : parseRange(text->substr(sign + 1));
        });
    }
    return play;
}

/// A study's own panels keep their rows and widths, unless columns are asked for.
std::optional<int> columnsOf(const Request& request, const ExportOptions& options)
{
    constexpr int forNamedPanels = 2;
    if (const std::optional<int> given = request.whole("columns", 1, 8)) {
        return given;
    }
    if (request.has("panel")) {
        return options.look == Look::Slides || request.has("animate") ? suitableColumns
                                                                      : forNamedPanels;
    }
    return request.study().panels ? std::nullopt : std::optional(suitableColumns);
}

/// Adds the panels' notes and the caption. Throws InputError if no panel has anything to show.
void describe(const std::vector<Sheet>& sheets, const AnnotatedModel& model, Report& report)
{
    std::vector<std::string> excuses;
    for (const Sheet& sheet : sheets) {
        for (const Sheet::Item& item : sheet.items) {
            const Figure& figure = *item.figure;
            report.notes.add(figure.notes);
            if (figure.plots.empty() && figure.rows.empty()) {
                excuses.push_back(plainText(figure.title) + ": " + figure.message.toStdString());
                report.notes.add({Note::Kind::Limit, excuses.back()});
            }
        }
    }
    if (excuses.size() == sheets.size() * sheets[0].items.size()) {
        const std::string notes = sheets[0].items[0].figure->notes.text();
        throw InputError(excuses[0] + (notes.empty() ? "" : "\n" + notes));
    }
    const Formula caption = captionOf(sheets[0], model);
    report.json["caption"] = plainText(caption);
    report.json["caption_latex"] = latexCaption(caption).toStdString();
}

/// Throws InputError if a flag gives a colour or a width to a curve that no panel has.
void requireCurves(const std::vector<Sheet>& sheets, const Request& request,
                   const std::vector<PanelState>& panels)
{
    QStringList known;
    for (const Sheet& sheet : sheets) {
        std::ranges::for_each(
            sheet.items, [&](const Sheet::Item& item) { known << curveNamesOf(*item.figure); });
    }
    known.removeDuplicates();
    known.removeAll({});
    for (const CurvesKey key : {key::colours, key::widths}) {
        for (const QString& name : panels[0].options[key.name].toObject().keys()) {
            const auto hasSaved = [&](const PanelState& saved) {
                return saved.options[key.name].toObject().contains(name);
            };
            if (!name.isEmpty() && !known.contains(name) &&
                std::ranges::none_of(request.study().panels.value_or(std::vector<PanelState>()),
                                     hasSaved)) {
                throw InputError("--option: there is no curve " + inQuotes(name.toStdString()), {},
                                 known.empty()
                                     ? "Leave out its name."
                                     : "There are " + known.join(", ").toStdString() + ".");
            }
        }
    }
}

Report run(const Request& request)
{
    if (!request.has("out")) {
        throw InputError("--out is required", {}, "Give a file, such as --out figure.svg.");
    }
    const QString path = request.path("out");
    const std::optional<QString> named = request.choice("format", exportFormats);
    const QString format = named ? *named : Request::reading("out", [&] { return formatOf(path); });
    const bool moves = movingFormats.contains(format);
    if (!moves && (request.has("animate") || request.has("frames"))) {
        throw InputError("a figure in " + format.toUpper().toStdString() + " cannot move", {},
                         "End its name with .gif or .html.");
    }
    ExportOptions options = moves ? onScreen(exportOptionsOf(request)) : exportOptionsOf(request);
    options.columns = columnsOf(request, options);
    Study study = request.study();
    const std::vector<PanelState> panels = chosenPanels(request);
    const Play play = moves ? playOf(request) : Play();
    checkSize(panels, options, format, play.frames);
    const Writer writer = request.writer();
    writer.check(path);
    if (request.has("panel") || request.has("option")) {
        study.panels = panels;
        study.layout.clear();
    }

    Report report = listingOf(request, path);
    const Progress& progress = request.progress();
    if (moves) {
        const Animation animation =
            animationOf(study, request.setup(), panels, play, request.threads(),
                        progress.part(0, 0.6), !request.has("own-axes"));
        describe(animation.frames, request.model(), report);
        requireCurves(animation.frames, request, panels);
        noteMissingCharacters(animation.frames[0], options, report.notes);
        writer.write(path,
                     toBytes(animation, options, format, request.threads(), progress.part(0.6, 1)));
        return report;
    }
    const Sheet sheet = sheetOf(study, request.setup(), panels, request.threads(), progress,
                                {.hasLikeAxes = !request.has("own-axes")});
    describe({sheet}, request.model(), report);
    requireCurves({sheet}, request, panels);
    writer.write(path, toBytes(sheet, options, format, &report.notes));
    return report;
}

} // namespace

Command figureCommand()
{
    std::vector<Flag> flags = {
        {"out", "FILE",
         "Where to write it: .svg, .pdf, .png, .tiff, .csv for the numbers, .gif for an animation, "
         "or .html for a page with a slider"},
        {"format", "FORMAT", "One of those endings (default: the file's)"},
        {"panel", "NAME",
         "A panel of the study, a chart of the model, or a kind of panel, perhaps with values of "
         "its own: series@tau=2 (default: all of the study's)",
         Flag::Repeated},
        {"option", "KEY=VALUE", "An option of the panels, such as title=TEXT or x=0:10",
         Flag::Repeated},
        {"columns", "N", "How many panels stand side by side, on a grid"},
        {"own-axes", "", "Let panels that differ only in their values keep axes of their own"},
        {"animate", "NAME=A:B",
         "The parameter that plays in a .gif or .html (default: the one in focus, over its range)"},
        {"frames", "N", "How many values it takes (default 61)"}};
    std::ranges::copy(exportFlags(), std::back_inserter(flags));
    return {.name = "figure",
            .help = "Draw panels into a file",
            .flags = flags,
            .run = run,
            .draws = true};
}

} // namespace lucilia
