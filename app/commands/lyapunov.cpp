#include "app/flags/run_flags.h"
#include "app/report.h"
#include "core/output/results/runs.h"
#include "core/study/requests.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const int count = request.whole("count", key::exponents.least, key::exponents.most)
                          .value_or(requestOf<ExponentOptions>(request.panel().saved()).count);
    const LyapunovSpectrum spectrum = exponentsOf(request.context(), {runChoiceOf(request), count});
    Report report = reportOf(request, spectrum);
    report.failure = spectrum.outcome.message;
    return report;
}

} // namespace

Command lyapunovCommand()
{
    std::vector<Flag> flags = runFlags();
    std::erase_if(flags, [](const Flag& flag) { return flag.name == "of"; });
    flags.push_back({"count", "N", "How many exponents (default 6)"});
    return {.name = "lyapunov",
            .help = "Measure the leading Lyapunov exponents and the Kaplan–Yorke dimension",
            .flags = flags,
            .run = run,
            .panel = "lyapunov"};
}

} // namespace lucilia
