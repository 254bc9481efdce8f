#pragma once

#include "core/model/model.h"

namespace lucilia {

/// The usual history of 1 is no start for a fraction. So this gives a lesser one to the variables
/// that have none, if the equations take them from 1, or if they are populations that share a
/// whole.
void startFractions(Model& model);

} // namespace lucilia
