#pragma once

#include "core/import/printed/question.h"

#include <QSet>

namespace lucilia {

/// More warnings or products than this would bury the other notes.
constexpr qsizetype mostOfAKind = 12;

/// The state of reading one system: what is known of its names, and the guesses and notes so far.
struct Reading {
    Answers answers = {};
    QSet<QString> variables = {};
    QSet<QString> constants = {};   ///< names that have a value
    QSet<QString> functions = {};   ///< functions that the text defines
    QSet<QString> definitions = {}; ///< names with a formula that has no argument but t
    /// Names that occur on their own somewhere, which helps to split runs of letters.
    QSet<QString> seenAlone = {};
    QSet<QString> delays = {};
    QSet<QString> exponents = {}; ///< exponents that a PDF copy has lowered to the line
    bool speaksOfConvolution = false;

    std::vector<Question> questions = {};
    Notes notes = {};
    /// Products that a person might read otherwise, although the known names settle them.
    QStringList products = {};
    /// The start of the right side of each assignment that was used, or offered in a question.
    QSet<qsizetype> accounted = {};

    bool knows(const QString& name) const;
    /// Records a question, and returns the user's choice or else the guess.
    int ask(const QString& id, const QString& text, const QStringList& choices, int guess,
            int line);
    /// Like `ask`, for one of several questions of a kind. Their ids are numbered as they come.
    int askOneOf(const QString& kind, const QString& text, const QStringList& choices, int guess,
                 int line);
    /// Records a question that was first put in another reading.
    void adopt(const Question& question);
    void note(const QString& text, int line);
    void assume(const QString& text, const std::set<int>& lines = {});
};

} // namespace lucilia
