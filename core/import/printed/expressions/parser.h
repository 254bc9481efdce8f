#pragma once

#include "core/import/printed/expressions/lexer.h"
#include "core/language/syntax/syntax.h"

#include <functional>

namespace lucilia {

/// Parses an expression as it is printed, where products have no sign. A variable at the present
/// time loses its (t). Positions hold the source's lines. Throws InputError.
syntax::Expression parsePrinted(const Glyphs& glyphs, Span span, Reading& reading);

constexpr auto lostLayout = "the copy has lost the layout of a fraction or an exponent here";
constexpr auto lostLayoutFix = "Write the equation on one line, with / and ^.";

syntax::Expression binaryOf(const std::string& sign, syntax::Expression left,
                            syntax::Expression right);

syntax::Expression numberOf(const std::string& digits);
syntax::Expression negated(syntax::Expression operand);

/// Whether an expression is a name, or a call of a function that is not built in.
bool isOwnName(const syntax::Expression& expression);
/// Visits each part of an expression for which `isOwnName` holds.
void forEachName(const syntax::Expression& expression,
                 const std::function<void(const syntax::Expression&)>& visit);

} // namespace lucilia
