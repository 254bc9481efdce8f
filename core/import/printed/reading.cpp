#include "core/import/printed/reading.h"

namespace lucilia {

const Question* questionOf(const Note& note, const std::vector<Question>& questions)
{
    const auto found = std::ranges::find_if(questions, [&](const Question& question) {
        return note.text.starts_with(question.text.toStdString());
    });
    return found != questions.end() ? &*found : nullptr;
}

bool Reading::knows(const QString& name) const
{
    return variables.contains(name) || constants.contains(name) || functions.contains(name) ||
           definitions.contains(name) || seenAlone.contains(name);
}

int Reading::ask(const QString& id, const QString& text, const QStringList& choices, int guess,
                 int line)
{
    if (const auto asked = std::ranges::find(questions, id, &Question::id);
        asked != questions.end()) {
        return std::min(asked->chosen, static_cast<int>(choices.size()) - 1);
    }
    // An answer may be left from another system, whose question had more choices.
    const bool isAnswered = answers.value(id, -1) >= 0 && answers[id] < choices.size();
    return questions
        .emplace_back(
            Question{id, text, choices, isAnswered ? answers[id] : guess, line, isAnswered})
        .chosen;
}

int Reading::askOneOf(const QString& kind, const QString& text, const QStringList& choices,
                      int guess, int line)
{
    const auto same = std::ranges::find(questions, text, &Question::text);
    const auto earlier = std::ranges::count_if(
        questions, [&](const Question& question) { return question.id.startsWith(kind); });
    return ask(same != questions.end() ? same->id : kind + QString::number(earlier + 1), text,
               choices, guess, line);
}

void Reading::note(const QString& text, int line)
{
    notes.add({Note::Kind::Reading, text.toStdString(), {.lines = {line}}});
}

void Reading::adopt(const Question& question)
{
    ask(question.id, question.text, question.choices, question.chosen, question.line);
}

void Reading::assume(const QString& text, const std::set<int>& lines)
{
    notes.add({Note::Kind::Assumption, text.toStdString(), {.lines = lines}});
}

} // namespace lucilia
