#pragma once

// Where an expression ends, among rows, labels and prose.

#include "core/import/printed/glyphs/glyphs.h"
#include "core/import/printed/reading.h"
#include <optional>

namespace lucilia {

/// Space of any kind, an alignment mark, or an edge of mathematics.
bool isGap(QChar c);
qsizetype afterGap(const Glyphs& glyphs, qsizetype at, qsizetype limit);

/// Whether it has a word of the language, and not only names.
bool isProse(const QString& text);

/// The length of an equation's number, such as (2.1), if one stands at `at` and ends its row.
qsizetype lengthOfNumber(const Glyphs& glyphs, qsizetype at);

/// The end of the expression that starts at `from`. One that `isEquation` may go on in a row that
/// starts with no operator.
qsizetype endOfExpression(const Glyphs& glyphs, qsizetype from, qsizetype limit, bool isEquation);

/// In characters: a page of print.
constexpr qsizetype longestExpression = 4000;

/// The ds that ends the integral with which a span starts; none if it starts with no integral, or
/// that has none.
std::optional<Span> differentialOf(const Glyphs& glyphs, Span span, const Reading& reading);

} // namespace lucilia
