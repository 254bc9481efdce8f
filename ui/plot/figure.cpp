#include "ui/plot/figure.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/language/syntax/expression_parser.h"
#include "core/text/latex_reader.h"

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
    if (withMeaning && set.name.isEmpty() && !set.meaning.isEmpty()) {
        addToList(name, set.meaning);
    }
    return name;
}

/// Reads a formula in the model language, where `tau1` is τ₁, or failing that as LaTeX.
std::optional<Formula> mathFrom(const QString& source)
{
    // An equation does not parse as an expression, so each side is parsed alone.
    try {
        Formula equation;
        for (const QString& side : source.split(QRegularExpression("(?<![<>=!])=(?!=)"))) {
            addToList(equation, inlineFormula(side.toStdString()), Formula::upright(" = "));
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
    return showsMeaning ? meaning : isSeriesInk(stroke.ink) ? Formula() : name;
}

Table numbersOf(const Figure& figure)
{
    if (figure.numbers) {
        return *figure.numbers;
    }
    Table table{{"curve", "name", plainText(figure.x.label)}};
    double curve = 0;
    for (const Plot& plot : figure.plots) {
        table.headings.push_back(plainText(plot.y.label));
        plot.forEachSet([&](const auto& set) {
            curve += set.points.empty() ? 0 : 1;
            const std::string name = plainText(nameOf(set, figure.hasFullLegend));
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
        table.headings.push_back(plainText(figure.z->label));
    }
    for (Table::Row row :
         figure.beside ? numbersOf(*figure.beside).rows : std::vector<Table::Row>()) {
        row[0] = curve + std::get<double>(row[0]);
        row[1] =
            plainText(figure.beside->x.label) + ", " + plainText(figure.beside->plots[0].y.label);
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

Formula numberFormula(double value, int digits, bool forcesPower)
{
    const auto [mantissa, power] = numberParts(value, digits, forcesPower);
    return power.empty()
               ? Formula::words(mantissa)
               : Formula::raised(Formula::words(mantissa == "1" ? "10" : mantissa + "×10"),
                                 Formula::words(power));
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

void addToList(Formula& list, const Formula& item, const Formula& separator)
{
    list = list.isEmpty() ? item : list + separator + item;
}

Formula inlineFormula(const std::string& expression)
{
    return typeset(parseExpression(expression), true);
}

Formula parameterSymbol(const Model& model, int parameter)
{
    return Formula::symbol(model.parameters[parameter].name);
}

Formula variableSymbol(const Model& model, int variable)
{
    return Formula::symbol(model.variables[variable].name);
}

} // namespace lucilia
