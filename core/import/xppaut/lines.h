#pragma once

#include "core/language/syntax/lexer.h"

#include <functional>
#include <string_view>
#include <vector>

namespace lucilia::ode {

/// Takes what the user should know about a line of the file, or about the whole file for line 0.
using AddNote = std::function<void(int line, const std::string& text)>;

/// One statement of an XPPAUT file, or a comment.
struct Line {
    std::string text;
    int number = 0;
    bool isComment = false;
    bool isFromArray = false; ///< written with `[a..b]` on the line itself, not in a block
};

/// The lines up to `done`, with continuations joined and arrays written out. Throws InputError.
std::vector<Line> linesOf(std::string_view text, const AddNote& note);

std::string lowerCase(std::string text);
std::string trimmed(std::string_view text);
/// As much of a text as a note quotes.
std::string excerpt(const std::string& text);
bool isOneOf(char character, std::string_view characters);
/// Without the end of the text. None if it holds what no formula can.
std::vector<Token> tokensOf(const std::string& text);

} // namespace lucilia::ode
