#include "core/import/table/time/months.h"

#include "core/import/table/cells.h"

#include <QLocale>
#include <QSet>

namespace lucilia {
namespace {

constexpr qsizetype shortestName = 3;

struct Language {
    QLocale locale;
    QHash<QString, int> months = {};
};

struct CalendarNames {
    std::vector<Language> languages;
    QSet<QString> months;
    QSet<QString> weekdays;
};

/// The longest word of a name, as in "de març" or "janv.".
QString wordIn(const QString& name)
{
    QStringView longest;
    for (qsizetype start = 0, end = 0; start < name.size(); start = ++end) {
        while (end < name.size() && (name[end].isLetter() || name[end].isMark())) {
            ++end;
        }
        longest =
            end - start > longest.size() ? QStringView(name).mid(start, end - start) : longest;
    }
    return longest.toString().toLower();
}

/// The names in all languages. They are gathered only once a word turns up that is not English.
const CalendarNames& names()
{
    static const CalendarNames all = [] {
        CalendarNames found;
        QSet<QString> seen;
        for (const QLocale& locale : QLocale::matchingLocales(
                 QLocale::AnyLanguage, QLocale::AnyScript, QLocale::AnyTerritory)) {
            // Most countries of one language have the same names.
            const QString sample = QString::number(locale.language()) + locale.monthName(1) +
                                   locale.monthName(9, QLocale::ShortFormat);
            if (seen.contains(sample)) {
                continue;
            }
            seen.insert(sample);
            Language& language = found.languages.emplace_back(Language{locale});
            for (const auto format : {QLocale::LongFormat, QLocale::ShortFormat}) {
                for (int month = 1; month <= 12; ++month) {
                    for (const QString& name : {locale.monthName(month, format),
                                                locale.standaloneMonthName(month, format)}) {
                        if (const QString word = wordIn(name);
                            word.size() >= shortestName &&
                            std::ranges::none_of(name, [](QChar c) { return c.isDigit(); })) {
                            language.months.insert(word, month);
                            found.months.insert(word);
                        }
                    }
                }
                for (int day = 1; day <= 7; ++day) {
                    found.weekdays.insert(wordIn(locale.dayName(day, format)));
                }
            }
        }
        return found;
    }();
    return all;
}

/// Whether the word is the name with letters or accents left out, as Mrz and fevr are.
bool abbreviates(const QString& word, const QString& name)
{
    const QString letters = name.normalized(QString::NormalizationForm_D);
    qsizetype at = 0;
    for (const QChar letter : word.normalized(QString::NormalizationForm_D)) {
        const qsizetype next = letters.indexOf(letter, at);
        if (next < 0 || (at == 0 && next > 0)) {
            return false;
        }
        at = next + 1;
    }
    return true;
}

/// The month that a word names, and the fit: 3 for the name, 2 for its start, 1 for a contraction.
std::pair<int, int> monthIn(const Language& language, const QString& word)
{
    std::pair<int, int> best(0, 0);
    for (auto name = language.months.begin(); name != language.months.end(); ++name) {
        const int fit = name.key() == word                                          ? 3
                        : name.key().startsWith(word)                               ? 2
                        : name.key()[0] == word[0] && abbreviates(word, name.key()) ? 1
                                                                                    : 0;
        if (fit > best.second || (fit > 0 && fit == best.second && name.value() != best.first)) {
            best = {fit > best.second ? name.value() : 0, fit};
        }
    }
    return best.first == 0 ? std::pair(0, 0) : best;
}

} // namespace

int englishMonth(const QString& word)
{
    static const QStringList english = [] {
        QStringList all;
        for (int month = 1; month <= 12; ++month) {
            all << QLocale::c().monthName(month).toLower();
        }
        return all;
    }();
    const auto found =
        std::ranges::find_if(english, [&](const QString& name) { return name.startsWith(word); });
    return found == english.end() || word.size() < shortestName
               ? 0
               : static_cast<int>(found - english.begin()) + 1;
}

bool isMonthName(const QString& word)
{
    return englishMonth(word) > 0 || (word.size() >= shortestName && names().months.contains(word));
}

bool isWeekdayName(const QString& word)
{
    return names().weekdays.contains(word);
}

QHash<QString, int> monthsNamed(const QStringList& words, Inquiry& inquiry)
{
    QHash<QString, int> english;
    std::ranges::for_each(words, [&](const QString& word) { english[word] = englishMonth(word); });
    const QString given = inquiry.given(Topic::Language);
    if (words.empty() || (given.isEmpty() && english.keys(0).empty())) {
        return english;
    }
    TableQuestion question{Topic::Language, {}};
    std::vector<QHash<QString, int>> readings;
    int bestFit = 1;
    for (const Language& language : names().languages) {
        if (!given.isEmpty() && language.locale.language() != QLocale(given).language()) {
            continue;
        }
        QHash<QString, int> months;
        int fit = 0;
        for (const QString& word : words) {
            const auto [month, own] = monthIn(language, word);
            months[word] = month;
            // One more word that is explained outweighs any closer fit of the others.
            fit += month > 0 ? (3 * static_cast<int>(words.size())) + own : 0;
        }
        if (fit > bestFit) {
            readings.clear();
            question.options.clear();
            bestFit = fit;
        }
        if (fit == bestFit && std::ranges::count(readings, months) == 0) {
            readings.push_back(months);
            question.options.push_back({QLocale::languageToCode(language.locale.language()),
                                        QLocale::languageToString(language.locale.language())});
        }
    }
    if (readings.size() > 1) {
        const auto differs = [&](const QString& word) {
            return readings[0][word] != readings[1][word];
        };
        question.doubt = quoted(*std::ranges::find_if(words, differs)) +
                         " is not the same month in every language";
        inquiry.settle(question);
    }
    return readings.empty() ? QHash<QString, int>() : readings[0];
}

} // namespace lucilia
