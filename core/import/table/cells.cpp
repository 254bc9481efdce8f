#include "core/import/table/cells.h"

#include "core/import/table/time/months.h"
#include "core/import/table/time/stamp.h"

#include <QRegularExpression>
#include <QSet>

#include <charconv>
#include <cmath>

namespace lucilia {
namespace {

/// Parses a plain number with `mark` as its decimal mark. Qt's own conversion would take most of
/// the time of reading a long file.
std::optional<double> plainNumber(QStringView text, char16_t mark = '.')
{
    std::array<char, longestValue> ascii{};
    text = text.startsWith('+') && !text.startsWith(u"+-") ? text.mid(1) : text;
    if (text.size() > longestValue) {
        return std::nullopt;
    }
    const char* const end = std::transform(text.begin(), text.end(), ascii.data(), [&](QChar c) {
        return c == mark ? '.' : c == '.' ? ',' : c.toLatin1();
    });
    double value = 0;
    const auto [stop, error] = std::from_chars(ascii.data(), end, value);
    return error == std::errc() && stop == end && std::isfinite(value) ? std::optional(value)
                                                                       : std::nullopt;
}

/// Parses a number with `mark` as its decimal mark. The other mark, a space or an apostrophe may
/// group the thousands, or in India the lakhs.
std::optional<double> numberWith(QString digits, QChar mark, const QString& exponent)
{
    static const QRegularExpression grouped(
        R"(^[+-]?[1-9](\d{0,2}([., '’])\d{3}(\2\d{3})*|\d?(,\d\d)+,\d{3})$)");
    static const QRegularExpression groupMark("[., '’]");
    const qsizetype point = digits.indexOf(mark);
    QString whole = digits.left(point);
    if (std::ranges::any_of(whole, [](QChar c) { return !c.isDigit() && c != '-' && c != '+'; })) {
        if (!whole.contains(grouped) || !exponent.isEmpty()) {
            return std::nullopt;
        }
        digits = whole.remove(groupMark) + (point < 0 ? QString() : digits.mid(point));
    }
    return plainNumber(digits.replace(mark, '.') + (exponent.isEmpty() ? "" : "e" + exponent));
}

/// Converts digits, signs and spaces to ASCII, and puts a caret before raised digits.
QString inAscii(const QString& cell)
{
    QString text;
    bool wasRaised = false;
    for (const QChar c : cell) {
        const bool isRaised = c.decompositionTag() == QChar::Super && !c.isLetter();
        const QChar plain =
            isRaised || c.decompositionTag() == QChar::Wide ? c.decomposition()[0] : c;
        text += isRaised && !wasRaised ? "^" : "";
        text += plain.isDigit()                  ? QChar('0' + plain.digitValue())
                : plain.isSpace()                ? QChar(' ')
                : plain == u'−' || plain == u'–' ? QChar('-')
                                                 : plain;
        wasRaised = isRaised;
    }
    // A power of ten may stand alone. In a number without a power, · is a decimal mark.
    return text.startsWith("10^") ? "1x" + text
           : text.contains('^')   ? text
                                  : text.replace(u'·', '.');
}

Numeral::Bound boundNamed(const QString& cell)
{
    static const QRegularExpression below(
        R"(^([<≤]=? ?|(below|under) (the )?)(l?lo[dq]|[mr]?dl|limit.*|detection.*)$|)"
        R"(^(bl[dq]|blo[dq]|bdl|bql|undetect(ed|able)|(not|non)[ -]?detect(ed|able)?)$)",
        QRegularExpression::CaseInsensitiveOption);
    static const QRegularExpression above(R"(^([>≥]=? ?u?lo[dq]|alq|tntc|over|overflow|ovrflw)$)",
                                          QRegularExpression::CaseInsensitiveOption);
    return cell.contains(below)   ? Numeral::Bound::Below
           : cell.contains(above) ? Numeral::Bound::Above
                                  : Numeral::Bound::None;
}

} // namespace

Numeral::Numeral(const QString& cell)
{
    // The fast path for plain numbers, which are most of the cells of a long file.
    const qsizetype comma = cell.indexOf(',');
    const qsizetype mark = comma < 0 ? cell.indexOf('.') : comma;
    if (const std::optional<double> plain = plainNumber(cell, comma < 0 ? '.' : ',')) {
        (comma < 0 ? withPoint : withComma) = plain;
        const qsizetype first = cell[0] == '-' || cell[0] == '+' ? 1 : 0;
        if (mark < 0) {
            withComma = plain;
        } else if (mark + 4 == cell.size() && mark > first && mark <= first + 3 &&
                   cell[first] != '0' && cell[mark + 1].isDigit() && cell[mark + 2].isDigit()) {
            (comma < 0 ? withComma : withPoint) = std::round(*plain * 1000);
        }
        return;
    }
    if (cell.isEmpty() || cell.size() > longestValue) {
        return;
    }
    static const QRegularExpression form(
        R"(^(?:([<≤>≥])=? ?)?(?:[~≈] ?)?([$€£¥%]?)([+-]?[.,]?\d(?:[\d.,'’]| (?=\d))*))"
        R"((?:(?:[eE]|[dD](?=[+-])| ?[xX×*·] ?10\^)([+-]?\d+))?)"
        R"((?: ?((?:±|\+/?-) ?\d[\d.,]*|[*†‡]+|\[[^][]+\]|)"
        R"((?<= )\((?:[<\d]|(?i:prov|prel|est|partial))[^()]*\))|)"
        R"( ?([%‰$€£]|°\p{L}?|[kKM]|(?:(?<= )\p{L}|\p{L}[\p{L}/])[\p{L}\d/^-]*))?$)");
    const QRegularExpressionMatch match = form.match(inAscii(cell));
    if (!match.hasMatch()) {
        bound = boundNamed(cell);
        return;
    }
    withPoint = numberWith(match.captured(3), '.', match.captured(4));
    withComma = numberWith(match.captured(3), ',', match.captured(4));
    unit = match.hasCaptured(5) ? "±" : match.captured(2) + match.captured(6);
    if (match.hasCaptured(1) && hasNumber()) {
        bound = QStringView(u"<≤").contains(match.captured(1)) ? Bound::Below : Bound::Above;
    }
}

double Numeral::value(bool prefersComma) const
{
    return prefersComma ? withComma.value_or(withPoint.value_or(NAN))
                        : withPoint.value_or(withComma.value_or(NAN));
}

bool isMissing(const QString& cell)
{
    static const QSet<QString> words = {"#div/0!", "#num!", "na",   "n/a",     "n.a.", "#n/a",
                                        "#nv",     "<na>",  "nan",  "nat",     "null", "none",
                                        "\\n",     "nd",    "n.d.", "missing", "-",    "--",
                                        "–",       "—",     ".",    "..",      ":",    "?"};
    return cell.isEmpty() || (!cell.back().isDigit() && cell.size() <= longestValue &&
                              words.contains(cell.toLower()));
}

CellKind kindOf(const QString& cell)
{
    if (isMissing(cell)) {
        return CellKind::Missing;
    }
    const Numeral numeral(cell);
    if (numeral.bound != Numeral::Bound::None ||
        (numeral.hasNumber() && numeral.unit.isEmpty() && !cell.endsWith('.'))) {
        return CellKind::Number;
    }
    const std::optional<Stamp> stamp = Stamp::of(cell);
    return (stamp && stamp->isEvident()) || Duration::of(cell) ? CellKind::Date
           : numeral.hasNumber()                               ? CellKind::Number
                                                               : CellKind::Text;
}

bool isText(const QString& cell)
{
    return kindOf(cell) == CellKind::Text;
}

bool isValue(const QString& cell)
{
    const CellKind kind = kindOf(cell);
    return kind == CellKind::Number || kind == CellKind::Date;
}

bool isMonth(const QString& cell)
{
    const std::optional<Stamp> stamp = Stamp::of(cell);
    return stamp && stamp->count == 1 && !stamp->clock && isMonthName(stamp->month);
}

bool mayBeTime(const QString& cell)
{
    return isValue(cell) || isMonth(cell);
}

QString quoted(const QString& text)
{
    constexpr int longest = 40;
    return "'" + (text.size() > longest ? text.left(longest) + "…" : text).simplified() + "'";
}

} // namespace lucilia
