#include "app/flags/export_flags.h"
#include "app/report.h"
#include "app/writer.h"
#include "core/study/disk/file_name.h"
#include "core/study/library.h"
#include "ui/export/formats.h"
#include "ui/panels/sheet_of.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const QString format = exportFormatOf(request, stillFormats).value_or("svg");
    const ExportOptions options = exportOptionsOf(request);
    const QString folder = pathFromBytes(request.text("out").value_or(""));
    const Writer writer = writerOf(request, "gallery");
    if (request.has("out")) {
        QStringList names;
        for (const QString& name : galleryNames()) {
            checkSize(openStudy(name).panels.value(), options, format);
            names << name + "." + format;
        }
        writer.check(folder, names);
    }
    Files files;
    Report report{{{"name", "title", request.has("out") ? "file" : "caption"}}};
    QJsonArray figures;
    for (const QString& name : galleryNames()) {
        const Study study = openStudy(name);
        QJsonObject entry = {{"name", name},
                             {"title", study.title},
                             {"caption", study.caption},
                             {"hint", study.hint}};
        const QString path = pathIn(folder, name + "." + format);
        if (request.has("out")) {
            request.progress().advance(static_cast<double>(figures.size()) /
                                       static_cast<double>(galleryNames().size()));
            const Sheet sheet = sheetOf(study, Setup::of(study), study.panels.value(),
                                        request.threads(), request.progress().silent());
            files.emplace_back(name + "." + format, toBytes(sheet, options, format));
            for (const Sheet::Item& item : sheet.items) {
                for (const Note& note : item.figure->notes.warnings()) {
                    report.notes.add(
                        {note.kind, "in " + name.toStdString() + ": " + note.sentence()});
                }
            }
            entry["file"] = path;
        }
        figures.append(entry);
        report.table.rows.push_back({name, study.title,
                                     request.has("out")   ? path
                                     : request.has("csv") ? study.caption
                                                          : study.caption.section(". ", 0, 0)});
    }
    if (request.has("out")) {
        writer.write(folder, files);
    }
    report.json = {{"figures", figures}};
    return report;
}

} // namespace

Command galleryCommand()
{
    std::vector<Flag> flags = {
        {"out", Flag::Kind::Value, "FOLDER", "Write each figure into this folder"},
        {"format", Flag::Kind::Value, "FORMAT", "svg (default), pdf, png, tiff or csv"}};
    std::ranges::copy(exportFlags(), std::back_inserter(flags));
    return {.name = "gallery",
            .help = "List the figures of the five papers, or write them all",
            .flags = flags,
            .run = run,
            .takesModel = false,
            .draws = true};
}

} // namespace lucilia
