#pragma once

#include "core/model/note.h"

#include <QHash>
#include <QSet>
#include <QStringList>

namespace lucilia {

/// Something that a text leaves open.
struct Question {
    QString id; ///< under which it is answered
    QString text;
    QStringList choices;
    int chosen = 0;
    int line = 0;
    bool isAnswered = false; ///< if not, the choice is the likeliest
};

/// The question whose guess a note reports; null for any other note.
const Question* questionOf(const Note& note, const std::vector<Question>& questions);

/// For the id of a question, a choice counted from 0.
using Answers = QHash<QString, int>;

/// What is known of a system's names, and what has had to be guessed so far.
struct Reading {
    Answers answers = {};
    QSet<QString> variables = {};
    QSet<QString> constants = {};   ///< that have a value
    QSet<QString> functions = {};   ///< that the text defines
    QSet<QString> definitions = {}; ///< of the time or the state, with no argument but t
    QSet<QString> seenAlone = {};
    QSet<QString> delays = {};

    std::vector<Question> questions = {};
    Notes notes = {};
    /// Those that a reader might have taken otherwise, although the names settle them.
    QStringList products = {};

    bool knows(const QString& name) const;
    /// The user's choice, or else the guess.
    int ask(const QString& id, const QString& text, const QStringList& choices, int guess,
            int line);
    /// The id for one more question of a kind, or that of the one with this text.
    QString idFor(const QString& kind, const QString& text) const;
    void note(const QString& text, int line);
};

} // namespace lucilia
