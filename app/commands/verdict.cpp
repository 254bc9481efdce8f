#include "core/output/results/verdict.h"
#include "app/report.h"
#include "core/analysis/regimes/attraction.h"
#include "core/analysis/regimes/tracks.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const Progress& progress = request.progress();
    const Setup setup =
        withFocusInferred(request.study(), request.setup(), request.threads(), progress);
    const Verdict verdict = verdictOf(setup, progress.step(0, 2));
    const bool hasTrack = setup.focus >= 0;
    const Switches along =
        hasTrack ? refinedTrackOf(setup, setup.focus, progress.step(1, 2)) : Switches();
    Report report = reportOf(request, verdict, hasTrack ? &along : nullptr);
    report.notes = hasTrack ? withCyclesSought(verdict.notes()) : verdict.notes();
    return report;
}

} // namespace

Command verdictCommand()
{
    return {"verdict", "Say what happens at the present values, as the window does", {}, run};
}

} // namespace lucilia
