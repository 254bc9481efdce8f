#pragma once

// XPPAUT's `global`.

#include "core/import/xppaut/expression.h"
#include "core/import/xppaut/statements.h"

namespace lucilia::ode {

/// Makes a variable of each parameter that an event sets, and returns their names in lower case.
std::set<std::string> promoteSetParameters(File& file, const AddNote& note);

/// Its line in the model language; empty if it would never happen. Throws InputError.
std::string translateEvent(const Statement& event, const std::set<std::string>& promoted,
                           Names& names, const AddNote& note);

} // namespace lucilia::ode
