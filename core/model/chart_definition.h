#pragma once

#include "core/model/model.h"

namespace lucilia {

struct ChartAxis {
    std::string name;
    Formula label;
    std::optional<Range> range; ///< if absent, the parameter's own range is used
    NodeId value = 0;           ///< the coordinate as a function of the parameters
    NodeId input = 0;           ///< stands for the coordinate in `ChartDefinition::back`
};

/// A plane of parameters that the model's file names, perhaps in derived coordinates.
struct ChartDefinition {
    std::string name;
    std::array<ChartAxis, 2> axes = {};
    /// The parameters that a point of the plane sets, each with its value. Empty where both
    /// coordinates are parameters.
    std::map<int, NodeId> back = {};
    std::map<std::string, std::string> labels = {};
};

} // namespace lucilia
