#pragma once

#include "core/import/printed/glyphs/glyphs.h"
#include "core/import/printed/reading.h"

namespace lucilia {

struct PrintedToken {
    enum class Kind : std::uint8_t {
        Number,
        Name,
        Function,
        Sign,
        LineBreak, ///< of plain text, where a fraction's bar may have been
        End,
    };

    Kind kind = Kind::End;
    QString text = {};
    qsizetype at = 0;
    bool followsSpace = false;
    bool isUpright = false; ///< a word, such as a unit

    bool is(QChar sign) const { return kind == Kind::Sign && text[0] == sign; }
};

/// The tokens of an expression, ending with `End`. Letters that stand together are split into the
/// names that the reading knows, as far as they go. In a value, a comma may be a decimal point.
std::vector<PrintedToken> tokensOf(const Glyphs& glyphs, Span span, Reading& reading);

} // namespace lucilia
