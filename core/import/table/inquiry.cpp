#include "core/import/table/inquiry.h"

#include "core/base/input_error.h"

#include <QStringList>

namespace lucilia {

QString Inquiry::given(Topic topic, const QString& subject) const
{
    auto found = m_answers.find({topic, subject});
    found = found == m_answers.end() ? m_answers.find({topic, {}}) : found;
    return found == m_answers.end() ? QString() : found->second;
}

QStringList Inquiry::gaps() const
{
    QStringList texts;
    for (const auto& [key, answer] : m_answers) {
        if (key.first == Topic::Gap && answer == key.second) {
            texts << answer;
        }
    }
    return texts;
}

QString Inquiry::settle(TableQuestion question)
{
    const QString answer = given(question.topic, question.subject);
    question.answer = answer.isEmpty() ? question.guess : answer;
    const auto same = std::ranges::find_if(m_questions, [&](const TableQuestion& each) {
        return each.topic == question.topic && each.subject == question.subject;
    });
    if (same == m_questions.end()) {
        m_questions.push_back(question);
    } else if (question.guess.isEmpty()) {
        *same = question;
    }
    if (question.answer.isEmpty()) {
        reject(question.doubt);
    }
    return question.answer;
}

const TableQuestion* Inquiry::openQuestion() const
{
    const auto found = std::ranges::find(m_questions, QString(), &TableQuestion::answer);
    return found == m_questions.end() ? nullptr : &*found;
}

void Inquiry::note(Note::Kind kind, const QString& text)
{
    m_notes.add({kind, text.toStdString()});
}

void reject(const QString& cause, const QString& fix)
{
    throw InputError(cause.toStdString(), {}, fix.toStdString());
}

QString listed(QStringList items)
{
    constexpr qsizetype mostListed = 6;
    if (items.size() > mostListed) {
        items[mostListed - 1] = QString::number(items.size() + 1 - mostListed) + " others";
        items.resize(mostListed);
    }
    const QString last = items.empty() ? QString() : items.takeLast();
    return items.empty() ? last : items.join(", ") + " and " + last;
}

QString numbered(const QString& noun, const std::vector<int>& numbers)
{
    constexpr qsizetype mostStretches = 4;
    QStringList stretches;
    std::size_t first = 0;
    while (first < numbers.size() && stretches.size() < mostStretches) {
        std::size_t last = first;
        while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) {
            ++last;
        }
        last = last == first + 1 ? first : last;
        stretches << QString::number(numbers[first]) +
                         (last > first ? " to " + QString::number(numbers[last]) : "");
        first = last + 1;
    }
    if (first < numbers.size()) {
        stretches << QString::number(numbers.size() - first) + " more";
    }
    return noun + (numbers.size() > 1 ? "s " : " ") + listed(stretches);
}

} // namespace lucilia
