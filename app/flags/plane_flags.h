#pragma once

#include "app/request.h"
#include "core/analysis/stability/plane.h"

namespace lucilia {

/// The two axes of a chart or a map.
std::vector<Flag> planeFlags();
/// Without flags, the plane of the study's panel. With flags, the model's chart that they name or
/// whose axes they name, or else the plane of two parameters.
Plane planeOf(const Request& request);

} // namespace lucilia
