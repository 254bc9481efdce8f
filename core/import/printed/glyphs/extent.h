#pragma once

// Finds where an expression ends, among rows, labels and prose.

#include "core/import/printed/glyphs/glyphs.h"
#include "core/import/printed/reading.h"
#include <optional>

namespace lucilia {

/// Whether a glyph is a space of any kind, an alignment mark, or an edge of mathematics.
bool isGap(QChar c);
qsizetype afterGap(const Glyphs& glyphs, qsizetype at, qsizetype limit);

/// Whether a text has an English word, and not only names.
bool isProse(const QString& text);

/// The length of an equation's number, such as (2.1), if one stands at `at` and ends its row.
qsizetype lengthOfNumber(const Glyphs& glyphs, qsizetype at);

/// The end of the expression that starts at `from`. If it `isEquation`, it may continue on a row
/// that starts with no operator.
qsizetype endOfExpression(const Glyphs& glyphs, qsizetype from, qsizetype limit, bool isEquation);

/// The most characters in an expression: about a page of print.
constexpr qsizetype longestExpression = 4000;

/// The ds that closes the integral at the start of `span`. None if either is missing.
std::optional<Span> differentialOf(const Glyphs& glyphs, Span span, const Reading& reading);

} // namespace lucilia
