#pragma once

#include "core/model/model.h"

namespace lucilia {

/// A size for each variable, which changes with its unit as the variable itself does. Every method
/// measures the variables by these, so that no result depends on their units. They are powers of
/// two, by which one can divide without rounding.
///
/// A size is that of the variable's start, unless that is zero, is not given, or is far from what
/// the equations suggest, as a few first cases are. The equations suggest the sizes at which the
/// terms of each sum are alike, the argument of each function is 1, and all variables change at one
/// pace. In logarithms those wishes are linear, and are met in the sense of least squares.
Vector naturalSizes(const Model& model, const Parameters& at);

} // namespace lucilia
