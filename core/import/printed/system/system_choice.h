#pragma once

// Which of a text's systems is its model.

#include "core/import/printed/system/system_writer.h"

namespace lucilia {

/// The reading of one system.
struct Attempt {
    PrintedSystem system;
    Reading reading;
    WrittenSystem written = {};
    std::optional<InputError> problem = {};
};

/// The system that is answered, or else the likeliest. The text must have one. Names that are
/// `declared` get no line.
Attempt chosenSystem(const Glyphs& glyphs, const Statements& statements,
                     const QSet<QString>& declared, const Answers& answers);

} // namespace lucilia
