#include "app/report.h"
#include "app/request.h"
#include "core/analysis/inference.h"
#include "core/analysis/regimes/attraction.h"
#include "core/analysis/regimes/tracks.h"
#include "ui/report/verdict_text.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const Setup setup =
        withFocusInferred(request.study(), request.setup(), request.threads(), request.progress());
    const Verdict verdict = verdictOf(setup, request.progress().step(0, 2));
    const std::optional<Switches> along =
        setup.focus >= 0
            ? std::optional(refinedTrackOf(setup, setup.focus, request.progress().step(1, 2)))
            : std::nullopt;
    const LongRun& found = verdict.run;
    Report report{{{"part", "text"}},
                  {{"regime", toQt(nameOf(found.regime))},
                   {"period", toJson(found.period)},
                   {"forcing_periods", toJson(std::optional<double>(verdict.seasons()))},
                   {"outlook", verdict.equilibria ? toQt(verdict.equilibria->linearRegimeName())
                                                  : QJsonValue()}},
                  along ? withCyclesSought(verdict.notes()) : verdict.notes()};
    const Invasion* basic = basicInvasion(verdict.invasions);
    report.json["R0"] = toJson(basic != nullptr ? std::optional(basic->number) : std::nullopt);
    if (const std::optional<LossOfPositivity>& loss = verdict.loss) {
        report.json["loses_positivity"] =
            QJsonObject{{"variable", toQt(setup.model->variables[loss->variable].name)},
                        {"time", loss->time},
                        {"term", toQt(loss->term)}};
    }
    for (const auto& [part, text] :
         {std::pair(QString("headline"), headlineOf(verdict)),
          {"analysis", analysisText(verdict, along ? &*along : nullptr)},
          {"simulation", simulationText(verdict)},
          {"attractors", attractorText(setup, along ? &*along : nullptr)},
          {"theorem", theoremText(verdict)}}) {
        report.json[part] = text;
        report.table.rows.push_back({part, text});
        report.text += text.isEmpty() ? text : text + '\n';
    }
    return report;
}

} // namespace

Command verdictCommand()
{
    return {"verdict", "Say what happens at the present values, as the window does", {}, run};
}

} // namespace lucilia
