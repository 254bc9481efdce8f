#pragma once

// What a text states, found by its equals signs and its tables. The prose between is not read.

#include "core/printed/glyphs.h"

#include <QStringList>

namespace lucilia {

struct Span {
    qsizetype from = 0;
    qsizetype to = 0;

    bool isEmpty() const { return to <= from; }
};

/// factor x′ rest = right
struct PrintedEquation {
    QString variable;
    Span whole;
    Span factor = {};
    Span rest = {};
    Span right = {};
    /// What follows on its row, and is neither a number nor a condition on the time.
    Span leftOut = {};
    bool isHigherOrder = false;
    QString description = {};
};

struct PrintedSystem {
    std::vector<PrintedEquation> equations;
    QString label = {};
};

/// name(arguments) = right, or a row of a table.
struct Assignment {
    QString name;
    QStringList arguments;
    qsizetype at = 0;
    Span right;
    QString description = {};
};

struct Statements {
    std::vector<PrintedSystem> systems;
    std::vector<Assignment> assignments; ///< in the order of the text
};

/// Throws InputError if there are more than can be read in a moment.
Statements statementsIn(const Glyphs& glyphs);

/// A regular expression for a name with its accent and its scripts.
const QString& namePattern();
/// Such a name in the model language: `d1`, `mu_T`, `x_bar`.
QString identifierOf(const QString& printed);
/// The end of the bracket or group that opens at `at`, or `limit` if it does not close.
qsizetype endOfBracket(const QString& text, qsizetype at, qsizetype limit);
/// Glyphs as text that a user can read.
QString readable(QString glyphs);

} // namespace lucilia
