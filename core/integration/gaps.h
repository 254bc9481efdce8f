#pragma once

#include "core/model/model.h"

namespace lucilia {

/// A factor of a rate that vanishes at a level other than zero, such as the 1 − x of x(1 − x). Near
/// that level x has no digits left for it, so a run integrates the factor as one more variable,
///   z′ = (dz/dx) x′,
/// and the rate of x reads z in its place.
struct Gap {
    int variable;
    NodeId slope;  ///< dz/dx
    NodeId atZero; ///< z where x = 0
};

/// Appends the gaps to the model's variables, whose natural `sizes` are given.
std::vector<Gap> addGaps(Model& model, const Vector& sizes);

} // namespace lucilia
