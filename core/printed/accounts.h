#pragma once

// What a text gave, set against what its reading took.

#include "core/printed/system_writer.h"

namespace lucilia {

/// Notes each statement near the system that was neither used nor offered in a question. One that
/// concerns a name of the model gets a warning of its own, and the others are listed together.
void noteWhatIsLeftOut(const Glyphs& glyphs, const Statements& statements,
                       const PrintedSystem& system, const WrittenSystem& written, Reading& reading);

/// Why a text without a system has none, if it has something like an equation.
std::optional<InputError> causeOfNoSystem(const Glyphs& glyphs, const Statements& statements);

} // namespace lucilia
