#pragma once

#include "core/base/input_error.h"

#include <cstdint>
#include <string_view>
#include <vector>

namespace lucilia {

struct Token {
    enum class Kind : std::uint8_t { Name, Number, Text, Sign, EndOfLine, EndOfText };

    Kind kind = Kind::EndOfText;
    std::string text;
    Position position;
    double number = 0;
    bool isPasted = false; ///< whether a sign was written in its typographic form, such as ×
};

/// Splits UTF-8 text into tokens, ending with `EndOfText`. Typographic signs become their ASCII
/// forms. A line goes on after an operator or a comma. Throws InputError.
std::vector<Token> tokenize(std::string_view text);

} // namespace lucilia
