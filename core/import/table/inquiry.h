#pragma once

// What a table leaves open. The preview and the flags of `fit` answer the same questions.

#include "core/base/note.h"

#include <QString>

#include <array>

namespace lucilia {

/// In the order in which they are met.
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
    const char* answers; ///< words parted by bars; one in capitals stands for a value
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
        QString word;    ///< as a flag gives it
        QString meaning; ///< for this table

        bool operator==(const Option&) const = default;
    };

    Topic topic;
    std::vector<Option> options;
    QString guess = {};   ///< none if the table does not show the answer
    QString doubt = {};   ///< the place and the cause, if there is no guess
    QString subject = {}; ///< the text that may be a gap
    QString answer = {};  ///< the one in force

    bool operator==(const TableQuestion&) const = default;
};

/// By the topic and the subject. An answer without a subject holds for all others.
using TableAnswers = std::map<std::pair<Topic, QString>, QString>;

/// The account of one reading: what was asked, and what was assumed or left out.
class Inquiry {
public:
    explicit Inquiry(TableAnswers answers = {}) : m_answers(std::move(answers)) {}

    void setAnswers(TableAnswers answers) { m_answers = std::move(answers); }
    /// Empty if there is none.
    QString given(Topic topic, const QString& subject = {}) const;
    /// The texts that are said to be gaps.
    QStringList gaps() const;
    /// The answer that was given, or else the guess. With neither, the question stays open, and
    /// its doubt is thrown as an InputError.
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
/// Such as: a, b, c and 5 others.
QString listed(QStringList items);
/// Such as: rows 1 to 3 and 7.
QString numbered(const QString& noun, const std::vector<int>& numbers);

} // namespace lucilia
