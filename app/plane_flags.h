#pragma once

#include "app/request.h"

namespace lucilia {

/// The two axes of a chart or a map.
std::vector<Flag> planeFlags();
/// The model's chart that the flags name, or whose axes they name; otherwise two parameters.
std::pair<ChartDefinition, std::array<Range, 2>> planeOf(const Request& request);

} // namespace lucilia
