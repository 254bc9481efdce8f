#include "app/flags/run_flags.h"
#include "app/report.h"
#include "core/output/results/runs.h"
#include "core/study/requests.h"

namespace lucilia {
namespace {

SweepChoice choiceOf(const Request& request)
{
    const ParameterRange along = request.varied();
    SweepChoice choice = requestOf<SweepChoice>(request.panel().saved());
    choice.along = along;
    choice.run = runChoiceOf(request);
    choice.columns = request.whole("count", 1, 1'000'000).value_or(200);
    choice.withLyapunov = choice.withLyapunov || request.has("lyapunov");
    choice.isStroboscopic = choice.isStroboscopic || request.has("stroboscopic");
    if (const auto start = request.choice("start", {"history", "below", "above"});
        start && start != "history") {
        choice.start = start == "below" ? SweepOptions::Start::Below : SweepOptions::Start::Above;
    }
    return choice;
}

Report run(const Request& request)
{
    const SweepChoice choice = choiceOf(request);
    const Sweep columns = sweepOf(request.context(), choice);
    Report report = reportOf(request, request.model(), choice, columns);
    if (std::ranges::all_of(columns, [](const SweepColumn& column) {
            return column.run.regime == Regime::Failed;
        })) {
        report.failure = "every run failed";
    }
    return report;
}

} // namespace

Command sweepCommand()
{
    std::vector<Flag> flags = {
        {"vary", "NAME=FROM:TO", "The parameter and its range; add :log to space it so"},
        {"count", "N", "How many values, both ends included (default 200)"},
        {"lyapunov", "", "Measure the largest Lyapunov exponent of every run"},
        {"stroboscopic", "", "Also sample a periodic model once in each period"},
        {"start", "WHERE",
         "history (default); or below or above, to go on from the neighbouring run"}};
    std::ranges::copy(runFlags(), std::back_inserter(flags));
    return {.name = "sweep",
            .help = "Simulate along a parameter: the numbers of a bifurcation diagram",
            .flags = flags,
            .run = run,
            .panel = "diagram"};
}

} // namespace lucilia
