#pragma once

#include "core/import/printed/question.h"

#include <QSet>

namespace lucilia {

/// What is known of a system's names, and what has had to be guessed so far.
struct Reading {
    Answers answers = {};
    QSet<QString> variables = {};
    QSet<QString> constants = {};   ///< that have a value
    QSet<QString> functions = {};   ///< that the text defines
    QSet<QString> definitions = {}; ///< of the time or the state, with no argument but t
    QSet<QString> seenAlone = {};
    QSet<QString> delays = {};
    QSet<QString> exponents = {}; ///< names that a copy has lowered to the line
    bool speaksOfConvolution = false;

    std::vector<Question> questions = {};
    Notes notes = {};
    /// Those that a reader might have taken otherwise, although the names settle them.
    QStringList products = {};
    /// Where the right sides start of the assignments that were used, or offered in a question.
    QSet<qsizetype> accounted = {};

    bool knows(const QString& name) const;
    /// The user's choice, or else the guess.
    int ask(const QString& id, const QString& text, const QStringList& choices, int guess,
            int line);
    /// Likewise for one of several questions of a kind, which are numbered as they come.
    int askOneOf(const QString& kind, const QString& text, const QStringList& choices, int guess,
                 int line);
    void note(const QString& text, int line);
};

} // namespace lucilia
