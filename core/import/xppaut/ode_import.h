#pragma once

#include "core/base/note.h"

#include <string>
#include <string_view>
#include <vector>

namespace lucilia {

struct Imported {
    std::string text; ///< in the model language, with the notes as comments
    /// What was skipped, and where XPPAUT would have read the file otherwise.
    Notes notes;
};

/// The model in an XPPAUT file. Throws InputError, with the line in that file.
Imported importOde(std::string_view text);

} // namespace lucilia
