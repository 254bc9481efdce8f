#pragma once

#include "core/model/model.h"

namespace lucilia {

/// A model made ready to integrate. It never changes, so the runs of a sweep share one.
struct Dynamics {
    /// With `linearised`, the model's variables are followed by those of its variational
    /// equation, which measures how a small disturbance grows.
    explicit Dynamics(Model source, bool linearised = false);

    Model model;
    int ownVariables; ///< those before the variational ones

    Tape ofParameters; ///< all that stays constant in a run
    Tape rates;
    Tape initialValues;
    std::vector<Tape> histories;
    std::vector<Tape> delays;
    std::vector<char> isVariable; ///< for each delay: whether it depends on time or state
    std::vector<std::vector<Lag>> lagsByDelay;

    std::vector<NodeId> termSizes; ///< of each rate
    Tape termSizeTape;
    std::vector<NodeId> rateSwitches; ///< functions of time whose zeros are jumps or corners
    std::vector<NodeId> historySwitches;
    bool hasRatio = false;
};

} // namespace lucilia
