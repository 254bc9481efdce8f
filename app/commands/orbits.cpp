#include "core/output/results/orbits.h"
#include "app/report.h"
#include "core/study/requests.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const auto [parameter, range] = request.varied();
    auto choice = requestOf<OrbitChoice>(request.panel().saved());
    OrbitOptions& branches = choice.branches;
    branches.parameter = parameter;
    branches.range = range;
    branches.fromRun = branches.fromRun || request.has("from-run");
    branches.depth =
        request.whole("depth", key::doublings.least, key::doublings.most).value_or(branches.depth);
    const Vector values = request.numbers("at");
    if (!std::ranges::all_of(values,
                             [&](double value) { return branches.range.contains(value); })) {
        throw InputError("--at: each value must lie in the range of --vary");
    }
    return reportOf(request, request.model(), orbitListOf(request.context(), choice, values));
}

} // namespace

Command orbitsCommand()
{
    return {.name = "orbits",
            .help = "Follow the branches of periodic orbits, with their Floquet multipliers",
            .flags = {{"vary", "NAME=FROM:TO", "The parameter and its range"},
                      {"at", "V,V,...", "Also list all orbits at these values", Flag::Repeated},
                      {"depth", "N", "How many period doublings to follow (default 2)"},
                      {"from-run", "", "Also start from the cycle that a run settles on"}},
            .run = run,
            .panel = "branches"};
}

} // namespace lucilia
