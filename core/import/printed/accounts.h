#pragma once

// What a text gave, set against what its reading took.

#include "core/import/printed/system/system_writer.h"

namespace lucilia {

/// Notes each statement and each number near the system that was neither used nor offered in a
/// question. What concerns a name of the model, or changes it at a time, gets a warning of its own,
/// and the rest is listed together.
void noteWhatIsLeftOut(const Glyphs& glyphs, const Statements& statements,
                       const PrintedSystem& system, const WrittenSystem& written, Reading& reading);

/// Why a text without a system has none, if it has something like an equation.
std::optional<InputError> causeOfNoSystem(const Glyphs& glyphs, const Statements& statements);

} // namespace lucilia
