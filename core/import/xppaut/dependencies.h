#pragma once

#include "core/import/xppaut/statements.h"

namespace lucilia::ode {

/// XPPAUT stores the values of fixed variables and derived parameters, where Lucilia substitutes
/// their formulas. This deals with the two cases in which that matters: fixed variables that depend
/// on themselves, and derived parameters that depend on the state or the time.
void resolveDependencies(File& file, const AddNote& note);

} // namespace lucilia::ode
