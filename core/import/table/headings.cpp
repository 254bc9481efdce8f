#include "core/import/table/headings.h"

#include <QHash>
#include <QRegularExpression>

namespace lucilia {
namespace {

struct TimeWord {
    TimePart part = TimePart::None;
    bool isContinental = false;
};

/// The words for times and their units, since Qt knows only those for months. Words after the bar
/// belong to languages that have a decimal comma.
const QHash<QString, TimeWord>& timeWords()
{
    static const QHash<QString, TimeWord> all = [] {
        using enum TimePart;
        QHash<QString, TimeWord> words;
        for (const auto& [part, list] :
             {std::pair(Time,
                        "t time times timepoint elapsed generation generations 时间 時間 時刻 시간 "
                        "| zeit uhrzeit temps tiempo tempo tijd tid czas čas aika idő zaman время"),
              {Date, "date dates datetime timestamp epoch unix 日期 日付 날짜 | datum fecha dato "
                     "tarih дата"},
              {Year, "y yr yrs yy yyyy year years 年 年份 년 | jahr jahre année annee années año "
                     "ano años anos anno jaar år rok vuosi év yıl год"},
              {Quarter, "q qtr quarter | quartal trimestre"},
              {Month, "mo mon mth month months yyyymm 月 月份 월 | monat monate mois mes mês meses "
                      "mese maand månad måned miesiąc měsíc месяц"},
              {Week,
               "w wk wks ew cw week weeks yyyyww 周 週 | kw woche wochen semaine semaines semana "
               "semanas settimana vecka uke uge viikko tydzień týden неделя"},
              {DayOfYear, "doy yday jday julian dayofyear"},
              {Day, "d dd dy day days dpi 日 天 일 | tag tage jour jours día dia días dias giorno "
                    "giorni dag dagen dzień dni päivä gün день сутки"},
              {Hour, "h hh hr hrs hour hours hpi 時 小时 | stunde stunden heure heures hora horas "
                     "ora ore uur godzina час часы"},
              {Minute, "min mins minute minutes 分 | minuten minuto minutos minuti мин"},
              {Second,
               "s sec secs second seconds 秒 | sekunde sekunden seconde secondes segundos"}}) {
            for (bool isPastBar = false; const QString& word : QString(list).split(' ')) {
                isPastBar = isPastBar || word == '|';
                words[word] = {word == '|' ? None : part, isPastBar};
            }
        }
        return words;
    }();
    return all;
}

/// The part of a time that the end of a compound word names, as in epiweek and Meldejahr.
TimePart partAtEndOf(const QString& word)
{
    constexpr qsizetype shortestEnd = 4;
    constexpr qsizetype longestWord = 30;
    for (qsizetype start = 2; word.size() < longestWord && start + shortestEnd <= word.size();
         ++start) {
        if (const TimePart part = timePartOf(word.mid(start)); part != TimePart::None) {
            return part;
        }
    }
    return TimePart::None;
}

} // namespace

double secondsIn(TimeUnit unit)
{
    constexpr std::array<double, timeUnitNames.size()> seconds = {86400, 604800, 2629800, 31557600,
                                                                  3600,  60,     1};
    return seconds.at(static_cast<std::size_t>(unit));
}

std::optional<TimeUnit> unitOf(TimePart part)
{
    using enum TimePart;
    // A number under "date" is a spreadsheet's count of days.
    static const std::map<TimePart, TimeUnit> units = {
        {Date, TimeUnit::Days},  {Year, TimeUnit::Years},     {Month, TimeUnit::Months},
        {Week, TimeUnit::Weeks}, {DayOfYear, TimeUnit::Days}, {Day, TimeUnit::Days},
        {Hour, TimeUnit::Hours}, {Minute, TimeUnit::Minutes}, {Second, TimeUnit::Seconds}};
    const auto found = units.find(part);
    return found == units.end() ? std::nullopt : std::optional(found->second);
}

TimePart timePartOf(const QString& word)
{
    return timeWords().value(word).part;
}

TimeHeading::TimeHeading(const QString& heading)
{
    static const QStringList rates = {"per", "pro", "par", "por", "/"};
    static const QStringList fillers = {"/",  "in",  "of",  "the", "no",   "nr",      "number",
                                        "mm", "iso", "epi", "utc", "mmwr", "calendar"};
    const QStringList words = wordsOf(heading);
    if (words.join(' ').contains("day of year") || heading == "MM") {
        part = heading == "MM" ? TimePart::Month : TimePart::DayOfYear;
        weight = Whole;
        return;
    }
    bool isWhole = true;
    bool isLed = true;
    for (qsizetype i = 0; i < words.size() && !(words[i] == "of" && part != TimePart::None); ++i) {
        TimePart own = timePartOf(words[i]);
        const bool isCompound = own == TimePart::None;
        own = isCompound ? partAtEndOf(words[i]) : own;
        // A single letter is more often a variable, unless it is the unit of a time.
        const bool isLetter = words[i].size() == 1 && words[i][0].unicode() < 128;
        const bool isRate = i > 0 && rates.contains(words[i - 1]) && part == TimePart::None;
        if (own == TimePart::None || isRate ||
            (isLetter && part == TimePart::None && !(i == 0 && words[i] == "t"))) {
            isWhole = isWhole && fillers.contains(words[i]);
            isLed = isLed && (part != TimePart::None || fillers.contains(words[i]));
            continue;
        }
        isLed = isLed && !(isCompound && own == TimePart::Time && part == TimePart::None);
        isLed = isLed && !(isLetter && i == 0 && heading.startsWith('T'));
        part = std::max(part, own);
    }
    // "Onset week" is a time, but "sick days" and "doubling time" are measurements.
    isLed = isLed || (words.size() == 2 && part > TimePart::Time && timePartOf(words[1]) == part &&
                      words[1].size() > 2 && !words[1].endsWith('s') && !rates.contains(words[0]) &&
                      part < TimePart::Minute);
    // "T (h)" is a time, but "T cells" is not.
    isLed = isLed || (heading.startsWith('T') && isWhole && part > TimePart::Date);
    weight = part == TimePart::None ? Silent : !isLed ? Mention : isWhole ? Whole : Lead;
}

bool namesTime(const QStringList& cells)
{
    return std::ranges::any_of(cells,
                               [](const QString& cell) { return TimeHeading(cell).isPlain(); });
}

QStringList wordsOf(const QString& heading)
{
    static const QRegularExpression word(R"(\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\d+|/)");
    constexpr qsizetype longest = 200;
    QStringList words;
    for (const auto& match : word.globalMatch(heading.left(longest))) {
        words << match.captured().toLower();
    }
    return words;
}

bool hasWord(const QString& heading, const char* words)
{
    const QStringList wanted = QString(words).split(' ');
    return std::ranges::any_of(wordsOf(heading),
                               [&](const QString& word) { return wanted.contains(word); });
}

int strideOf(const QString& heading)
{
    return hasWord(heading, "biweek")                             ? 2
           : hasWord(heading, "pentad")                           ? 5
           : hasWord(heading, "dekad dekade decad decade décade") ? 10
                                                                  : 1;
}

bool isContinental(const QString& heading)
{
    return std::ranges::any_of(wordsOf(heading), [](const QString& word) {
        return timeWords().value(word).isContinental;
    });
}

QString bareHeading(const QString& heading)
{
    static const QRegularExpression unit(R"(\s*[(\[（].*$)");
    return QString(heading).remove(unit).toLower();
}

QString stemOf(const QString& heading)
{
    static const QRegularExpression number(R"([\s._]*\d+$)");
    return bareHeading(heading).remove(number);
}

bool isLimitHeading(const QString& heading)
{
    static const QRegularExpression limit(
        R"(^(l?lo[dq]|(lower[ _.])?limit[ _.]of[ _.](detect|quantif)\w*|detection[ _.]?limit)$)");
    return bareHeading(heading).contains(limit);
}

bool isCensoringHeading(const QString& heading)
{
    static const QRegularExpression flag(
        R"(^(is[ _.]?)?(cens|censored|blq|bloq|bql|bdl|(below[ _.]?|<)(l?lo[dq]|limit))$)");
    return bareHeading(heading).contains(flag);
}

} // namespace lucilia
