#include "app/flags/run_flags.h"

#include "core/analysis/runs/long_runs.h"
#include "core/base/number_text.h"

namespace lucilia {

std::vector<Flag> runFlags()
{
    return {{"until", Flag::Kind::Value, "T", "The end of each run (default: once it has settled)"},
            {"discard", Flag::Kind::Value, "T", "The transient to leave out"},
            {"of", Flag::Kind::Value, "VARIABLE",
             "The variable or output whose extrema to report (default: the first)"},
            {"rtol", Flag::Kind::Value, "R", "The relative tolerance of each step"}};
}

GridOptions gridOptionsOf(const Request& request, double usualEnd)
{
    RunChoice shown = RunChoice::from(request.panel().saved());
    if (request.has("until")) {
        shown.until = request.number("until", key::until.least, key::until.most);
    }
    GridOptions options{.run = shown.settling(request.model(), usualEnd),
                        .threads = request.threads()};
    LongRunOptions& run = options.run;
    run.discard = request.number("discard", 0, 1e15).value_or(run.discard);
    run.stepsToSettle = request.has("discard") ? 0 : run.stepsToSettle;
    if (run.discard >= run.until) {
        throw InputError("--discard: nothing is left of a run that ends at " +
                         numberText(run.until));
    }
    run.tolerance = request.number("rtol", 1e-14, 0.1).value_or(run.tolerance);
    const std::optional<std::string> name = request.text("of");
    run.variable =
        name ? Request::reading("of", [&] { return request.model().observableIndex(*name); })
             : shown.variable;
    return options;
}

} // namespace lucilia
