#pragma once

// Repairs the damage that copying from a PDF does to mathematics, as far as that is possible.

#include "core/import/printed/glyphs/glyphs.h"
#include "core/import/printed/reading.h"

namespace lucilia {

/// Puts derivatives, scripts and fractions together again. Where that is a guess, `guesses` gets a
/// question for each line that it concerns.
Glyphs mendedCopy(Glyphs glyphs, const Answers& answers, std::vector<Question>& guesses);

/// Restores subscripts that look like factors, like the first A of μA A(t). False if none is found.
bool lowerSubscripts(Glyphs& glyphs, const QSet<QString>& variables, const Answers& answers,
                     std::vector<Question>& guesses);

/// Whether a line is a piece of mathematics that says nothing by itself, such as a denominator.
bool isFragment(const QString& line);

} // namespace lucilia
