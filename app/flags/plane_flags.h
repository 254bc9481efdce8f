#pragma once

#include "app/request.h"
#include "core/analysis/stability/plane.h"

namespace lucilia {

/// The two axes of a chart or a map.
std::vector<Flag> planeFlags();
/// Without flags, that of the study's panel. Else the model's chart that they name, or whose axes
/// they name; otherwise two parameters.
Plane planeOf(const Request& request);

} // namespace lucilia
