#pragma once

// Names and brackets among glyphs.

#include "core/import/printed/glyphs/glyphs.h"

#include <QRegularExpression>

namespace lucilia {

/// A regular expression for a name with its accent and its scripts.
const QString& namePattern();
/// Such a name in the model language: `d1`, `mu_T`, `x_bar`.
QString identifierOf(const QString& printed);
/// The end of the bracket or group that opens at `at`, or `limit` if it does not close.
qsizetype endOfBracket(const QString& text, qsizetype at, qsizetype limit);
/// A name of the model as it is printed.
QString symbolFor(const QString& identifier);
/// Glyphs as text that a user can read.
QString readable(QString glyphs);
/// A pattern in which <N> stands for a name, <G> for any gap, <U> for a command that is not known,
/// and <E>, <R>, <F>, <D> and <W> for the glyphs of an inline edge, a row's end, a fraction, a dot
/// and two dots. <B> is for a class of characters: all that end a line, a row or mathematics.
QRegularExpression patternOf(QString text);

} // namespace lucilia
