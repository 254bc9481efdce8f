#include "core/output/results/switches.h"
#include "app/report.h"
#include "core/text/latex.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    SwitchChoice choice{.along = request.varied(), .withAttractors = request.has("orbits")};
    choice.mostUnstable =
        request.whole("most-unstable", 0, 1'000'000).value_or(choice.mostUnstable);
    const SwitchTable list = switchTableOf(request.context(), choice);
    Report report = reportOf(request, request.model(), list);
    if (request.has("latex") && !request.has("csv")) {
        report.text =
            latexTable(tableOf(request.model(), list.parameter, list.linear, true)).toStdString();
    }
    return report;
}

} // namespace

Command switchesCommand()
{
    return {
        "switches",
        "Find the Hopf points, folds and branch points along a parameter",
        {{"vary", "NAME=FROM:TO", "The parameter and its range"},
         {"most-unstable", "N", "Skip Hopf points where more roots are unstable (default 2000)"},
         {"orbits", "", "Also say what attracts in each stretch, from orbits and runs"},
         {"latex", "", "Print the table as LaTeX"}},
        run};
}

} // namespace lucilia
