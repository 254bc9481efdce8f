#pragma once

#include "core/model/syntax.h"
#include "core/printed/printed_lexer.h"

#include <functional>

namespace lucilia {

/// An expression as it is printed, with products that have no sign. A variable at the present time
/// loses its (t). Positions hold the source's lines. Throws InputError.
syntax::Expression parsePrinted(const Glyphs& glyphs, Span span, Reading& reading);

/// The same for what may be a number with a unit or a citation after it, which are left
/// out. None if it cannot be read, or is a range.
std::optional<syntax::Expression> parseValue(const Glyphs& glyphs, Span span, Reading& reading);

syntax::Expression binaryOf(const std::string& sign, syntax::Expression left,
                            syntax::Expression right);

/// Visits each name and each call of what is not built in.
void forEachName(const syntax::Expression& expression,
                 const std::function<void(const syntax::Expression&)>& visit);

} // namespace lucilia
