#pragma once

#include "app/request.h"
#include "core/analysis/runs/long_runs.h"

namespace lucilia {

/// How long and how exactly the runs of a sweep or a map are made.
std::vector<Flag> runFlags();
/// What the flags leave out comes from the study's panel.
RunChoice runChoiceOf(const Request& request);

} // namespace lucilia
