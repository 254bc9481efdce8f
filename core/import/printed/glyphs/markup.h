#pragma once

// Removes the markup and code that surround mathematics in Markdown and in notebooks.

#include <QString>

namespace lucilia {

/// A Jupyter notebook's cells as Markdown, without their outputs. Any other text stays as it is.
QString cellsOf(const QString& source);

/// Puts the mathematics of Markdown between dollars, reduces code to the values that it sets, and
/// rewrites Mathematica's and Maple's equations as plain ones. Every line keeps its number.
QString withoutMarkup(const QString& source);

} // namespace lucilia
