#include "core/import/table/values.h"

#include "core/import/table/decimal_mark.h"
#include "core/import/table/headings.h"

#include <QRegularExpression>

#include <cmath>

namespace lucilia {
namespace {

/// Reads the chosen rows of one column.
class ValueReader {
public:
    ValueReader(const TableColumn& column, const std::optional<TableColumn>& limits,
                Inquiry& inquiry)
        : m_column(column)
        , m_limits(limits)
        , m_inquiry(inquiry)
        , m_rows(column.chosen.rows)
        , m_gaps(inquiry.gaps())
        , m_lacksZeros(mayLackZeros(column))
    {
        std::ranges::transform(m_gaps, std::back_inserter(m_gapValues),
                               [](const QString& gap) { return Numeral(gap).value(); });
    }

    ColumnValues values()
    {
        m_found.numbers.assign(m_rows.size(), NAN);
        for (std::size_t i = 0; i < m_rows.size(); ++i) {
            readCell(i);
        }
        checkUnits();
        findSentinel();
        findBelowLimits();
        treatBounds();
        noteGaps();
        return std::move(m_found);
    }

private:
    struct Bounded {
        std::size_t place;
        double limit; ///< NaN if it is not known
    };

    const QString& cellAt(std::size_t i) const { return m_column.cells[m_rows[i]]; }

    double numberOf(const Numeral& numeral, std::size_t i)
    {
        if ((numeral.isAmbiguous() || (m_lacksZeros && !numeral.withComma)) && !m_hasComma) {
            m_hasComma = hasDecimalComma(m_column, m_rows[i], m_inquiry);
        }
        return valueWith(numeral, m_hasComma.value_or(false), m_lacksZeros);
    }

    /// Settles whether cell `i` is a gap. Unless that `isLikely`, the user must answer.
    bool settleGap(std::size_t i, bool isNumber, bool isLikely, const QString& doubt)
    {
        const QString& cell = cellAt(i);
        TableQuestion question{Topic::Gap,
                               {{cell, "a gap"}},
                               isLikely ? cell : "",
                               m_column.cellText(m_rows[i]) + " " + doubt,
                               cell};
        if (isNumber) {
            question.options.push_back({"none", "a number"});
        }
        const bool isGap = m_inquiry.settle(question) == cell;
        if (!isGap && !isNumber) {
            reject(question.doubt);
        }
        return isGap;
    }

    /// Accountants and some statistical offices write a dash for zero.
    bool isDashZero()
    {
        if (!m_isDashZero) {
            m_isDashZero =
                m_inquiry.settle({Topic::Gap, {{"-", "a gap"}, {"none", "zero"}}, "-", {}, "-"}) ==
                "none";
        }
        if (*m_isDashZero) {
            m_inquiry.note(Note::Kind::Assumption, "a dash in " + m_column.name() + " is zero");
        }
        return *m_isDashZero;
    }

    void readCell(std::size_t i)
    {
        const QString& cell = cellAt(i);
        const Numeral numeral(cell);
        const bool isNamed = m_gaps.contains(cell);
        if (isNamed && !m_empty.contains(cell)) {
            settleGap(i, numeral.hasNumber(), true, {});
        }
        if (!isNamed && cell == '-' && isDashZero()) {
            m_found.numbers[i] = 0;
        } else if (isNamed || (!numeral.hasNumber() && isMissing(cell)) ||
                   (numeral.bound == Numeral::Bound::None &&
                    std::ranges::count(m_gapValues, numeral.value()) > 0)) {
            m_empty[isNamed || numeral.hasNumber() || cell == '-' ||
                            cell.startsWith("nd", Qt::CaseInsensitive) ||
                            cell.startsWith("n.d", Qt::CaseInsensitive)
                        ? cell
                        : QString()]
                .push_back(m_rows[i]);
        } else if (numeral.bound != Numeral::Bound::None) {
            (numeral.bound == Numeral::Bound::Below ? m_below : m_above)
                .push_back({i, numberOf(numeral, i)});
        } else if (!numeral.hasNumber()) {
            settleGap(i, false, false, "is not a number");
        } else if (m_found.numbers[i] = numberOf(numeral, i); m_found.numbers[i] != 0) {
            ++m_units.try_emplace(numeral.unit, i, 0).first->second.second;
        }
    }

    /// Applies multipliers, as in 1.2 million. A K is one only if other cells lack it.
    void multiplyOut()
    {
        static const std::map<QString, double> factors = {
            {"", 1},     {"k", 1e3},       {"K", 1e3},   {"thousand", 1e3}, {"M", 1e6},
            {"mn", 1e6}, {"million", 1e6}, {"Mio", 1e6}, {"bn", 1e9},       {"billion", 1e9}};
        const auto isFactor = [](const auto& each) { return factors.contains(each.first); };
        if (m_units.empty() || !std::ranges::all_of(m_units, isFactor) ||
            (m_units.size() == 1 && m_units.begin()->first.size() < 2)) {
            return;
        }
        for (std::size_t i = 0; i < m_rows.size(); ++i) {
            const auto factor = factors.find(Numeral(cellAt(i)).unit);
            m_found.numbers[i] *= factor == factors.end() ? 1 : factor->second;
        }
        const std::size_t i = m_units.rbegin()->second.first;
        m_inquiry.note(Note::Kind::Assumption, m_column.cellText(m_rows[i]) + " is read as " +
                                                   QString::number(m_found.numbers[i], 'g', 12) +
                                                   ", and so are the like");
        m_units.clear();
    }

    /// All numbers but zero must carry the same unit, or 1.2 g would pass for 1.2 mg.
    void checkUnits()
    {
        // Among plain numbers, statistical offices mark some with a letter, as e for an estimate.
        const auto isMark = [hasPlain = m_units.contains("")](const auto& each) {
            return each.first == "±" || (hasPlain && each.first.size() == 1 &&
                                         QStringView(u"bdefpru").contains(each.first));
        };
        if (std::erase_if(m_units, isMark) > 0) {
            m_inquiry.note(Note::Kind::Limit,
                           "the errors, marks or brackets after the numbers in " + m_column.name() +
                               " are left out");
        }
        multiplyOut();
        if (m_units.size() > 1) {
            const auto rare = std::ranges::min_element(m_units, {}, [](const auto& each) {
                return std::pair(each.second.second, each.first.isEmpty());
            });
            settleGap(rare->second.first, false, false, "is not a number like the others");
        }
        m_found.unit = m_units.empty() ? QString() : m_units.begin()->first;
        if (!m_found.unit.isEmpty() && m_found.unit != "%") {
            m_inquiry.note(Note::Kind::Assumption, m_column.name() + " is in " +
                                                       quoted(m_found.unit) +
                                                       ", and its numbers are taken as they stand");
        }
        static const QRegularExpression perCent(R"((?<!\d|\d )%)");
        if (m_found.unit != "%" && !m_column.heading.contains(perCent) &&
            m_inquiry.given(Topic::Percent).isEmpty()) {
            return;
        }
        const bool isFraction = m_inquiry.settle({Topic::Percent,
                                                  {{"keep", "stay so: 5% is 5"},
                                                   {"fraction", "are divided: 5% is 0.05"}},
                                                  "keep"}) == "fraction";
        m_inquiry.note(Note::Kind::Assumption, m_column.name() +
                                                   " is in per cent, and 5% is taken for " +
                                                   (isFraction ? "0.05" : "5"));
        m_scale = isFraction ? 100 : 1;
        m_found.unit = isFraction ? QString() : m_found.unit;
    }

    /// Finds codes for a gap, such as -999, which stand apart from all other numbers of the column.
    void findSentinel()
    {
        // A code is this many times as large as any other number, unless its sign sets it apart.
        constexpr double apart = 3;
        static const QRegularExpression sure(R"(^-9{2,}(\.9+)?$)");
        static const QRegularExpression possible(
            R"(^(-1|-9|-([78])\2+|9{2,}(\.9+)?|[\d.]+e\+[23]\d)$)");
        std::vector<double>& numbers = m_found.numbers;
        for (const double sign : {-1.0, -1.0, -1.0, 1.0}) {
            std::size_t end = 0;
            for (std::size_t i = 0; i < numbers.size(); ++i) {
                end = std::isnan(numbers[end]) || sign * numbers[i] > sign * numbers[end] ? i : end;
            }
            const double value = numbers.empty() ? NAN : numbers[end];
            const QString text = QString::number(value, 'g', 12);
            if (!(value < -apart) && !text.contains(possible)) {
                continue;
            }
            double greatest = 0;
            bool sharesSign = false;
            for (const double other : numbers) {
                if (other != value && !std::isnan(other)) {
                    greatest = std::max(greatest, std::abs(other));
                    sharesSign = sharesSign || (other * value > 0 && (value > 0 || other > -99));
                }
            }
            // Array files fill their gaps with 1e20 or more, far beyond any real growth.
            const double factor = text.contains('e')         ? 1e6
                                  : value > 0 && value < 100 ? apart * apart
                                                             : apart;
            const bool isFar = std::abs(value) > factor * greatest && std::abs(value) > 9;
            // A single negative value at the end of a falling series is genuine.
            const bool isLast = std::ranges::count(numbers, value) == 1 &&
                                end + 1 == numbers.size() && end > 0 &&
                                numbers[end - 1] < greatest / 2;
            const bool isSure = text.contains(sure) && (isFar || !sharesSign);
            const bool isSuspect = text.contains(sure)       ? value < -900
                                   : text.contains(possible) ? isFar || (!sharesSign && !isLast)
                                                             : isFar && !sharesSign && !isLast &&
                                                                   value == std::round(value);
            if (greatest == 0 || (!isSure && !isSuspect) ||
                !settleGap(end, true, isSure, "may stand for a gap")) {
                continue;
            }
            const QString cell = cellAt(end);
            for (std::size_t i = 0; i < numbers.size(); ++i) {
                if (numbers[i] == value) {
                    numbers[i] = NAN;
                    m_empty[cell].push_back(m_rows[i]);
                }
            }
        }
    }

    void findBelowLimits()
    {
        if (!m_limits) {
            return;
        }
        const bool hasMarks = isCensoringHeading(m_limits->heading);
        const auto cellOfLimit = [&](std::size_t i) {
            return m_limits->cells[m_rows[i]].toLower();
        };
        const auto limitAt = [&](std::size_t i) {
            return hasMarks ? NAN : Numeral(cellOfLimit(i)).value(m_hasComma.value_or(false));
        };
        for (Bounded& each : m_below) {
            each.limit = std::isnan(each.limit) ? limitAt(each.place) : each.limit;
        }
        m_areWritten = m_below.empty();
        // In a flagged row, the cell of the value holds the limit.
        static const QStringList marks = {"<", "true", "t", "yes", "y", "x", "blq"};
        for (std::size_t i = 0; i < m_rows.size(); ++i) {
            const double value = m_found.numbers[i];
            const bool isMarked = marks.contains(cellOfLimit(i)) ||
                                  (hasMarks && Numeral(cellOfLimit(i)).value() == 1);
            if (value < limitAt(i) || (isMarked && !std::isnan(value))) {
                m_below.push_back({i, isMarked ? value : limitAt(i)});
            }
        }
    }

    /// Replaces or drops the values that are only known to lie beyond a limit, since least squares
    /// cannot use them, and notes what was done.
    void treatBounds()
    {
        QStringList treatments;
        const auto say = [&](const std::vector<Bounded>& cells, bool isBelow, const QString& done) {
            std::vector<int> rows;
            std::ranges::for_each(cells,
                                  [&](const Bounded& each) { rows.push_back(m_rows[each.place]); });
            treatments << QString::number(cells.size()) + (isBelow ? " below" : " above") +
                              " a limit " + done;
            m_inquiry.note(
                Note::Kind::Reading,
                m_column.table.placeOf(rows) + ": " + m_column.name() +
                    (isBelow ? " is below its limit of detection" : " is above a limit") +
                    ", which is no measurement. It is " + done +
                    " there, and that may bias the fit where values are " +
                    (isBelow ? "small" : "large"));
        };
        if (!m_below.empty()) {
            say(m_below, true, treatBelow());
        }
        if (!m_above.empty()) {
            say(m_above, false, "left out");
        }
        m_found.treatment = treatments.join(", ");
        std::ranges::for_each(m_found.numbers, [&](double& each) { each /= m_scale; });
    }

    QString treatBelow()
    {
        // "Undetected" has the limit of the column's other cells, if those agree.
        std::set<double> limits;
        for (const Bounded& each : m_below) {
            if (!std::isnan(each.limit)) {
                limits.insert(each.limit);
            }
        }
        for (Bounded& each : m_below) {
            each.limit = limits.size() == 1 ? *limits.begin() : each.limit;
        }
        const auto unknown = std::ranges::find_if(
            m_below, [](const Bounded& each) { return std::isnan(each.limit); });
        TableQuestion question{Topic::Limit,
                               {{"omit", "left out"}, {"0", "taken as 0"}},
                               m_areWritten ? "written" : "omit"};
        if (unknown == m_below.end()) {
            question.options.push_back({"half", "taken at half the limit"});
            question.options.push_back({"limit", "taken at the limit"});
        }
        if (m_areWritten) {
            question.options.push_back({"written", "taken as written"});
        }
        const QString word = m_inquiry.settle(question);
        const auto option = std::ranges::find(question.options, word, &TableQuestion::Option::word);
        const double fixed = Numeral(word).value();
        if (option == question.options.end() && std::isnan(fixed)) {
            reject(m_column.cellText(m_rows[(word == "written" ? m_below[0] : *unknown).place]) +
                       (word == "written" ? " has no value" : " does not say what the limit is"),
                   "Give the number that is to stand for it.");
        }
        for (const auto& [place, limit] : m_below) {
            double& value = m_found.numbers[place];
            value = word == "written" ? value
                    : word == "limit" ? limit
                    : word == "half"  ? limit / 2
                                      : fixed;
        }
        return option == question.options.end() ? "taken as " + word : option->meaning;
    }

    void noteGaps()
    {
        for (const auto& [text, rows] : m_empty) {
            const QString place = m_column.table.placeOf(rows) + ": ";
            if (text.isEmpty()) {
                m_inquiry.note(Note::Kind::Limit, place + m_column.name() + " has no value");
            } else {
                m_inquiry.note(m_gaps.contains(text) ? Note::Kind::Limit : Note::Kind::Reading,
                               place + quoted(text) + " in " + m_column.name() +
                                   " is taken for a gap, and left out");
            }
        }
    }

    const TableColumn& m_column;
    const std::optional<TableColumn>& m_limits;
    Inquiry& m_inquiry;
    const std::vector<int>& m_rows;
    QStringList m_gaps;
    bool m_lacksZeros;
    std::vector<double> m_gapValues;
    ColumnValues m_found;
    std::optional<bool> m_hasComma;
    std::optional<bool> m_isDashZero;
    double m_scale = 1;
    /// The rows of the gaps, keyed by their text if that might have meant something else.
    std::map<QString, std::vector<int>> m_empty;
    /// For each unit, the index of its first cell and the number of its cells.
    std::map<QString, std::pair<std::size_t, int>> m_units;
    std::vector<Bounded> m_below;
    std::vector<Bounded> m_above;
    bool m_areWritten = false; ///< whether the values below the limit are all given as numbers
};

} // namespace

ColumnValues valuesOf(const TableColumn& column, const std::optional<TableColumn>& limits,
                      Inquiry& inquiry)
{
    return ValueReader(column, limits, inquiry).values();
}

} // namespace lucilia
