#include "core/data/values.h"

#include "core/data/headings.h"
#include "core/numerics/number_text.h"

#include <QRegularExpression>

#include <cmath>

namespace lucilia {
namespace {

/// Which decimal marks some cells prove, as 0,5 and 1.234,5 do, and 1,234 does not.
struct Proof {
    bool hasPoint = false;
    bool hasComma = false;

    void add(const Numeral& numeral)
    {
        hasPoint = hasPoint || (numeral.withPoint && !numeral.withComma);
        hasComma = hasComma || (numeral.withComma && !numeral.withPoint);
    }
    QString mark() const { return hasPoint == hasComma ? "" : hasPoint ? "point" : "comma"; }
};

Proof proofIn(const DataTable& table)
{
    static const QRegularExpression month(R"(^(\d\d?\.(19|20)\d\d|(19|20)\d\d\.\d\d?)$)");
    // The point of a date is no decimal mark.
    std::vector<int> columns;
    for (int column = 0; column < table.width(); ++column) {
        if (table.kinds[column] == CellKind::Number &&
            !table.rows[0].cells[column].contains(month) &&
            TimeHeading(table.headings[column]).part != TimePart::Date) {
            columns.push_back(column);
        }
    }
    Proof proof;
    for (std::size_t row = 0; row < std::min(table.rows.size(), sampledRows); ++row) {
        for (const int column : columns) {
            proof.add(Numeral(table.rows[row].cells[column]));
        }
    }
    return proof;
}

/// What a column of numbers such as 45 and 1.230 says of itself.
struct Habits {
    Proof proof;
    bool hasSmallWholes = false; ///< up to 999
    bool hasLargeWholes = false; ///< from 1000 on, and so without a mark of thousands
    bool keepsZeros = false;     ///< at the end of 1.230, which a writer of 45 for 45.000 would not
    /// By how much the steps between the two kinds are smaller with thousands, in logarithms.
    double smoothing = 0;

    explicit Habits(const TableColumn& column)
    {
        std::optional<Numeral> before;
        for (const QString& cell : column.cells) {
            const Numeral own(cell);
            proof.add(own);
            hasSmallWholes = hasSmallWholes || cell == '0';
            if (!own.withPoint || !own.withComma || own.value() == 0) {
                continue;
            }
            const double size = std::max(std::abs(*own.withPoint), std::abs(*own.withComma));
            if (own.isAmbiguous()) {
                keepsZeros = keepsZeros || std::fmod(size, 10) == 0;
            } else {
                (size < 1000 ? hasSmallWholes : hasLargeWholes) = true;
            }
            if (before && before->isAmbiguous() != own.isAmbiguous()) {
                const double other =
                    std::max(std::abs(*before->withPoint), std::abs(*before->withComma));
                const double step = std::log(own.isAmbiguous() ? size / other : other / size);
                smoothing += std::abs(step - std::log(1000)) - std::abs(step);
            }
            before = own;
        }
    }
};

/// Spreadsheets part cells with commas where the point is the decimal mark, and with semicolons
/// where the comma is. Dates have points in such countries too.
QString customOf(const DataTable& table)
{
    static const QRegularExpression dotted(R"(^\d\d?\.\d\d?\.\d)");
    return table.separator == ','                                                  ? "point"
           : table.separator == ';' || !table.rows[0].cells.filter(dotted).empty() ? "comma"
                                                                                   : "";
}

/// Empty if nothing shows it.
QString guessedMark(const TableColumn& column, bool hasComma)
{
    const Habits habits(column);
    if (habits.proof.hasPoint || habits.proof.hasComma) {
        return habits.proof.mark();
    }
    if (const Proof proof = proofIn(column.table); !proof.mark().isEmpty()) {
        return proof.mark();
    }
    QString asDecimal = hasComma ? "comma" : "point";
    const QString custom = customOf(column.table);
    if (habits.hasLargeWholes) {
        return custom == asDecimal || (custom.isEmpty() && !hasComma) ? asDecimal : "";
    }
    if (habits.hasSmallWholes && habits.smoothing > 0) {
        const bool isShown = custom.isEmpty() ? habits.keepsZeros : custom != asDecimal;
        return !isShown ? "" : hasComma ? "point" : "comma";
    }
    const bool isDoubted =
        hasWord(column.heading,
                "count counts cases deaths individuals inhabitants anzahl fälle casos") ||
        std::ranges::any_of(column.table.headings, isContinental) ||
        (habits.hasSmallWholes && habits.keepsZeros);
    const bool isUsual = custom.isEmpty() ? !hasComma && !isDoubted : custom == asDecimal;
    return isUsual ? asDecimal : "";
}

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
        if (numeral.isAmbiguous() && !m_hasComma) {
            m_hasComma = hasDecimalComma(m_column, m_rows[i], m_inquiry);
        }
        return numeral.value(m_hasComma.value_or(false));
    }

    /// True if it is one. Without a guess, that is asked.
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

    void readCell(std::size_t i)
    {
        const QString& cell = cellAt(i);
        const Numeral numeral(cell);
        const bool isNamed = m_gaps.contains(cell);
        if (isNamed && !m_empty.contains(cell)) {
            settleGap(i, numeral.hasNumber(), true, {});
        }
        if (isNamed || (!numeral.hasNumber() && isMissing(cell)) ||
            (numeral.bound == Numeral::Bound::None &&
             std::ranges::count(m_gapValues, numeral.value()) > 0)) {
            m_empty[isNamed || numeral.hasNumber() || cell.startsWith("nd", Qt::CaseInsensitive) ||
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

    /// All numbers but zero must carry the same, or 1.2 k would pass for 1.2.
    void checkUnits()
    {
        if (m_units.erase("±") > 0) {
            m_inquiry.note(Note::Kind::Limit,
                           "the errors, marks or brackets after the numbers in " + m_column.name() +
                               " are left out");
        }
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
        if (m_found.unit != "%" && !m_column.heading.contains('%') &&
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

    /// A number such as -999, which stands apart from all others of the column.
    void findSentinel()
    {
        // It must be so many times as large as any other, unless its sign sets it apart.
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
            // Files of arrays fill their gaps with 1e20 or more, which no growth leaps to.
            const double factor = text.contains('e')         ? 1e6
                                  : value > 0 && value < 100 ? apart * apart
                                                             : apart;
            const bool isFar = std::abs(value) > factor * greatest && std::abs(value) > 9;
            // A series that falls through zero ends on its one negative value.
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
        // Where a value is marked, the limit is written in its place.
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

    /// Least squares cannot take a value that is only known to lie beyond a limit, so whatever is
    /// done with it is said.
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
    std::vector<double> m_gapValues;
    ColumnValues m_found;
    std::optional<bool> m_hasComma;
    double m_scale = 1;
    /// The rows of gaps, by their text where that might have meant something else.
    std::map<QString, std::vector<int>> m_empty;
    /// Where each unit first stands, and how often.
    std::map<QString, std::pair<std::size_t, int>> m_units;
    std::vector<Bounded> m_below;
    std::vector<Bounded> m_above;
    bool m_areWritten = false; ///< whether the values below the limit are all given as numbers
};

} // namespace

bool hasDecimalComma(const TableColumn& column, int row, Inquiry& inquiry)
{
    const Numeral numeral(column.cells[row]);
    const bool hasComma = column.cells[row].contains(',');
    const auto shown = [&](bool isComma) {
        return QString::fromStdString(numberText(numeral.value(isComma)));
    };
    const auto option = [&](const QString& mark) {
        return TableQuestion::Option{mark, "the " + mark + ": " + quoted(column.cells[row]) +
                                               " is " + shown(mark == "comma")};
    };
    const bool isComma =
        inquiry.settle({Topic::Decimal,
                        {option("point"), option("comma")},
                        guessedMark(column, hasComma),
                        column.cellText(row) + " may have a decimal mark or one of thousands, and "
                                               "no other number shows which"}) == "comma";
    if (inquiry.given(Topic::Decimal).isEmpty() &&
        (isComma != hasComma ||
         (customOf(column.table).isEmpty() && proofIn(column.table).mark().isEmpty()))) {
        inquiry.note(isComma != hasComma ? Note::Kind::Reading : Note::Kind::Assumption,
                     column.cellText(row) + " is read as " + shown(isComma) +
                         ", and so are the like");
    }
    return isComma;
}

ColumnValues valuesOf(const TableColumn& column, const std::optional<TableColumn>& limits,
                      Inquiry& inquiry)
{
    return ValueReader(column, limits, inquiry).values();
}

} // namespace lucilia
