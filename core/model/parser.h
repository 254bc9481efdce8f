#pragma once

#include "core/model/syntax.h"

#include <string_view>

namespace lucilia {

/// Reads the statements of a `.dde` file. Throws InputError.
syntax::File parseFile(std::string_view text);

} // namespace lucilia
