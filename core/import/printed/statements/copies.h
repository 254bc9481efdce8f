#pragma once

// What a copy from a PDF does to mathematics, and how far that can be undone.

#include "core/import/printed/glyphs/glyphs.h"
#include "core/import/printed/reading.h"

namespace lucilia {

/// Puts derivatives, scripts and fractions together again. Where that is a guess, `guesses` gets a
/// question for each line that it concerns.
Glyphs mendedCopy(Glyphs glyphs, const Answers& answers, std::vector<Question>& guesses);

/// Gives back the subscripts that look like factors, as the A of μA A(t). False if there are none.
bool lowerSubscripts(Glyphs& glyphs, const QSet<QString>& variables, const Answers& answers,
                     std::vector<Question>& guesses);

/// Whether a line is a piece of mathematics that says nothing by itself, such as a denominator.
bool isFragment(const QString& line);

} // namespace lucilia
