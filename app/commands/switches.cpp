#include "app/report.h"
#include "app/request.h"
#include "core/analysis/regimes/attractors.h"
#include "core/orbits/plane/orbit_curve.h"
#include "core/orbits/states.h"
#include "core/output/switch_table.h"
#include "ui/plot/painting/fill.h"

namespace lucilia {
namespace {

void addAttractors(const Model& model, const Switches& linear, const RegimesAlong& found,
                   Report& report)
{
    QJsonArray intervals;
    Table table{{"from", "to", "what attracts"}};
    for (const RegimeInterval& interval : found.intervals) {
        QJsonArray kinds;
        QJsonArray fromRuns;
        QJsonArray doublings;
        for (const Regime regime : regimesIn(interval, linear)) {
            kinds.append(toQt(nameOf(regime)));
        }
        for (const Attractor& each : interval.beyond) {
            if (each.isFromRuns) {
                fromRuns.append(toQt(nameOf(each.regime)));
            } else {
                doublings.append(each.doublings);
            }
        }
        intervals.append(QJsonObject{{"from", interval.from},
                                     {"to", interval.to},
                                     {"kinds", kinds},
                                     {"from_runs", fromRuns},
                                     {"cycle_doublings", doublings},
                                     {"starts_exactly", interval.startsExactly}});
        table.rows.push_back(
            {interval.from, interval.to,
             labelOf(model, interval.linearRegime, interval.survivors, interval.beyond)});
    }
    QJsonArray points;
    for (const OrbitBranch& branch : found.orbits.branches) {
        for (const Bifurcation& point : branch.bifurcations) {
            points.append(QJsonObject{{"type", toQt(nameForOrbits(point.type))},
                                      {"value", point.value},
                                      {"period", point.period}});
        }
    }
    report.json["attractors"] = intervals;
    report.json["orbit_points"] = points;
    report.notes = withCyclesSought(report.notes);
    report.notes.add(found.orbits.notes);
    report.text =
        (report.text.isEmpty() ? report.table.toText() : report.text) + '\n' + table.toText();
}

Report run(const Request& request)
{
    const Model& model = request.model();
    const auto [parameter, range] = request.varied("vary", request.setup().focus);
    SwitchOptions options{.effort = Effort::Thorough, .withRuns = true};
    options.mostUnstable =
        request.whole("most-unstable", 0, 1'000'000).value_or(options.mostUnstable);
    const Switches found =
        switchesOf(model, request.setup().values, parameter, range, options, request.progress());
    QJsonArray points;
    for (const Bifurcation& point : found.points) {
        points.append(toJson(model, point, found));
    }
    // One for each outlook, whoever is absent.
    std::vector<RegimeInterval> linearRegimes;
    for (const RegimeInterval& interval : found.intervals) {
        append(linearRegimes, {interval.from,
                               interval.to,
                               interval.linearRegime,
                               {.isCycle = interval.survivors.isCycle}});
    }
    QJsonArray intervals;
    for (const RegimeInterval& interval : linearRegimes) {
        intervals.append(
            QJsonObject{{"from", interval.from},
                        {"to", interval.to},
                        {"outlook", toQt(nameOf(interval.linearRegime, interval.survivors))}});
    }
    Report report{tableOf(model, parameter, found, false),
                  {{"parameter", toQt(model.parameters[parameter].name)},
                   {"points", points},
                   {"stretches", intervals}},
                  found.notes};
    if (found.points.empty()) {
        report.text = "There is no switch in this range.\n";
    }
    if (request.has("orbits")) {
        addAttractors(model, found,
                      attractorsAlong(model, request.setup().values, parameter, range, found,
                                      Effort::Thorough, request.threads(), request.progress()),
                      report);
    }
    if (request.has("latex")) {
        report.text = tableOf(model, parameter, found, true).toLatex();
    }
    return report;
}

} // namespace

Command switchesCommand()
{
    return {"switches",
            "Find the Hopf points, folds and branch points along a parameter",
            {{"vary", Flag::Kind::Value, "NAME=FROM:TO", "The parameter and its range"},
             {"most-unstable", Flag::Kind::Value, "N",
              "Skip Hopf points where more roots are unstable (default 2000)"},
             {"orbits", Flag::Kind::Switch, "",
              "Also say what attracts in each stretch, from orbits and runs"},
             {"latex", Flag::Kind::Switch, "", "Print the table as LaTeX"}},
            run};
}

} // namespace lucilia
