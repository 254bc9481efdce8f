#pragma once

#include "core/model/model.h"

#include <functional>

namespace lucilia {

/// The mean of an expression over the past, weighted by a gamma kernel. By the linear chain trick
/// it is the last of a chain of variables, each of which relaxes to the one before.
struct Memory {
    NodeId input = 0;
    NodeId rate = 0;
    int order = 1;
    int first = 0; ///< the chain's first variable

    /// The rate of a stage, counted from 0.
    NodeId rateOf(Model& model, int stage) const;
    /// The value of a stage at t = 0. `history(variable, time)` gives the past.
    NodeId startOf(Model& model, int stage,
                   const std::function<NodeId(int, NodeId)>& history) const;
};

/// Whether an expression is built so that it cannot be negative.
bool isNeverNegative(const Model& model, NodeId expression);

} // namespace lucilia
