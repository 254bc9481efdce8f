#pragma once

#include "core/import/printed/expressions/lexer.h"

namespace lucilia {

struct PrintedNumber {
    QString digits;       ///< in the model language
    qsizetype length = 0; ///< in glyphs
};

/// Reads the number at the start of `span`, with its power of ten. It follows the token `before` in
/// the expression `whole`.
PrintedNumber numberAt(const Glyphs& glyphs, Span span, Span whole, const PrintedToken& before,
                       Reading& reading);

} // namespace lucilia
