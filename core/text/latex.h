#pragma once

// These functions write only ASCII, and need no LaTeX package but amsmath.

#include "core/language/syntax/formula.h"
#include "core/output/table.h"

#include <QHash>
#include <QString>

namespace lucilia {

/// Escapes any text. A character that pdfLaTeX has no glyph for is given by its number.
QString latexText(const QString& text);

/// The commands of the signs that are not called by the name of a Greek letter.
const QHash<QChar, QString>& latexSigns();
/// What \mathcal makes of a capital.
QString calligraphic(QChar capital);

/// A formula for LaTeX's math mode.
QString latexMath(const Formula& formula);

/// Words, with the mathematics among them between dollar signs.
QString latexSentence(const Formula& formula);

/// A `tabular` environment, with ten digits.
QString latexTable(const Table& table);

} // namespace lucilia
