#include "core/output/results/chart.h"
#include "app/flags/plane_flags.h"
#include "app/report.h"
#include "core/orbits/line/orbits.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    ChartFamilyChoice choice{planeOf(request)};
    choice.mostUnstable = request.whole("most-unstable", 0, 1000).value_or(choice.mostUnstable);
    if (request.has("orbits")) {
        choice.doublings = request.whole("depth", key::doublings.least, key::doublings.most)
                               .value_or(OrbitOptions().depth);
    }
    if (const auto third = request.text("for")) {
        Request::reading("for", [&] {
            const auto [name, list] = splitAssignment(*third);
            choice.third = request.model().parameterIndex(name);
            choice.values = parseNumbers(list);
        });
    }
    return reportOf(request, request.model(), chartFamilyOf(request.context(), choice));
}

} // namespace

Command chartCommand()
{
    std::vector<Flag> flags = planeFlags();
    flags.insert(
        flags.end(),
        {{"for", "NAME=V,V,...", "Repeat for these values of a third parameter"},
         {"most-unstable", "N", "Skip Hopf curves where more roots are unstable (default 60)"},
         {"orbits", "",
          "Also follow the doublings, folds and torus points of orbits, and homoclinic orbits"},
         {"depth", "N", "With --orbits: how many period doublings to pass (default 2)"}});
    return {.name = "chart",
            .help = "Follow the curves on which stability switches, in two parameters",
            .flags = flags,
            .run = run,
            .panel = "chart"};
}

} // namespace lucilia
