#include "app/report.h"

#include "app/writer.h"
#include "core/analysis/inference.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/study/disk/file_name.h"
#include "ui/report/sections.h"

namespace lucilia {
namespace {

/// Adds the elasticities and rank correlations of a result to it.
QJsonObject withEffects(QJsonObject result, const Findings& findings, Target target)
{
    const Model& model = *findings.setup.model;
    for (const Measure measure : {Measure::Elasticity, Measure::RankCorrelation}) {
        const Sensitivity* found = findings.sensitivity(target, measure);
        const bool isLocal = measure == Measure::Elasticity;
        QJsonObject effects;
        for (const auto& [parameter, size] :
             found != nullptr ? found->effects : std::vector<Sensitivity::Effect>()) {
            effects[toQt(model.parameters[parameter].name)] =
                isLocal
                    ? QJsonValue(size.value)
                    : QJsonObject{{"value", size.value}, {"low", size.low}, {"high", size.high}};
        }
        result[isLocal ? "elasticities" : "prcc"] = effects;
    }
    return result;
}

QJsonObject toJson(const Model& model, const Reproduction& all, const Reproduction::Number& number)
{
    const Invasion& invasion = number.invasion;
    const Solution& equilibrium = all.equilibria.all[invasion.equilibrium];
    QJsonArray invaders;
    for (const int variable : invasion.invaders) {
        invaders.append(toQt(model.variables[variable].name));
    }
    QJsonArray terms;
    for (int i = 0; i < sizeOf(invasion.gains); ++i) {
        terms.append(
            QJsonObject{{"variable", toQt(model.variables[invasion.gains[i].variable].name)},
                        {"term", toQt(number.gains[i])},
                        {"new", invasion.gains[i].isNew}});
    }
    return {{"name", toQt(invasion.name)},
            {"value", invasion.number},
            {"formula", number.formula ? toQt(*number.formula) : QJsonValue()},
            {"invaders", invaders},
            {"equilibrium", toQt(plainText(nameOf(model, equilibrium, all.equilibria.all)))},
            {"state", stateToJson(model, equilibrium.state)},
            {"gains", terms}};
}

QJsonObject toJson(const Findings& findings)
{
    const Setup& setup = findings.setup;
    const Model& model = *setup.model;
    const LongRun& run = findings.verdict.finerRun.regime == findings.verdict.run.regime
                             ? findings.verdict.finerRun
                             : findings.verdict.run;
    QJsonObject json = {{"regime", toQt(nameOf(run.regime))},
                        {"period", lucilia::toJson(run.period)},
                        {"R0", QJsonValue()},
                        {"switch", QJsonValue()},
                        {"equilibrium", QJsonValue()}};
    QJsonArray numbers;
    if (const std::optional<Reproduction>& all = findings.reproduction) {
        for (const Reproduction::Number& number : all->numbers) {
            numbers.append(toJson(model, *all, number));
        }
        if (all->basic() != nullptr) {
            json["R0"] =
                withEffects(toJson(model, *all, *all->basic()), findings, Target::Reproduction);
        }
    }
    json["reproduction_numbers"] = numbers;
    if (const Bifurcation* point = findings.nearestSwitch()) {
        QJsonObject found = lucilia::toJson(model, *point, findings.scans[0].found);
        found["parameter"] = toQt(model.parameters[setup.focus].name);
        json["switch"] = withEffects(found, findings, Target::Switch);
    }
    if (const Sensitivity* found = findings.sensitivity(Target::Equilibrium, Measure::Elasticity)) {
        json["equilibrium"] =
            withEffects({{"variable", toQt(found->name)}, {"value", found->value}}, findings,
                        Target::Equilibrium);
    }
    if (setup.data && setup.fit) {
        json["fit"] = summaryOf(*setup.data, *setup.fit);
    }
    QJsonArray omissions;
    for (const auto& [what, why] : findings.omissions) {
        omissions.append(QJsonObject{{"what", toQt(what)}, {"why", toQt(why)}});
    }
    json["omitted"] = omissions;
    return json;
}

Report run(const Request& request)
{
    const QString folder = pathFromBytes(request.text("out").value_or(""));
    const Writer writer = writerOf(request, "report");
    if (request.has("out")) {
        writer.check(folder, {"report.tex", "report.html"});
    }
    Study study = request.study();
    Setup setup = withInference(study, request.setup(), request.threads(), request.progress());
    if (const std::optional<Request::Interval> given = request.interval("vary")) {
        const int parameter = request.varied("vary", setup.focus).first;
        study.focus = request.model().parameters[parameter].name;
        study.ranges[study.focus] = given->range.value_or(setup.ranges[parameter]);
        setup.focus = parameter;
        setup.ranges[parameter] = study.ranges[study.focus];
    }
    const Findings findings = findingsOf(setup, request.threads(), request.progress().step(0, 2));
    const Article article = articleOf(findings, study, request.has("out"), request.threads(),
                                      request.progress().step(1, 2));
    Report report{{{"statement"}}, toJson(findings), findings.notes, {}, article.summary()};
    for (const QString& line : report.text.split('\n', Qt::SkipEmptyParts)) {
        report.table.rows.push_back({line});
    }
    if (request.has("out")) {
        const QStringList paths = article.writeInto(folder, writer, report.notes);
        report.json["files"] = QJsonArray::fromStringList(paths);
        report.text += '\n' + paths.first(3).join('\n') + '\n';
    }
    return report;
}

} // namespace

Command reportCommand()
{
    return {
        .name = "report",
        .help =
            "Give the whole analysis: equilibria, R0, switches, Hopf coefficients, sensitivities",
        .flags = {{"vary", Flag::Kind::Value, "NAME=FROM:TO",
                   "The parameter along which stability switches, and its range"},
                  {"out", Flag::Kind::Value, "FOLDER",
                   "Write report.tex, report.html, their figures and the study into it"}},
        .run = run,
        .draws = true};
}

} // namespace lucilia
