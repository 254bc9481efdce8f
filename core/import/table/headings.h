#pragma once

// What the words of a heading say about its column.

#include <QStringList>

#include <optional>

namespace lucilia {

/// The unit of the model's time, in the order of the answers to `Topic::Unit`.
enum class TimeUnit : std::uint8_t { Days, Weeks, Months, Years, Hours, Minutes, Seconds };
inline constexpr std::array<const char*, 7> timeUnitNames = {"days",  "weeks",   "months", "years",
                                                             "hours", "minutes", "seconds"};
/// A year is Julian, and a month a twelfth of it.
double secondsIn(TimeUnit unit);

/// The part of a time that a column may give. From `Date` on, each is finer than those before it.
enum class TimePart : std::uint8_t {
    None,
    Time, ///< a time in a unit that is not named
    Date,
    Year,
    Quarter,
    Month,
    Week,
    DayOfYear,
    Day,
    Clock,
    Hour,
    Minute,
    Second
};

std::optional<TimeUnit> unitOf(TimePart part);
/// The part of a time that a lower-case word or abbreviation names.
TimePart timePartOf(const QString& word);

/// Which part of a time a heading names, and how strongly.
struct TimeHeading {
    enum Weight : std::uint8_t {
        Silent,
        Mention, ///< as in: doubling time
        Lead,    ///< as in: days after infection
        Whole    ///< as in: time (h)
    };

    TimePart part = TimePart::None;
    Weight weight = Silent;

    /// The unit of a rate, as in "cases per day", does not count.
    explicit TimeHeading(const QString& heading);
    bool isPlain() const { return weight >= Lead; }
};

/// Whether one of the cells plainly names a time.
bool namesTime(const QStringList& cells);

/// The words of a heading, in lower case. Capitals, digits and signs split it: HoursPI has two.
QStringList wordsOf(const QString& heading);
/// Whether the heading has one of the `words`, which are separated by spaces.
bool hasWord(const QString& heading, const char* words);
/// How many weeks a biweek has, or days a dekad or a pentad; 1 for any other heading.
int strideOf(const QString& heading);
/// Whether the heading names a time in a language that has a decimal comma.
bool isContinental(const QString& heading);
/// Words in the heading of a column that tells experiments apart.
inline constexpr const char* labelWords =
    "set experiment exp replicate rep culture group run series "
    "treatment site trial cage patient subject id";
/// A heading in lower case, and without a unit in brackets.
QString bareHeading(const QString& heading);
/// The `bareHeading` without a number at its end, so that rep1 and rep2 are alike.
QString stemOf(const QString& heading);
/// Whether the heading names a limit of detection.
bool isLimitHeading(const QString& heading);
/// Whether the heading names a column that flags the values below a limit of detection.
bool isCensoringHeading(const QString& heading);

} // namespace lucilia
