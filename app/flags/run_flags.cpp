#include "app/flags/run_flags.h"

#include "core/study/requests.h"

namespace lucilia {

std::vector<Flag> runFlags()
{
    return {
        {"until", "T", "The end of each run (default: once it has settled)"},
        {"discard", "T", "The transient to leave out"},
        {"of", "VARIABLE", "The variable or output whose extrema to report (default: the first)"},
        {"rtol", "R", "The relative tolerance of each step"}};
}

RunChoice runChoiceOf(const Request& request)
{
    RunChoice choice = requestOf<RunChoice>(request.panel().saved());
    if (request.has("until")) {
        choice.until = request.number("until", key::until.least, key::until.most);
    }
    choice.discard = request.number("discard", 0, choice.until.value_or(key::until.most));
    choice.tolerance = request.number("rtol", 1e-14, 0.1);
    if (const std::optional<std::string> name = request.text("of")) {
        choice.variable =
            Request::reading("of", [&] { return request.model().observableIndex(*name); });
    }
    return choice;
}

} // namespace lucilia
