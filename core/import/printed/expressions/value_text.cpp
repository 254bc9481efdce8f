#include "core/import/printed/expressions/value_text.h"

#include "core/import/printed/glyphs/name.h"
#include "core/language/syntax/source_text.h"

namespace lucilia {
namespace {

/// The names that an expression needs values for. A variable or a function gives an empty name,
/// which is never allowed, unless an integral reads the variable's past.
QStringList namesIn(const syntax::Expression& expression, const Reading& reading,
                    bool isInIntegral = false)
{
    const QString name = toQt(expression.text);
    const bool isIntegral = name == "integral" && expression.operands.size() == 4;
    QStringList names;
    for (const syntax::Expression& operand : expression.operands) {
        names << namesIn(operand, reading, isInIntegral || isIntegral);
    }
    if (isIntegral) {
        names.removeAll(toQt(expression.operands[1].text));
        names.removeAll("inf");
        return names;
    }
    const bool isVariable = reading.variables.contains(name);
    const bool isPast = isInIntegral && isVariable && !expression.operands.empty();
    if (isOwnName(expression) && !isPast && name != "pi") {
        names << (expression.operands.empty() && !isVariable ? name : QString());
    }
    return names;
}

/// A value with the factor that its table gives it.
syntax::Expression scaled(const syntax::Expression& value, const Glyphs& glyphs, Span factor,
                          Reading& reading)
{
    static const QRegularExpression notOfExponent(R"([^-\d])");
    const QString printed = readable(glyphs[factor]);
    if (printed.contains("log")) {
        const std::string base = printed.contains("10") ? "10" : "exp(1)";
        return reading.askOneOf("factor", "Are the table's numbers logarithms?",
                                {"yes, to the base " + toQt(base), "no"}, 0,
                                glyphs.lines[factor.from]) == 0
                   ? binaryOf("^", numberOf(base), value)
                   : value;
    }
    static const QHash<QString, int> named = {{"%", -2}, {"tho", 3}, {"mil", 6}, {"bil", 9}};
    const int exponent =
        named.value(printed.left(3).toLower(), printed.mid(2).remove(notOfExponent).toInt());
    const auto power = [](int any) { return "1e" + QString::number(any); };
    // Some authors mean by such a heading that they have already multiplied the values.
    const int choice =
        reading.askOneOf("factor", "What does the " + printed + " in the table mean?",
                         {"its numbers are to be multiplied by " + power(exponent),
                          "they have been, and are to be divided", "nothing"},
                         0, glyphs.lines[factor.from]);
    const std::string ten = power(choice == 0 ? exponent : -exponent).toStdString();
    if (choice == 2) {
        return value;
    }
    return value.kind == syntax::Expression::Kind::Number &&
                   value.text.find('e') == std::string::npos
               ? syntax::Expression{value.kind, value.text + ten.substr(1)}
               : binaryOf("*", value, numberOf(ten));
}

/// Replaces each x(0) by the starting value of x that stands nearest to `at`, if there is one. It
/// does the same for a total such as N = S + I, which has a number only at the start.
void putInStarts(syntax::Expression& expression, const Glyphs& glyphs,
                 std::span<const Assignment> all, qsizetype at, Reading& reading)
{
    const QString name = toQt(expression.text);
    const bool isTotal = expression.operands.empty() && reading.definitions.contains(name) &&
                         reading.constants.contains(name);
    if (!isTotal && (expression.operands.size() != 1 || expression.operands[0].text != "0")) {
        for (syntax::Expression& operand : expression.operands) {
            putInStarts(operand, glyphs, all, at, reading);
        }
        return;
    }
    const auto distanceOf = [&](const Assignment& each) {
        const bool isOwn = each.name == name && each.factor.isEmpty() &&
                           (isTotal ? glyphs[each.right.from].isDigit()
                                    : each.isStart && each.arguments[0] == "0");
        return isOwn ? std::abs(each.at - at) : sameParagraph;
    };
    const auto nearest = std::ranges::min_element(all, {}, distanceOf);
    if (nearest != all.end() && distanceOf(*nearest) < sameParagraph) {
        expression =
            parseValue(glyphs, nearest->right, reading).value_or(ParsedValue{expression}).value;
    }
}

} // namespace

PrintedValue valueOf(const Glyphs& glyphs, const Assignment& assignment,
                     const QSet<QString>& allowed, Reading& reading,
                     std::span<const Assignment> all)
{
    const QString time = assignment.isStart ? identifierOf(assignment.arguments[0]) : "0";
    const std::optional<ParsedValue> parsed = parseValue(glyphs, assignment.right, reading);
    if (!parsed) {
        return {};
    }
    syntax::Expression value = parsed->value;
    if (assignment.isStart) {
        putInStarts(value, glyphs, all, assignment.at, reading);
    }
    QStringList names = namesIn(value, reading);
    names.removeAll(time);
    if (!std::ranges::all_of(names, [&](const QString& name) {
            return assignment.isStart && allowed.contains(name);
        })) {
        return {};
    }
    value = assignment.factor.isEmpty() ? value : scaled(value, glyphs, assignment.factor, reading);
    QString text =
        toQt(sourceText(assignment.isInverse ? binaryOf("/", numberOf("1"), value) : value));
    if (time != "0" && text.contains("integral(")) {
        return {};
    }
    return {time == "0" ? text : text.replace(QRegularExpression("\\b" + time + "\\b"), "t"),
            {},
            names};
}

bool isNumeric(const Glyphs& glyphs, const Assignment& assignment, const Reading& reading)
{
    // A value has at most this many characters, so no more are read.
    constexpr qsizetype longest = 120;
    Reading trial{
        .answers = reading.answers, .constants = reading.constants, .seenAlone = reading.seenAlone};
    const Span right{assignment.right.from,
                     std::min(assignment.right.to, assignment.right.from + longest)};
    return assignment.arguments.empty() &&
           !valueOf(glyphs, {.right = right}, {}, trial).text.isEmpty();
}

} // namespace lucilia
