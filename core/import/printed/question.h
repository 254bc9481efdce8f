#pragma once

#include "core/base/note.h"

#include <QHash>
#include <QStringList>

namespace lucilia {

/// An ambiguity in a text, with the choices that the user is offered.
struct Question {
    QString id; ///< its key in `Answers`
    QString text;
    QStringList choices;
    int chosen = 0;
    int line = 0;
    bool isAnswered = false; ///< if not, `chosen` is the importer's guess
};

/// The question whose guess a note reports; null for any other note.
const Question* questionOf(const Note& note, const std::vector<Question>& questions);

/// Maps the id of a question to the user's choice, counted from 0.
using Answers = QHash<QString, int>;

} // namespace lucilia
