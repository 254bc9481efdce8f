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
    bool isInverse = false; ///< the inverse is given, as in 1/γ = 7
    bool isInTable = false;
    /// Whether this is a further value in the same row of a table as the assignment before.
    bool isAlternative = false;
    /// The power of ten or the per cent sign that a table has in its heading or its unit.
    Span factor = {};
    /// In a table, the cell that holds the name.
    Span head = {};
    /// Whether this is known to be a "start": a variable's value at t = 0 or before. If so, `name`
    /// is the variable, and the argument is 0 or the time.
    bool isStart = false;
    /// Whether only the place in a list shows which variable this start belongs to.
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

/// Adds an assignment for each name, with its part of the right side.
void addAssignments(const Glyphs& glyphs, std::vector<Assignment> names, Span right,
                    std::vector<Assignment>& found);
/// Adds the values that are stated without an equals sign, as in "K is 50".
void addStatedValues(const Glyphs& glyphs, std::vector<Assignment>& found);

/// Adds assignments to d₁ and d₂ for "dᵢ = 0.1 (i = 1, 2)" or "d₁,₂ = 0.1", and drops that to i.
void expandIndices(const Glyphs& glyphs, std::vector<Assignment>& found);

/// The description in double quotes at a place, if there is one, as in the model language.
QString descriptionAt(const Glyphs& glyphs, qsizetype at);

} // namespace lucilia
