#include "app/flags/plane_flags.h"
#include "app/flags/run_flags.h"
#include "app/report.h"
#include "core/output/results/runs.h"
#include "core/study/requests.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const Plane plane = planeOf(request);
    const int count =
        request.whole("count", 2, 2000)
            .value_or(requestOf<MapOptions>(request.panel().saved()).columns.value_or(50));
    const RunGrid map = regimeMapOf(request.context(), plane,
                                    {MapView::Lyapunov, runChoiceOf(request), count, count});
    Report report = reportOf(request, plane, map);
    if (std::ranges::all_of(map.runs,
                            [](const LongRun& cell) { return cell.regime == Regime::Failed; })) {
        report.failure = "every run failed: " + map.runs[0].outcome.message;
    }
    return report;
}

} // namespace

Command mapCommand()
{
    std::vector<Flag> flags = planeFlags();
    flags.push_back({"count", "N", "How many values each way, both ends included (default 50)"});
    std::ranges::copy(runFlags(), std::back_inserter(flags));
    return {.name = "map",
            .help = "Simulate over two parameters: regime, Lyapunov exponent, period and amplitude",
            .flags = flags,
            .run = run,
            .panel = "map"};
}

} // namespace lucilia
