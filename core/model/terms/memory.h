#pragma once

#include "core/model/model.h"

#include <functional>

namespace lucilia {

/// The mean of an `input` u over the past, weighted by a gamma kernel with the `rate` a. By the
/// linear chain trick (MacDonald 1978) it is the last of the variables
///   zₖ(t) = ∫ aᵏ⁺¹ sᵏ exp(−as) / k! · u(t − s) ds over s > 0,   k = 0 … order − 1,
/// which obey z₀' = a (u − z₀) and zₖ' = a (zₖ₋₁ − zₖ).
struct Memory {
    NodeId input = 0;
    NodeId rate = 0;
    int order = 1;
    int first = 0; ///< the chain's first variable

    /// zₖ' for the `stage` k.
    NodeId rateOf(Model& model, int stage) const;
    /// zₖ(0). `history(variable, time)` gives the past.
    NodeId startOf(Model& model, int stage,
                   const std::function<NodeId(int, NodeId)>& history) const;
};

/// Whether an expression is built so that it cannot be negative.
bool isNeverNegative(const Model& model, NodeId expression);

} // namespace lucilia
