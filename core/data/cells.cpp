#include "core/data/cells.h"

#include "core/model/input_error.h"

#include <QDate>
#include <QRegularExpression>
#include <QSet>

#include <cmath>

namespace lucilia {
namespace {

/// No number or date is longer.
constexpr int longestValue = 60;
constexpr double secondsPerDay = 86400;

/// With a plain minus sign, and without spaces or apostrophes between groups of three digits.
QString plain(QString cell)
{
    static const QRegularExpression grouped(
        R"(^[+-]?\d{1,3}([ '’\x{a0}\x{202f}\x{2009}]\d{3})+([.,]\d*)?$)");
    static const QRegularExpression gap(R"([^\d.,+-])");
    cell.replace(u'−', u'-');
    return cell.size() > 4 && grouped.match(cell).hasMatch() ? cell.remove(gap) : cell;
}

/// If `mark` is the decimal mark, and the other one may part the thousands.
std::optional<double> numberWith(QString cell, QChar mark)
{
    const QChar other = mark == '.' ? ',' : '.';
    if (cell.contains(other)) {
        static const QRegularExpression withPoint(R"(^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$)");
        static const QRegularExpression withComma(R"(^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$)");
        if (!(mark == '.' ? withPoint : withComma).match(cell).hasMatch()) {
            return std::nullopt;
        }
        cell.remove(other);
    }
    bool isNumber = false;
    const double value = cell.replace(',', '.').toDouble(&isNumber);
    return isNumber && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

struct Readings {
    std::optional<double> withPoint = {};
    std::optional<double> withComma = {};

    explicit Readings(const QString& cell)
    {
        bool isPlain = false;
        if (const double value = cell.toDouble(&isPlain); isPlain && std::isfinite(value)) {
            withPoint = value;
            // Most cells end here, which a long file needs.
            const auto point = cell.indexOf('.');
            withComma = point < 0                  ? withPoint
                        : point + 4 == cell.size() ? numberWith(cell, ',')
                                                   : std::nullopt;
        } else if (cell.size() <= longestValue) {
            withPoint = numberWith(plain(cell), '.');
            withComma = numberWith(plain(cell), ',');
        }
    }
};

/// A date, a time of the clock, or both.
struct Moment {
    int year = 0; ///< none without a date
    int month = 0;
    int day = 0;
    bool mayBeSwapped = false; ///< the day and the month
    double seconds = 0;
};

int monthNamed(const QString& word)
{
    for (int month = 1; month <= 12 && word.size() >= 3; ++month) {
        if (QLocale::c().monthName(month).startsWith(word, Qt::CaseInsensitive)) {
            return month;
        }
    }
    return 0;
}

bool readDate(const QString& text, Moment& moment)
{
    static const QRegularExpression form(
        R"(^(\d+|[a-z]+)\.?([-/., ] ?)(\d+|[a-z]+)(?:\.?[-/., ] ?(\d+))?$)",
        QRegularExpression::CaseInsensitiveOption);
    const QRegularExpressionMatch match =
        form.match(isCompactDate(text) ? QString(text).insert(6, '-').insert(4, '-') : text);
    const QString first = match.captured(1);
    const QString second = match.captured(3);
    const QString third = match.captured(4);
    const auto monthOf = [](const QString& part) {
        return std::max(monthNamed(part), part.size() <= 2 ? part.toInt() : 0);
    };
    const bool isSpelled = monthNamed(first) + monthNamed(second) > 0;
    if (!match.hasMatch() ||
        (!isSpelled && (match.captured(2).contains(' ') || match.captured(2) == ","))) {
        return false;
    }
    if (first.size() == 4 && first[0].isDigit()) {
        moment = {first.toInt(), monthOf(second), third.isEmpty() ? 1 : third.toInt(), false,
                  moment.seconds};
    } else if (third.isEmpty()) {
        moment = {second.size() == 4 ? second.toInt() : 0, monthOf(first), 1, false,
                  moment.seconds};
    } else {
        // As POSIX reads a year of two digits.
        constexpr int pivot = 69;
        const int written = third.toInt();
        const int year = third.size() == 4   ? written
                         : third.size() != 2 ? 0
                                             : written + (written < pivot ? 2000 : 1900);
        const bool isMonthFirst = monthNamed(first) > 0;
        moment = {year, monthOf(isMonthFirst ? first : second),
                  (isMonthFirst ? second : first).toInt(), !isSpelled && match.captured(2) != ".",
                  moment.seconds};
    }
    return moment.year > 0 && moment.month > 0 && moment.day > 0;
}

std::optional<Moment> momentOf(const QString& cell)
{
    static const QRegularExpression clock(
        R"((?:^|(?<=\d)(?:T|,? +))(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:([ap])m)?(?:Z| ?UTC|([+-])(\d\d):?(\d\d))?$)",
        QRegularExpression::CaseInsensitiveOption);
    if (cell.size() > longestValue) {
        return std::nullopt;
    }
    Moment moment;
    const QRegularExpressionMatch time = clock.match(cell);
    if (time.hasMatch()) {
        const QString half = time.captured(4).toLower();
        const int hour = half.isEmpty() ? time.captured(1).toInt()
                                        : (time.captured(1).toInt() % 12) + (half == "p" ? 12 : 0);
        const int zone = (time.captured(5) == "-" ? -1 : 1) *
                         ((60 * time.captured(6).toInt()) + time.captured(7).toInt());
        moment.seconds =
            (60.0 * ((60 * hour) + time.captured(2).toInt() - zone)) + time.captured(3).toDouble();
    }
    const QString date = time.hasMatch() ? cell.left(time.capturedStart()) : cell;
    return (date.isEmpty() && time.hasMatch()) || readDate(date, moment) ? std::optional(moment)
                                                                         : std::nullopt;
}

bool isMissing(const QString& cell)
{
    static const QSet<QString> words = {"na",  "n/a",  "n.a.", "#n/a", "#nv",  "<na>",
                                        "nan", "null", "none", "nd",   "n.d.", "missing",
                                        "-",   "--",   "–",    "—",    ".",    "?"};
    return cell.isEmpty() || (!cell[0].isDigit() && words.contains(cell.toLower()));
}

[[noreturn]] void rejectCell(const Cell& cell, const QString& heading, const QString& cause,
                             const QString& fix)
{
    rejectRow(cell.row, quoted(cell.text) + " in column " + quoted(heading) + " " + cause, fix);
}

/// Whether the month comes first, in those of a column's dates that could be read either way.
bool isMonthFirst(const std::vector<Cell>& column,
                  const std::vector<std::optional<Moment>>& moments, const QString& heading)
{
    const Cell* open = nullptr;
    for (std::size_t i = 0; i < column.size(); ++i) {
        const Moment moment = moments[i].value_or(Moment());
        if (moment.mayBeSwapped && std::max(moment.day, moment.month) > 12) {
            return moment.month > 12;
        }
        if (moment.mayBeSwapped && moment.day != moment.month && open == nullptr) {
            open = &column[i];
        }
    }
    if (open != nullptr) {
        rejectCell(*open, heading,
                   "may have the day or the month first, and no other date shows which",
                   "Write the dates as year-month-day.");
    }
    return false;
}

} // namespace

void rejectRow(int row, const QString& cause, const QString& fix)
{
    throw InputError("row " + std::to_string(row) + ": " + cause.toStdString(), {},
                     fix.toStdString());
}

QString quoted(const QString& text)
{
    constexpr int longest = 40;
    return "'" + (text.size() > longest ? text.left(longest) + "…" : text).simplified() + "'";
}

CellKind kindOf(const QString& cell)
{
    if (isMissing(cell)) {
        return CellKind::Missing;
    }
    const Readings readings(cell);
    return readings.withPoint || readings.withComma ? CellKind::Number
           : momentOf(cell)                         ? CellKind::Date
                                                    : CellKind::Text;
}

bool isCompactDate(const QString& cell)
{
    static const QRegularExpression form(R"(^(18|19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$)");
    return cell.contains(form);
}

void DecimalMarks::add(const QString& cell)
{
    if (cell.contains(',') || (!hasPoint && cell.contains('.'))) {
        const Readings readings(cell);
        hasPoint = hasPoint || (readings.withPoint && !readings.withComma);
        hasComma = hasComma || (readings.withComma && !readings.withPoint);
    }
}

std::vector<double> numbersIn(const std::vector<Cell>& column, const QString& heading,
                              DecimalMarks ofTable, Notes& notes)
{
    DecimalMarks marks;
    std::ranges::for_each(column, [&](const Cell& cell) { marks.add(cell.text); });
    marks = marks.hasPoint || marks.hasComma ? marks : ofTable;
    // Beside 580, and no 1580, a point in 1.580 may well part the thousands.
    const auto hasWhole = [&](const char* digits) {
        const QRegularExpression whole(QString(R"(^-?\d{%1}$)").arg(digits));
        return std::ranges::any_of(column,
                                   [&](const Cell& cell) { return cell.text.contains(whole); });
    };
    if (!marks.hasPoint && !marks.hasComma && hasWhole("3") && !hasWhole("4,")) {
        marks = {true, true};
    }
    std::vector<double> values;
    bool hasNoted = false;
    for (const Cell& cell : column) {
        const auto [withPoint, withComma] = Readings(cell.text);
        if (!withPoint && !withComma && !isMissing(cell.text)) {
            rejectCell(cell, heading, "is not a number", "Mend it, or leave the cell empty.");
        }
        if (!withPoint || !withComma || withPoint == withComma) {
            values.push_back(withPoint.value_or(withComma.value_or(NAN)));
            continue;
        }
        const bool hasComma = cell.text.contains(',');
        if (marks.hasPoint == marks.hasComma && (hasComma || marks.hasComma)) {
            rejectCell(
                cell, heading,
                "may have a decimal mark or one of thousands, and no other number shows which",
                "Leave out any marks of thousands, or give one number a further decimal.");
        }
        values.push_back(marks.hasComma ? *withComma : *withPoint);
        if (hasComma != marks.hasComma && !std::exchange(hasNoted, true)) {
            notes.add({Note::Kind::Reading,
                       ("row " + QString::number(cell.row) + ": " + quoted(cell.text) +
                        " is read as " + QString::number(values.back()) + ", and so are the like")
                           .toStdString()});
        }
    }
    return values;
}

Dates datesIn(const std::vector<Cell>& column, const QString& heading)
{
    std::vector<std::optional<Moment>> moments;
    std::ranges::transform(column, std::back_inserter(moments), momentOf, &Cell::text);
    const bool swaps = isMonthFirst(column, moments, heading);
    const bool hasDates =
        std::ranges::any_of(moments, [](const auto& each) { return each && each->year > 0; });
    Dates dates;
    double earliest = INFINITY;
    for (std::size_t i = 0; i < column.size(); ++i) {
        const Moment moment = moments[i].value_or(Moment());
        const QDate date = swaps && moment.mayBeSwapped
                               ? QDate(moment.year, moment.day, moment.month)
                               : QDate(moment.year, moment.month, moment.day);
        if (isMissing(column[i].text)) {
            dates.seconds.push_back(NAN);
            continue;
        }
        if (!moments[i] || (hasDates && !date.isValid())) {
            rejectCell(column[i], heading, "is not a date like the others",
                       "Write it as year-month-day.");
        }
        const double seconds =
            moment.seconds +
            (hasDates ? secondsPerDay * static_cast<double>(date.toJulianDay()) : 0);
        dates.seconds.push_back(seconds);
        if (seconds < earliest) {
            earliest = seconds;
            dates.earliest =
                hasDates && moment.seconds != 0 ? column[i].text : date.toString(Qt::ISODate);
        }
    }
    std::ranges::for_each(dates.seconds, [&](double& each) { each -= earliest; });
    return dates;
}

} // namespace lucilia
