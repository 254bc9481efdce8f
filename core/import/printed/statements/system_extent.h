#pragma once

// Finds what else belongs to a system: stray lines, and equations that stand apart from it.

#include "core/import/printed/statements/statements.h"

#include <QSet>

namespace lucilia {

/// Whether a right side uses one of the variables. If it writes (t) anywhere, a name without an
/// argument counts as a parameter.
bool mentions(const Glyphs& glyphs, Span right, const QSet<QString>& variables);

/// Makes one system of those that need each other, since a paper may bring in its equations one by
/// one, with a paragraph on each.
void joinSystems(const Glyphs& glyphs, Statements& found);

/// Finds the lines beside a system that belong to none of its equations. In a copy, mathematics on
/// a line of its own was a part of a fraction, or a tall bracket.
void addStrays(const Glyphs& glyphs, PrintedSystem& system);

} // namespace lucilia
