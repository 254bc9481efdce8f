#pragma once

#include "core/base/note.h"

#include <QHash>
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

} // namespace lucilia
