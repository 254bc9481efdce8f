#pragma once

// Reports what a text stated but the import did not use.

#include "core/import/printed/system/system_writer.h"

namespace lucilia {

/// Notes each statement and number near the system that was neither used nor offered in a question.
/// Those that concern a name of the model, or change it at some time, get a warning each. The rest
/// are listed in one note.
void noteWhatIsLeftOut(const Glyphs& glyphs, const Statements& statements,
                       const PrintedSystem& system, const WrittenSystem& written, Reading& reading);

/// Explains why no system was found, if the text has something that resembles an equation.
std::optional<InputError> causeOfNoSystem(const Glyphs& glyphs, const Statements& statements);

} // namespace lucilia
