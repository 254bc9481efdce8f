#pragma once

#include "core/model/input_error.h"

#include <string_view>
#include <vector>

namespace lucilia::ode {

/// One statement of an XPPAUT file, or a comment.
struct Line {
    std::string text;
    int number = 0;
    bool isComment = false;
    bool isFromArray = false; ///< written with `[a..b]` on the line itself, not in a block
};

/// The lines up to `done`, with continuations joined and arrays written out. Throws InputError.
std::vector<Line> linesOf(std::string_view text);

std::string lowerCase(std::string text);
std::string trimmed(std::string_view text);

} // namespace lucilia::ode
