#include "core/import/table/decimal_mark.h"

#include "core/base/number_text.h"
#include "core/import/table/headings.h"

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

/// Evidence on whether the mark in a column of numbers such as 45 and 1.230 groups thousands.
struct Habits {
    Proof proof;
    bool hasSmallWholes = false; ///< up to 999
    bool hasLargeWholes = false; ///< from 1000 on, written without a mark of thousands
    bool keepsZeros = false;     ///< as in 1.230; a writer of 45 for 45.000 would drop the zero
    /// How much smaller the logarithmic steps between ambiguous and plain numbers become if the
    /// mark is read as one of thousands.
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

/// The decimal mark that the table's style suggests. Spreadsheets separate cells with commas where
/// it is the point, and with semicolons where it is the comma. Dotted dates suggest the comma too.
QString customOf(const DataTable& table)
{
    static const QRegularExpression dotted(R"(^\d\d?\.\d\d?\.\d)");
    return table.separator == ','                                                  ? "point"
           : table.separator == ';' || !table.rows[0].cells.filter(dotted).empty() ? "comma"
                                                                                   : "";
}

/// Returns "point" or "comma", or an empty text if nothing shows which is the decimal mark.
QString guessedMark(const TableColumn& column, bool hasComma)
{
    const Habits habits(column);
    if (habits.proof.hasPoint || habits.proof.hasComma) {
        return mayLackZeros(column) ? "" : habits.proof.mark();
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

} // namespace

bool mayLackZeros(const TableColumn& column)
{
    static const QRegularExpression form(R"(^(?:0|[1-9]\d{0,2}(?:\.\d{0,2}[1-9])?)$)");
    // Neighbours with and without a point must differ by this factor, far nearer to 1000 than to 1.
    constexpr double leastLeap = 200;
    bool leaps = false;
    bool isCut = false;
    const QString* last = nullptr;
    for (const QString& cell : column.cells) {
        if (isMissing(cell)) {
            continue;
        }
        if (!cell.contains(form)) {
            return false;
        }
        const bool hasPoint = cell.contains('.');
        if (last != nullptr && last->contains('.') != hasPoint) {
            const double ratio = last->toDouble() / cell.toDouble();
            if ((hasPoint ? ratio : 1 / ratio) < leastLeap) {
                return false;
            }
            leaps = true;
        }
        isCut = isCut || (hasPoint && !Numeral(cell).withComma);
        last = &cell;
    }
    return leaps && isCut;
}

bool hasDecimalComma(const TableColumn& column, int row, Inquiry& inquiry)
{
    const Numeral numeral(column.cells[row]);
    const bool lacksZeros = mayLackZeros(column);
    const bool hasComma = column.cells[row].contains(',');
    const auto shown = [&](bool isComma) {
        return QString::fromStdString(numberText(valueWith(numeral, isComma, lacksZeros)));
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
    const auto other = std::ranges::find_if(column.cells, [&](const QString& cell) {
        const Numeral own(cell);
        return own.hasNumber() && !(isComma ? own.withComma : own.withPoint);
    });
    if (other != column.cells.end() && !lacksZeros) {
        inquiry.note(Note::Kind::Reading,
                     column.cellText(static_cast<int>(other - column.cells.begin())) +
                         " can only have the other decimal mark, and is read with that");
    }
    return isComma;
}

double valueWith(const Numeral& numeral, bool isComma, bool lacksZeros)
{
    constexpr double thousand = 1000;
    return isComma && lacksZeros && !numeral.withComma ? std::round(thousand * numeral.value())
                                                       : numeral.value(isComma);
}

} // namespace lucilia
