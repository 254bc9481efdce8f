#include "core/import/table/time/stamp.h"

#include "core/import/table/cells.h"
#include "core/import/table/time/date_form.h"
#include "core/import/table/time/months.h"

#include <QLocale>
#include <QRegularExpression>

namespace lucilia {
namespace {

using Field = Stamp::Field;

/// Scans a cell in one pass, without regular expressions, to keep long files fast.
class Scanner {
public:
    explicit Scanner(QStringView cell) : m_text(cell) {}

    std::optional<Stamp> stamp()
    {
        while (m_at < m_text.size()) {
            const QChar c = peek();
            if (c.isDigit() ? !takeNumber() : c.isLetter() ? !takeWord() : !takeSeparator()) {
                return std::nullopt;
            }
        }
        addDaysToClock();
        // A fourth field must be a weekday, as in Mon 04/03/2020.
        const bool isOverfull = m_fields.size() > std::ssize(m_stamp.fields);
        if (isOverfull && (m_fields.size() > 4 || !dropWeekday())) {
            return std::nullopt;
        }
        std::ranges::copy(m_fields, m_stamp.fields.begin());
        m_stamp.count = static_cast<int>(m_fields.size());
        return m_stamp.count > 0 || m_stamp.clock ? std::optional(m_stamp) : std::nullopt;
    }

private:
    QChar peek(qsizetype ahead = 0) const
    {
        return m_at + ahead < m_text.size() ? m_text[m_at + ahead] : QChar();
    }

    bool skip(char c)
    {
        const bool isThere = peek() == QChar::fromLatin1(c);
        m_at += isThere ? 1 : 0;
        return isThere;
    }

    Field digits()
    {
        constexpr int mostDigits = 17;
        Field field;
        for (; peek().isDigit() && field.digits < mostDigits; ++m_at, ++field.digits) {
            field.value = (10 * field.value) + peek().digitValue();
        }
        return field;
    }

    /// Reads durations beyond a day. Some instruments write 1.06:00:00, and Excel writes a date in
    /// January 1900.
    void addDaysToClock()
    {
        const auto year = std::ranges::find(m_fields, 1900, &Field::value);
        std::optional<qint64> days;
        if (m_fields.size() == 1 && m_stamp.separator == '.' && m_fields[0].digits <= 3) {
            days = m_fields[0].value;
        } else if (m_fields.size() == 3 && year != m_fields.end() && m_stamp.month.isEmpty()) {
            const qint64 other = m_fields[0].value;
            const qint64 middle = m_fields[1].value;
            // R puts the year first, and starts in 1899, so its durations work as true dates.
            days = (other == 1 || middle == 1) && year != m_fields.begin()
                       ? std::optional(other * middle)
                       : std::nullopt;
        }
        if (days && m_stamp.clock) {
            *m_stamp.clock += secondsIn(TimeUnit::Days) * static_cast<double>(*days);
            m_fields.clear();
        }
    }

    bool dropWeekday()
    {
        const auto named = std::ranges::find(m_fields, 0, &Field::digits);
        if (named == m_fields.end() || !isWeekdayName(m_stamp.month)) {
            return false;
        }
        m_fields.erase(named);
        m_stamp.month.clear();
        return true;
    }

    bool takeSeparator()
    {
        const QChar c = m_text[m_at++];
        if (m_fields.size() == 1 && m_stamp.separator.isNull()) {
            m_stamp.separator = c;
        }
        return (c.isSpace() || QStringView(u"-/.,_–'’").contains(c)) && m_at > 1;
    }

    bool takeNumber()
    {
        const bool isAfterT = m_at > 1 && m_text[m_at - 1] == 'T' && m_text[m_at - 2].isDigit();
        const Field field = digits();
        // In 04MAR2020:08:00, the first colon ends the date.
        if (field.digits == 4 && m_fields.size() == 2 && skip(':')) {
            m_fields.push_back(field);
            return true;
        }
        const bool mayBeClock = peek() == 'h' || (peek() == '.' && m_fields.size() == 3);
        if (peek() == ':' || (mayBeClock && peek(1).isDigit() && field.digits <= 2)) {
            return takeClock(field);
        }
        // A time of day may follow without colons, as in 20200304T0800 and 20200304080000.
        const int ofClock = isAfterT ? field.digits : field.digits - 8;
        // 2020030408 ends in an hour too, since as a Unix time it would lie beyond 2030.
        const bool hasHours =
            field.digits == 10 && field.value > 1'900'000'000 && field.value / 10'000 % 100 <= 12;
        if (hasHours || ofClock == 4 || ofClock == 6) {
            const qint64 size = hasHours ? 100 : ofClock == 4 ? 10'000 : 1'000'000;
            const qint64 time = field.value % size * (1'000'000 / size);
            const qint64 seconds = (time / 10'000 * 3600) + (time / 100 % 100 * 60) + (time % 100);
            m_stamp.clock = seconds;
            if (!isAfterT) {
                m_fields.push_back({field.value / size, 8});
            }
            return time < 240'000 && time / 100 % 100 < 60 && time % 100 < 60 && takeZone();
        }
        m_fields.push_back(field);
        return true;
    }

    bool takeClock(Field hours)
    {
        const bool isDotted = m_text[m_at++] == '.';
        const Field minutes = digits();
        m_stamp.hasSeconds = skip(isDotted ? '.' : ':');
        const Field seconds = m_stamp.hasSeconds ? digits() : Field{0, 2};
        double fraction = 0;
        m_stamp.hasFraction = (peek() == '.' || peek() == ',') && peek(1).isDigit();
        if (m_stamp.hasFraction) {
            ++m_at;
            const Field decimals = digits();
            fraction = static_cast<double>(decimals.value) / std::pow(10, decimals.digits) *
                       (m_stamp.hasSeconds ? 1 : 60);
        }
        if (m_stamp.clock || minutes.digits != 2 || seconds.digits != 2 || minutes.value > 59 ||
            seconds.value > 60) {
            return false;
        }
        m_at += peek().isSpace() ? 1 : 0;
        const QChar half = peek().toLower();
        if (const int dot = peek(1) == '.' ? 1 : 0;
            (half == 'a' || half == 'p') && peek(1 + dot).toLower() == 'm') {
            hours.value = (hours.value % 12) + (half == 'p' ? 12 : 0);
            m_at += 2 + dot;
            skip('.');
        }
        m_stamp.clock = (3600.0 * static_cast<double>(hours.value)) +
                        static_cast<double>((60 * minutes.value) + seconds.value) + fraction;
        return takeZone();
    }

    bool takeZone()
    {
        skip(' ');
        const qsizetype start = m_at;
        while (peek().isUpper()) {
            ++m_at;
        }
        m_at = peek().isLetter() ? start : m_at;
        const QStringView name = m_text.mid(start, m_at - start);
        if (peek() != '+' && peek() != '-') {
            const bool isKnown = name.empty() || name == u"Z" || name == u"UTC" || name == u"GMT";
            m_stamp.zone = isKnown ? QString() : name.toString();
            return true;
        }
        const int sign = m_text[m_at++] == '-' ? -1 : 1;
        const Field first = digits();
        const qint64 offset = first.digits > 2
                                  ? (first.value / 100 * 60) + (first.value % 100)
                                  : (60 * first.value) + (skip(':') ? digits().value : 0);
        m_stamp.clock = m_stamp.clock.value_or(0) - (60.0 * static_cast<double>(sign * offset));
        // An offset needs a date or seconds before it, since 8:00-9:00 is an interval.
        return first.digits > 0 && first.digits <= 4 && (!m_fields.empty() || m_stamp.hasSeconds);
    }

    bool takeWord()
    {
        const qsizetype start = m_at;
        while (peek().isLetter() || peek().isMark()) {
            ++m_at;
        }
        if (m_at - start == 1 && m_text[start] == 'T' && !m_fields.empty()) {
            return true;
        }
        const QString word = m_text.mid(start, m_at - start).toString().toLower();
        static const QStringList numerals = {"i",   "ii",   "iii", "iv", "v",  "vi",
                                             "vii", "viii", "ix",  "x",  "xi", "xii"};
        if (const auto month = static_cast<int>(numerals.indexOf(word)) + 1;
            month > 0 && m_fields.size() == 1 && !m_stamp.separator.isNull() &&
            m_at < m_text.size()) {
            m_stamp.month = QLocale::c().monthName(month).toLower();
            m_fields.push_back({});
            return true;
        }
        const TimePart part = word == "m" ? TimePart::Month : timePartOf(word);
        if (part == TimePart::Week || part == TimePart::Quarter || part == TimePart::DayOfYear ||
            word == "m") {
            m_stamp.mark = part;
            return true;
        }
        // Skip small words: the "th" of 4th, the "de" of 4 de marzo, and a short weekday.
        if (word.size() <= 2 || word == "del" || word == "uhr") {
            return !m_fields.empty() || m_stamp.clock || (word.size() == 2 && isWeekdayName(word));
        }
        if (!m_stamp.month.isEmpty() && !dropWeekday()) {
            return false;
        }
        m_stamp.month = word;
        m_fields.push_back({});
        return true;
    }

    QStringView m_text;
    qsizetype m_at = 0;
    Stamp m_stamp;
    QVarLengthArray<Field, 4> m_fields;
};

} // namespace

std::optional<Stamp> Stamp::of(const QString& cell)
{
    if (cell.size() > longestValue) {
        return std::nullopt;
    }
    static const QRegularExpression hour(R"((?i)(?:^| )\d\d?\K(?= ?[ap]m$))");
    const bool mayBeHour = cell.endsWith('m', Qt::CaseInsensitive);
    std::optional<Stamp> whole =
        Scanner(mayBeHour ? QString(cell).replace(hour, ":00") : cell).stamp();
    if (whole && !(whole->count == 3 && whole->fields[2].digits == 0)) {
        return whole;
    }
    // An interval such as 1-7 Mar is read as its last day, which alone is written in full.
    static const QRegularExpression shortened(
        R"(^\d\d?\.?(?: \p{L}+)? ?[-–] ?(\d\d?\.? \p{L}{3}.*))");
    if (const QRegularExpressionMatch last = shortened.match(cell); last.hasMatch() || whole) {
        return last.hasMatch() ? Scanner(last.capturedView(1)).stamp() : whole;
    }
    // A week may be given by its first and its last day, and is then put at the first.
    static const QRegularExpression stretch(
        R"(^(\S{8,10}|.{8,}(?= to | [-–] ))(?:/| ?[-–] ?| to )(\d.{7,})$)");
    const QRegularExpressionMatch ends = stretch.match(cell);
    const std::optional<Stamp> first = Scanner(ends.capturedView(1)).stamp();
    const std::optional<Stamp> last = Scanner(ends.capturedView(2)).stamp();
    return first && last && first->count == 3 && last->count == 3 ? first : std::nullopt;
}

bool Stamp::isEvident() const
{
    if (count < 2) {
        return clock && (count == 0 || fields[0].digits == 8);
    }
    // Spaces and commas also part the cells of a row.
    if (month.isEmpty() && mark == TimePart::None && (separator.isSpace() || separator == ',')) {
        return false;
    }
    // "Set 1" is a label, though it is September in Portugal.
    const bool isLabel = count == 2 && fields[0].digits == 0 && fields[1].digits == 1;
    // Between a day and a year, any word but a unit is taken for a month.
    const bool isFramed =
        count == 3 && fields[1].digits == 0 && timePartOf(month) == TimePart::None;
    if (!month.isEmpty() && !isFramed && englishMonth(month) == 0 &&
        (isLabel || !isMonthName(month))) {
        return false;
    }
    for (int form = 0; form <= static_cast<int>(DateForm::Season); ++form) {
        if (partsOf(*this, 1, static_cast<DateForm>(form))) {
            return true;
        }
    }
    return false;
}

std::optional<Duration> Duration::of(const QString& cell)
{
    static const QRegularExpression term(
        R"(\s*(?:([+-]?\d+(?:[.,]\d+)?)\s*(\p{L}+)\.?,?|^(\p{L}+)[. _]*([+-]?\d+(?:[.,]\d+)?)$))");
    std::optional<Duration> found;
    qsizetype at = 0;
    while (at < cell.size() && cell.size() <= longestValue) {
        const QRegularExpressionMatch match =
            term.match(cell, at, QRegularExpression::NormalMatch,
                       QRegularExpression::AnchorAtOffsetMatchOption);
        const TimePart part = timePartOf((match.captured(2) + match.captured(3)).toLower());
        const std::optional<TimeUnit> unit = unitOf(part);
        // H1, S2 and 3D are far more often labels than times.
        const bool isLabel =
            (match.capturedLength(3) == 1 && part != TimePart::Day && part != TimePart::Week) ||
            (match.capturedLength(2) == 1 && match.captured(2)[0].isUpper());
        // 3月4日 is a date.
        if (found && (found->unit == TimeUnit::Years || found->unit == TimeUnit::Months)) {
            return std::nullopt;
        }
        if (!unit || isLabel || part == TimePart::Date) {
            const std::optional<Stamp> rest =
                found ? Stamp::of(cell.mid(at).trimmed()) : std::nullopt;
            return rest && rest->count == 0
                       ? std::optional(Duration{found->seconds + *rest->clock, found->unit})
                       : std::nullopt;
        }
        const double count =
            QString(match.captured(1) + match.captured(4)).replace(',', '.').toDouble();
        found = {(found ? found->seconds : 0) + (count * secondsIn(*unit)),
                 found ? found->unit : *unit};
        at = match.capturedEnd();
    }
    return found;
}

} // namespace lucilia
