#pragma once

// Finds and converts the names and brackets in `Glyphs`.

#include "core/import/printed/glyphs/glyphs.h"
#include "core/text/qt_text.h"

#include <QRegularExpression>

namespace lucilia {

using Match = QRegularExpressionMatch;

/// Where a match lies, if it was found in a part of the text that starts at `offset`.
inline Span spanOf(const Match& match, qsizetype offset = 0)
{
    return {offset + match.capturedStart(), offset + match.capturedEnd()};
}

/// A regular expression for a name with its accent and its scripts.
const QString& namePattern();
/// Converts a printed name into the model language, such as `d1`, `mu_T` or `x_bar`.
QString identifierOf(const QString& printed);
/// 1 for an opening bracket or brace, −1 for a closing one, and otherwise 0.
int depthChange(QChar c);
/// The end of the bracket or group that opens at `at`, or `limit` if it does not close.
qsizetype endOfBracket(const QString& text, qsizetype at, qsizetype limit);
/// Converts a name of the model language into its printed symbol.
QString symbolFor(const QString& identifier);
/// Glyphs as text that a user can read.
QString readable(QString glyphs);
/// Compiles a regular expression with these shorthands: <N> a name, <G> any gap, <U> an unknown
/// command, <E> an inline edge, <R> a row's end, <F> a fraction, <D> a dot and <W> two dots. Within
/// a character class, <B> is all that ends a line, a row or mathematics. The rarer glyphs go by
/// their names: <wide>, <displayEdge>, <cases>, <matrix>, <euler>, <wordStart> and <wordEnd>.
QRegularExpression patternOf(QString text);

} // namespace lucilia
