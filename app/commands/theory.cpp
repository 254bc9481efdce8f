#include "core/output/results/theory.h"
#include "app/report.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const auto [statements, notes] = theoryOf(request.setup(), request.progress());
    Report report = reportOf(request, statements);
    report.notes = notes;
    return report;
}

} // namespace

Command theoryCommand()
{
    return {"theory", "List the thresholds with their values, and which theorems apply", {}, run};
}

} // namespace lucilia
