#include "app/flags/export_flags.h"
#include "app/report.h"
#include "core/study/disk/file_name.h"
#include "core/study/library.h"
#include "ui/export/formats.h"
#include "ui/panels/sheet_of.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const QString format = request.choice("format", stillFormats).value_or("svg");
    const ExportOptions options = exportOptionsOf(request);
    const QString folder = request.path("out");
    const Writer writer = request.writer();
    if (request.has("out")) {
        QStringList names;
        for (const QString& name : galleryNames()) {
            checkSize(openStudy(name).panels.value(), options, format);
            names << name + "." + format;
        }
        writer.check(folder, names);
    }
    Files files;
    Notes notes;
    Table table{{"name", "title", request.has("out") ? "file" : "caption"}};
    Json::Array figures;
    for (const QString& name : galleryNames()) {
        const Study study = openStudy(name);
        Json::Object entry = {{"name", name.toStdString()},
                              {"title", study.title.toStdString()},
                              {"caption", study.caption.toStdString()},
                              {"hint", study.hint.toStdString()}};
        const QString path = pathIn(folder, name + "." + format);
        if (request.has("out")) {
            request.progress().advance(static_cast<double>(figures.size()) /
                                       static_cast<double>(galleryNames().size()));
            const Sheet sheet = sheetOf(study, setupOf(study), study.panels.value(),
                                        request.threads(), request.progress().silent());
            files.emplace_back(name + "." + format, toBytes(sheet, options, format));
            for (const Sheet::Item& item : sheet.items) {
                for (const Note& note : item.figure->notes.warnings()) {
                    notes.add({note.kind, "in " + name.toStdString() + ": " + note.sentence()});
                }
            }
            entry["file"] = bytesOfPath(path);
        }
        figures.emplace_back(entry);
        table.rows.push_back(
            {name.toStdString(), study.title.toStdString(),
             bytesOfPath(request.has("out")   ? path
                         : request.has("csv") ? study.caption
                                              : study.caption.section(". ", 0, 0))});
    }
    if (request.has("out")) {
        writer.write(folder, files);
    }
    Report report = listingOf(request, {{"figures", figures}}, table, table.toText());
    report.notes = notes;
    return report;
}

} // namespace

Command galleryCommand()
{
    std::vector<Flag> flags = {{"out", "FOLDER", "Write each figure into this folder"},
                               {"format", "FORMAT", "svg (default), pdf, png, tiff or csv"}};
    std::ranges::copy(exportFlags(), std::back_inserter(flags));
    return {.name = "gallery",
            .help = "List the figures of the five papers, or write them all",
            .flags = flags,
            .run = run,
            .takesModel = false,
            .draws = true};
}

} // namespace lucilia
