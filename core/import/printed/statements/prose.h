#pragma once

// What the sentences of a text say about its statements, and beyond them. Little of that is
// understood, but it is found, so that it can be quoted.

#include "core/import/printed/statements/assignments.h"

namespace lucilia {

/// Whether an assignment is only a case that the text looks at, as in "when τ = 0".
bool isAside(const Glyphs& glyphs, const Assignment& assignment);
/// Whether the words before a number make it a result, such as a critical value or a correlation,
/// and not a setting. A value that is compared, as in τ = 4 > τ₀, is a setting.
bool isFinding(const Glyphs& glyphs, const Assignment& assignment);
/// Whether a value holds only for some time, as in "k = 3 for t < 20" or "after day 30, k = 3".
/// `after` is the text that follows the value.
bool isForATime(const Glyphs& glyphs, const Assignment& assignment, const QString& after);
/// The unit of time in a value's unit, such as "days". In a table it may be in a neighbouring cell.
QString unitOfTime(const Glyphs& glyphs, const Assignment& assignment, const QString& after);

/// The unit in which the text says that time is measured, if it does.
QString unitOfTime(const Glyphs& glyphs);

/// The role of a formula, judging by the words before it.
enum class Role : std::uint8_t {
    Definition, ///< as in "where b = …"
    Result,     ///< as in "a Hopf bifurcation occurs at τ = …"
    Unclear
};
Role roleOf(const Glyphs& glyphs, const Assignment& formula);

/// The part of a sentence that holds `inner`, from one comma, "and" or full stop to the next.
Span clauseAround(const Glyphs& glyphs, Span inner);

/// The sentences in which something is changed at a time, or when a level is reached.
std::vector<Span> changesIn(const Glyphs& glyphs);

/// The clauses that speak of the start, and have an amount in digits or in words.
std::vector<Span> startsIn(const Glyphs& glyphs);

/// The numbers that may be quantities, and are not zero, a year, an index or a reference.
std::vector<Span> quantitiesIn(const QString& text);

/// Whether the text says that this name is Heaviside's step function.
bool isCalledStep(const Glyphs& glyphs, const QString& name);

} // namespace lucilia
