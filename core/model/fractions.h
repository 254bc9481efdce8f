#pragma once

#include "core/model/model.h"

namespace lucilia {

/// A history for the variables that have none and seem to be fractions, for which the usual 1 is no
/// start: those that the equations take from 1, or all, if their sum stays 1 or falls below.
std::map<int, double> startOfFractions(const Model& model);

} // namespace lucilia
