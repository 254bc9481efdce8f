#pragma once

// The ways in which a text gives a name a value or a formula.

#include "core/import/printed/glyphs/glyphs.h"

#include <QStringList>

namespace lucilia {

/// name(arguments) = right, a row of a table, or a phrase such as "K is 50".
struct Assignment {
    QString name = {};
    QStringList arguments = {};
    qsizetype at = 0;
    Span right = {};
    QString description = {};
    bool isInverse = false; ///< as in 1/γ = 7
    bool isInTable = false;
    /// A further column of the row before it.
    bool isAlternative = false;
    /// The power of ten or the per cent sign that a table has in its heading or its unit.
    Span factor = {};
    /// In a table, the cell of its name.
    Span head = {};
    /// Whether it is known to give a variable's value at t = 0 or before. If so, `name` is the
    /// variable, and the argument is 0 or the time.
    bool isStart = false;
    /// Whether only its place in a list shows which variable it starts.
    bool isByOrder = false;
};

/// How far a name or a list of names may stand before its equals sign.
constexpr qsizetype longestHead = 200;

/// The number or the "zero" that starts at a place in a sentence, with its unit.
Span valueFrom(const Glyphs& glyphs, qsizetype from);

/// Whether a name that starts here is a whole left side, and not the end of a + b or ωτ.
bool standsAlone(const Glyphs& glyphs, qsizetype start);

/// The parts of a list in brackets, between its commas.
std::vector<Span> itemsOf(const Glyphs& glyphs, Span list);

/// The names that make a whole left side at the end of `window`: one, or several in brackets.
std::vector<Assignment> namesBefore(const Glyphs& glyphs, Span window);

/// Gives each name its part of the right side.
void addAssignments(const Glyphs& glyphs, std::vector<Assignment> names, Span right,
                    std::vector<Assignment>& found);
/// Those without an equals sign.
void addStatedValues(const Glyphs& glyphs, std::vector<Assignment>& found);

/// Adds those of d₁ and d₂ for "dᵢ = 0.1 (i = 1, 2)" and for "d₁,₂ = 0.1", and drops that of the i.
void expandIndices(const Glyphs& glyphs, std::vector<Assignment>& found);

/// What stands in quotes at a place, as in the model language.
QString descriptionAt(const Glyphs& glyphs, qsizetype at);

} // namespace lucilia
