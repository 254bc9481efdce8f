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
    if (const std::optional<Request::Interval> given = request.interval("vary")) {
        const int parameter = request.parameter("vary").value();
        study.focus = request.model().parameters[parameter].name;
        study.ranges[study.focus] = given->range.value_or(setup.ranges[parameter]);
        setup.focus = parameter;
        setup.ranges[parameter] = study.ranges[study.focus];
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
