#pragma once

#include "core/language/syntax/formula.h"

#include <QFont>

namespace lucilia {

/// The font for a kind of text, with fallback families for the characters that the first lacks.
QFont fontOf(Formula::Kind kind, int size, bool isBold);

/// While this object lives, all text on this thread uses the given font family. An empty name means
/// the default fonts.
class FontChoice {
public:
    explicit FontChoice(const QString& family);
    FontChoice(const FontChoice&) = delete;
    FontChoice& operator=(const FontChoice&) = delete;
    ~FontChoice();

private:
    QString m_before;
};

/// Throws InputError if this machine lacks the family, and std::runtime_error if it has no font
/// for ordinary text.
void requireFont(const QString& family);

/// The characters that no font has, which would be drawn as boxes.
QString charactersWithoutFont(const QString& text);

} // namespace lucilia
