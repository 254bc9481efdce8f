#pragma once

#include "core/model/annotated_model.h"

namespace lucilia {

/// Gives a history below 1 to variables that are fractions and have no history of their own, since
/// the default of 1 does not suit them. Variables count as fractions if the equations subtract them
/// from 1, as in 1 − x − y, or if they are populations that add up to 1.
void startFractions(AnnotatedModel& model);

} // namespace lucilia
