#include "ui/plot/figure.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/language/syntax/expression_parser.h"
#include "core/output/latex_reader.h"

#include <QRegularExpression>

#include <utility>

namespace lucilia {
namespace {

template <typename Set> Formula nameOf(const Set& set, bool withMeaning)
{
    Formula name = set.name;
    if constexpr (requires { set.tag; }) {
        name = name.isEmpty() ? set.tag : name;
    }
    const bool addsMeaning = withMeaning && set.name.isEmpty() && !set.meaning.isEmpty();
    return addsMeaning ? name + words(name.isEmpty() ? "" : ", ") + set.meaning : name;
}

/// Splits a number's text into its mantissa and its exponent, which is empty if none is needed.
std::pair<QString, QString> partsOf(double value, int digits, bool forcesPower)
{
    const double rounded = toQt(numberText(value, digits)).toDouble();
    if (!std::isfinite(value) || value == 0 || !(forcesPower || needsPower(rounded))) {
        // Prints 12345 at three digits as 12300, without an exponent.
        constexpr int places = 15;
        const bool isWhole = std::isfinite(value) && std::abs(rounded) >= 1;
        return {toQt(numberText(isWhole ? rounded : value, isWhole ? places : digits))
                    .replace('-', u'−'),
                {}};
    }
    const QStringList parts = QString::number(value, 'e', digits - 1).split('e');
    return {toQt(numberText(parts[0].toDouble(), digits)).replace('-', u'−'),
            QString::number(parts[1].toInt()).replace('-', u'−')};
}

/// Reads a formula in the model language, where `tau1` is τ₁, or failing that as LaTeX.
std::optional<Formula> mathFrom(const QString& source)
{
    // An equation does not parse as an expression, so each side is parsed alone.
    try {
        Formula equation;
        for (const QString& side : source.split(QRegularExpression("(?<![<>=!])=(?!=)"))) {
            equation = (equation.isEmpty() ? equation : equation + Formula::upright(" = ")) +
                       typeset(parseExpression(side.toStdString()), true);
        }
        return equation;
    } catch (const InputError&) {
        return readLatexMath(source);
    }
}

Note withSymbols(Note note)
{
    std::ranges::transform(note.place.variables, note.place.variables.begin(), symbolText);
    for (auto& [name, values] : std::exchange(note.place.parameters, {})) {
        note.place.parameters[symbolText(name)].merge(values);
    }
    return note;
}

} // namespace

Formula Line::label() const
{
    if (!tag.isEmpty()) {
        return showsTag ? tag : Formula();
    }
    return showsMeaning ? meaning : stroke.ink < Ink::FirstSeries ? name : Formula();
}

Table numbersOf(const Figure& figure)
{
    if (figure.numbers) {
        return *figure.numbers;
    }
    const auto text = [](const Formula& formula) { return toQt(plainText(formula)); };
    Table table{{"curve", "name", text(figure.x.label)}};
    double curve = 0;
    for (const Plot& plot : figure.plots) {
        table.headings << text(plot.y.label);
        plot.forEachSet([&](const auto& set) {
            curve += set.points.empty() ? 0 : 1;
            const QString name = text(nameOf(set, figure.hasFullLegend));
            for (std::size_t i = 0; i < set.points.size(); ++i) {
                if (const Point point = set.points[i];
                    std::isfinite(point.x) && std::isfinite(point.y)) {
                    Table::Row& row = table.rows.emplace_back(Table::Row{curve, name, point.x});
                    row.resize(table.headings.size());
                    row.back() = point.y;
                    if constexpr (requires { set.z; }) {
                        if (figure.z) {
                            row.emplace_back(set.z[i]);
                        }
                    }
                }
            }
        });
    }
    if (figure.z) {
        table.headings << text(figure.z->label);
    }
    for (Table::Row row :
         figure.beside ? numbersOf(*figure.beside).rows : std::vector<Table::Row>()) {
        row[0] = curve + std::get<double>(row[0]);
        row[1] = text(figure.beside->x.label) + ", " + text(figure.beside->plots[0].y.label);
        table.rows.push_back(std::move(row));
    }
    return table;
}

Formula labelFrom(const QString& text, Notes* notes)
{
    // A second dollar sign before a digit may be a price, as in "$5 and $10".
    static const QRegularExpression special(
        R"(\\(?|([$%&#_])|text(?:bf|rm)\{([^{}]*)\})|\\(?:textit|emph)\{([^{}]*)\}|(?|\$((?:\\.|[^$\\])++)\$(?!(?<=[\s-]\$)\d)|\\\((.+?)\\\)))");
    Formula label;
    QString plain;
    qsizetype from = 0;
    for (const QRegularExpressionMatch& match : special.globalMatch(text)) {
        plain += text.sliced(from, match.capturedStart() - from) + match.captured(1);
        from = match.capturedEnd();
        const std::optional<Formula> part =
            match.hasCaptured(2)   ? Formula{Formula::Kind::Italic, match.captured(2).toStdString()}
            : match.hasCaptured(3) ? mathFrom(match.captured(3))
                                   : std::nullopt;
        if (part) {
            label = label + (plain.isEmpty() ? Formula() : words(std::exchange(plain, {}))) + *part;
        } else if (match.hasCaptured(3)) {
            plain += match.captured();
            if (notes != nullptr) {
                notes->add({Note::Kind::Limit, inQuotes(match.captured().toStdString()) +
                                                   " has LaTeX that is not known, or an unmatched "
                                                   "brace, and so stands as it was typed"});
            }
        }
    }
    plain += text.sliced(from);
    static const QRegularExpression stray(R"(\\[A-Za-z]{2,})");
    for (const QRegularExpressionMatch& command :
         stray.globalMatch(QString(text).remove(special))) {
        if (notes != nullptr && readLatexMath(command.captured() + " x")) {
            notes->add({Note::Kind::Limit, inQuotes(command.captured().toStdString()) +
                                               " is typeset only between dollar signs"});
        }
    }
    return plain.isEmpty() ? label : label + words(plain);
}

bool needsPower(double value)
{
    return value != 0 && (std::abs(value) >= 1e5 || std::abs(value) < 1e-4);
}

Formula numberFormula(double value, int digits, bool forcesPower)
{
    const auto [mantissa, power] = partsOf(value, digits, forcesPower);
    return power.isEmpty()
               ? words(mantissa)
               : Formula::raised(words(mantissa == "1" ? "10" : mantissa + "×10"), words(power));
}

QString shownNumber(double value, int digits)
{
    auto [mantissa, power] = partsOf(value, digits, false);
    for (QChar& c : power) {
        c = c.isDigit() ? QStringLiteral("⁰¹²³⁴⁵⁶⁷⁸⁹")[c.digitValue()] : QChar(u'⁻');
    }
    return power.isEmpty() ? mantissa : mantissa + "×10" + power;
}

QString paddedNumber(double value, int digits)
{
    static const QRegularExpression leading("^[−0.]*|\\.");
    const QString text = shownNumber(value, digits);
    QString mantissa = text.section(u'×', 0, 0);
    const qsizetype lacking =
        std::isnormal(value) ? digits - QString(mantissa).remove(leading).size() : 0;
    const QString power = text.sliced(mantissa.size());
    return lacking <= 0
               ? text
               : mantissa + (mantissa.contains('.') ? "" : ".") + QString(lacking, '0') + power;
}

QString shownEstimate(double value, double error)
{
    // Below this, as with a small unit of time, leading zeros would hide the digits.
    constexpr double tiny = 1e-6;
    if (std::max(std::abs(value), error) < tiny && error > 0) {
        return shownNumber(value, 2) + " ± " + shownNumber(error, 1);
    }
    const int decimals = std::clamp(-static_cast<int>(std::floor(std::log10(error + 1e-12))), 0, 9);
    const bool roundsToZero = std::abs(value) < 0.5 * std::pow(10, -decimals);
    return QString::number(roundsToZero ? 0 : value, 'f', decimals).replace('-', u'−') + " ± " +
           QString::number(error, 'f', decimals);
}

QString capitalised(const QString& text)
{
    return text.left(1).toUpper() + text.mid(1);
}

Formula sentence(const QString& text)
{
    static const QRegularExpression subscripted(R"((\p{L})_([\p{L}\d]+))");
    Formula row;
    qsizetype from = 0;
    for (const QRegularExpressionMatch& match : subscripted.globalMatch(text)) {
        row = row + words(text.mid(from, match.capturedStart() - from)) +
              Formula{Formula::Kind::Scripts,
                      {},
                      {words(match.captured(1)), words(match.captured(2)), Formula()}};
        from = match.capturedEnd();
    }
    return from == 0 ? words(text) : row + words(text.mid(from));
}

QString shownNotes(const Notes& notes)
{
    static const QRegularExpression power(R"((?<![\w.])\d(\.\d+)?e[-+]\d+\b)");
    QStringList lines;
    for (const Note& note : notes) {
        // A note on how input was read quotes what was typed, so it is not reformatted.
        const bool quotes = note.kind == Note::Kind::Reading;
        QString& line = lines.emplace_back(toQt((quotes ? note : withSymbols(note)).sentence()));
        for (auto match = power.match(line); match.hasMatch() && !quotes;
             match = power.match(line, match.capturedStart() + 1)) {
            line.replace(match.capturedStart(), match.capturedLength(),
                         shownNumber(match.captured().toDouble()));
        }
    }
    return lines.join('\n');
}

QString shownName(const std::string& name)
{
    return toQt(symbolText(name));
}

} // namespace lucilia
