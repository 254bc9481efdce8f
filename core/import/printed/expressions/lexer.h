#pragma once

#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/reading.h"

namespace lucilia {

struct PrintedToken {
    enum class Kind : std::uint8_t {
        Number,
        Name,
        Function,
        Sign,
        LineBreak, ///< in plain text only, where it may be the lost bar of a fraction
        End,
    };

    Kind kind = Kind::End;
    QString text = {};
    qsizetype at = 0;
    bool followsSpace = false;
    bool isUpright = false; ///< a word, such as a unit

    bool is(QChar sign) const { return kind == Kind::Sign && text[0] == sign; }
    bool isNumberOrName() const { return kind == Kind::Number || kind == Kind::Name; }
    int nesting() const { return kind == Kind::Sign ? depthChange(text[0]) : 0; }
};

/// The tokens of an expression, ending with `End`. A run of letters is split into the names that
/// `reading` knows, as far as possible. In a value, a comma may be a decimal point.
std::vector<PrintedToken> tokensOf(const Glyphs& glyphs, Span span, Reading& reading);

} // namespace lucilia
