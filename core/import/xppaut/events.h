#pragma once

// Translates XPPAUT's `global` statements into events.

#include "core/import/xppaut/expression.h"
#include "core/import/xppaut/statements.h"

namespace lucilia::ode {

/// Makes a variable of each parameter that an event sets, and returns their names in lower case.
std::set<std::string> promoteSetParameters(File& file, const AddNote& note);

/// The event as a line of the model language, or empty if it never happens. Throws InputError.
std::string translateEvent(const Statement& event, const std::set<std::string>& promoted,
                           Names& names, const AddNote& note);

} // namespace lucilia::ode
