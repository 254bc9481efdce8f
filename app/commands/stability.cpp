#include "core/output/results/stability.h"
#include "app/report.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    return reportOf(request, request.model(),
                    stabilityOf(request.context(), request.number("right-of", -1e300, 1e300)));
}

} // namespace

Command stabilityCommand()
{
    return {.name = "stability",
            .help = "Find the equilibria and their roots, or a periodic model's cycles",
            .flags = {{"right-of", "X", "List all roots with a real part above X"}},
            .run = run,
            .panel = "roots"};
}

} // namespace lucilia
