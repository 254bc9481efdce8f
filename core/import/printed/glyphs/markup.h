#pragma once

// What surrounds mathematics in Markdown and in notebooks.

#include <QString>

namespace lucilia {

/// A Jupyter notebook's cells as Markdown, without their outputs. Any other text stays as it is.
QString cellsOf(const QString& source);

/// Markdown with its mathematics between dollars, and with nothing left of a program but the values
/// that it sets. Mathematica's and Maple's equations lose their syntax. Every line keeps its
/// number.
QString withoutMarkup(const QString& source);

} // namespace lucilia
