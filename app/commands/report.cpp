#include "app/report.h"

#include "core/output/results/findings.h"
#include "core/study/disk/file_name.h"
#include "ui/report/sections.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const QString folder = request.path("out");
    const Writer writer = request.writer();
    if (request.has("out")) {
        writer.check(folder, {"report.tex", "report.html"});
    }
    Study study = request.study();
    Setup setup = request.inferredSetup();
    if (const std::optional<int> parameter = request.parameter("vary")) {
        setup.focus = *parameter;
        setup.ranges[*parameter] = request.range("vary").value_or(setup.ranges[*parameter]);
        study.focus = request.model().parameters[*parameter].name;
        study.ranges[study.focus] = setup.ranges[*parameter];
    }
    const Findings findings = findingsOf(setup, request.threads(), request.progress().step(0, 2));
    const Article article = articleOf(findings, study, request.has("out"), request.threads(),
                                      request.progress().step(1, 2));
    QString text = article.summary();
    Table table{{"statement"}};
    for (const QString& line : text.split('\n', Qt::SkipEmptyParts)) {
        table.rows.push_back({line.toStdString()});
    }
    Json::Object json = jsonOf(findings);
    Notes notes = findings.notes;
    if (request.has("out")) {
        const QStringList paths = article.writeInto(folder, writer, notes);
        Json::Array files;
        std::ranges::transform(paths, std::back_inserter(files), bytesOfPath);
        json["files"] = files;
        text += '\n' + paths.first(3).join('\n') + '\n';
    }
    Report report = listingOf(request, json, table, bytesOfPath(text));
    report.notes = notes;
    return report;
}

} // namespace

Command reportCommand()
{
    return {
        .name = "report",
        .help =
            "Give the whole analysis: equilibria, R0, switches, Hopf coefficients, sensitivities",
        .flags = {{"vary", "NAME=FROM:TO",
                   "The parameter along which stability switches, and its range"},
                  {"out", "FOLDER",
                   "Write report.tex, report.html, their figures and the study into it"}},
        .run = run,
        .draws = true};
}

} // namespace lucilia
