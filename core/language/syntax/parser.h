#pragma once

#include "core/language/syntax/syntax.h"

#include <string_view>

namespace lucilia {

/// The words that start a statement.
const std::vector<std::string>& keywords();

/// Reads the statements of a `.dde` file. Throws InputError.
syntax::File parseFile(std::string_view text);

} // namespace lucilia
