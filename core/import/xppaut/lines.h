#pragma once

#include "core/language/syntax/lexer.h"

#include <functional>
#include <string_view>
#include <vector>

namespace lucilia::ode {

/// Receives a note for the user about a line of the file, or about the whole file for line 0.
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
/// Cuts a text to the length that a note quotes.
std::string excerpt(const std::string& text);
bool isOneOf(char character, std::string_view characters);
/// The tokens of a text, without `EndOfText`. Empty if the text cannot be split into tokens.
std::vector<Token> tokensOf(const std::string& text);

} // namespace lucilia::ode
