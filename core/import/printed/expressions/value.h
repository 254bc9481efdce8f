#pragma once

#include "core/import/printed/expressions/parser.h"

namespace lucilia {

/// What may be a number with a unit or a citation after it.
struct ParsedValue {
    syntax::Expression value;
    qsizetype end = 0; ///< of what was read
};

/// None if it is a range, or cannot be read to its end: all that follows a value must be a unit, a
/// remark or prose.
std::optional<ParsedValue> parseValue(const Glyphs& glyphs, Span span, Reading& reading);

} // namespace lucilia
