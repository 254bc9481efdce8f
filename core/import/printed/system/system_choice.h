#pragma once

// Chooses which of a text's systems is its model.

#include "core/import/printed/system/system_writer.h"

namespace lucilia {

/// The result of trying to read one system.
struct Attempt {
    PrintedSystem system;
    Reading reading;
    WrittenSystem written = {};
    std::optional<InputError> problem = {};
};

/// The system that the user chose, or else the likeliest. The text must have one. Names that are
/// already `declared` get no line in the model.
Attempt chosenSystem(const Glyphs& glyphs, const Statements& statements,
                     const QSet<QString>& declared, const Answers& answers);

} // namespace lucilia
