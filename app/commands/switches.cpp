#include "app/report.h"
#include "app/request.h"
#include "core/study/switch_table.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const Model& model = request.model();
    const auto [parameter, range] = request.varied("vary", request.setup().focus);
    SwitchOptions options{.seeds = 17, .startsPerVariable = 8, .withRuns = true};
    options.mostUnstable =
        request.whole("most-unstable", 0, 1'000'000).value_or(options.mostUnstable);
    const Switches found =
        findSwitches(model, request.setup().values, parameter, range, options, request.progress());
    QJsonArray points;
    for (const Switch& point : found.points) {
        points.append(toJson(model, point, found));
    }
    // One for each outlook, whoever is absent.
    std::vector<Stretch> outlooks;
    for (const Stretch& stretch : found.stretches) {
        append(outlooks, {stretch.from, stretch.to, stretch.outlook});
    }
    QJsonArray stretches;
    for (const Stretch& stretch : outlooks) {
        stretches.append(QJsonObject{{"from", stretch.from},
                                     {"to", stretch.to},
                                     {"outlook", toQt(nameOf(stretch.outlook))}});
    }
    Report report{tableOf(model, parameter, found, false),
                  {{"parameter", toQt(model.parameters[parameter].name)},
                   {"points", points},
                   {"stretches", stretches}},
                  found.notes};
    if (request.has("latex")) {
        report.text = tableOf(model, parameter, found, true).toLatex();
    } else if (found.points.empty()) {
        report.text = "There is no switch in this range.\n";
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
             {"latex", Flag::Kind::Switch, "", "Print the table as LaTeX"}},
            run};
}

} // namespace lucilia
