#pragma once

// The questions that a table leaves open. The preview and the flags of `fit` both answer them.

#include "core/base/note.h"

#include <QString>

#include <array>

namespace lucilia {

/// What a question is about, in the order in which the reader meets them.
enum class Topic : std::uint8_t {
    Separator,
    Headings,
    Layout,
    Time,
    Language,
    Dates,
    Weeks,
    February,
    Restart,
    NoTime,
    Unit,
    Decimal,
    Gap,
    Limit,
    Percent
};

struct TopicName {
    const char* flag;
    const char* answers; ///< separated by bars; a word in capitals stands for a value
    const char* title;
};

inline constexpr std::array<TopicName, 15> topicNames = {
    {{"separator", "comma|semicolon|tab|bar|space", "What parts the cells"},
     {"header-row", "ROW", "The row of the headings"},
     {"layout", "columns|rows|months|years", "Where the series stand"},
     {"time", "COLUMN", "The column of the time"},
     {"language", "CODE", "The language of the months"},
     {"dates", "ymd|dmy|mdy|dm|md|ym|my|week|quarter|yday|season|hm|ms|unix|number",
      "How the times are written"},
     {"weeks", "iso|us|listed", "How weeks are numbered"},
     {"february", "28|29", "February has"},
     {"restart", "next|noon|same", "Where the time starts again"},
     {"no-time", "omit|above", "A row without a time"},
     {"time-unit", "days|weeks|months|years|hours|minutes|seconds", "The model's time is in"},
     {"decimal", "point|comma", "The decimal mark"},
     {"gap", "TEXT", "What stands for a gap"},
     {"below-limit", "omit|limit|half|written|NUMBER", "Values below a limit of detection"},
     {"percent", "keep|fraction", "Values in per cent"}}};

inline const TopicName& nameOf(Topic topic)
{
    return topicNames.at(static_cast<std::size_t>(topic));
}

struct TableQuestion {
    struct Option {
        QString word;    ///< the answer as a flag gives it
        QString meaning; ///< what that means for this table

        bool operator==(const Option&) const = default;
    };

    Topic topic;
    std::vector<Option> options;
    QString guess = {};   ///< empty if the table does not show the answer
    QString doubt = {};   ///< the place and cause of the doubt, if there is no guess
    QString subject = {}; ///< the text that may be a gap
    QString answer = {};  ///< the answer in force: the given one, or else the guess

    bool operator==(const TableQuestion&) const = default;
};

/// The user's answers, by topic and subject. One without a subject is the default for its topic.
using TableAnswers = std::map<std::pair<Topic, QString>, QString>;

/// The record of reading one table: what was asked, and what was assumed or left out.
class Inquiry {
public:
    explicit Inquiry(TableAnswers answers = {}) : m_answers(std::move(answers)) {}

    void setAnswers(TableAnswers answers) { m_answers = std::move(answers); }
    /// The user's answer, or empty if there is none.
    QString given(Topic topic, const QString& subject = {}) const;
    /// The cell texts that the user has declared to be gaps.
    QStringList gaps() const;
    /// Records a question, and returns the user's answer or else the guess. With neither, the
    /// question stays open, and its doubt is thrown as an InputError.
    QString settle(TableQuestion question);
    const std::vector<TableQuestion>& questions() const { return m_questions; }
    const TableQuestion* openQuestion() const;

    void note(Note::Kind kind, const QString& text);
    const Notes& notes() const { return m_notes; }

private:
    TableAnswers m_answers;
    std::vector<TableQuestion> m_questions;
    Notes m_notes;
};

[[noreturn]] void reject(const QString& cause, const QString& fix = {});
/// Joins items for a message, such as: a, b, c and 5 others.
QString listed(QStringList items);
/// Lists numbers for a message, such as: rows 1 to 3 and 7.
QString numbered(const QString& noun, const std::vector<int>& numbers);

} // namespace lucilia
