#pragma once

#include "core/import/printed/expressions/parser.h"

namespace lucilia {

/// A value that was read from a text, without the unit or citation after it.
struct ParsedValue {
    syntax::Expression value;
    qsizetype end = 0; ///< where the value ends in the text
};

/// Reads a value. None if it is a range, or if what follows it is not a unit, a remark or prose.
std::optional<ParsedValue> parseValue(const Glyphs& glyphs, Span span, Reading& reading);

} // namespace lucilia
