#pragma once

#include "app/request.h"
#include "core/asymptotics/sweeps/run_grid.h"

namespace lucilia {

/// How long and how exactly the runs of a sweep or a map are made.
std::vector<Flag> runFlags();
/// What the flags leave out comes from the study's panel, and then from `usualEnd`.
GridOptions gridOptionsOf(const Request& request, double usualEnd);

} // namespace lucilia
