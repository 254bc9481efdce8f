#include "core/import/printed/expressions/value.h"

#include "core/expression/functions.h"
#include "core/import/printed/glyphs/name.h"
#include "core/language/syntax/expression_parser.h"
#include "core/language/syntax/source_text.h"

namespace lucilia {
namespace {

using Kind = PrintedToken::Kind;
using syntax::Expression;

/// Whether letters are an ordinary word: not a known name, a Greek letter spelt out or a function.
bool isWord(const QString& letters, const Reading& reading)
{
    return symbolFor(letters).size() > 1 && !reading.knows(letters) &&
           (letters == "min" || !builtIns().contains(letters.toStdString()));
}

/// Whether a name after a number starts a unit or prose, rather than a factor. `sign` is the slash
/// before the name, or the name itself if there is none.
bool isUnit(const Glyphs& glyphs, const PrintedToken& sign, const PrintedToken& name, qsizetype end,
            Reading& reading)
{
    static const QRegularExpression unit(
        R"(^(?:(?<long>(?:an? (?=[dhwmy][a-z]{2}))?(?:da|per|sec|min|hour|week|month|year|cell|vir|mol|ind|cop)[a-z]*|hrs?|wks?|yrs?|[μmnpk] ?[lLM]\b|[μmnk] ?g|[μmnck]m|ms|Hz|ha\b)|[dhsyMlLg])(?![\p{L}_(])(?<inverse> ?\^\{? ?-|-\d)?(?<more> *[-+*×]? *[\p{L}\d(])?)");
    static const QRegularExpression word(
        R"(^(?:[A-Za-z][a-z]{2,}|in|to|of|as|at|or|so|we|on|by|is)\b(?! *[(*^_]))");
    const QString text = glyphs[{name.at, end}].remove(glyph::wordStart).remove(glyph::wordEnd);
    const Match match = unit.match(text);
    const bool isKnown = reading.constants.contains(name.text) ||
                         reading.seenAlone.contains(name.text) ||
                         reading.variables.contains(name.text);
    const bool isApart = sign.followsSpace || sign.is('/');
    const bool isAfterOne = (&sign)[-1].text == "1";
    const bool isItalic = glyphs.isMath[name.at] && !name.isUpright;
    // In 1/lifespan, 4/MTT and an italic 1/L, the slash divides.
    if (sign.is('/') && !match.hasCaptured("long") && !QStringLiteral("dhsy").contains(name.text) &&
        (isAfterOne || name.text == name.text.toUpper() ? !match.hasMatch() || isItalic
                                                        : isKnown)) {
        return false;
    }
    if (name.isUpright || match.hasCaptured("long")) {
        return !isKnown || name.text.size() < 3 || name.isUpright;
    }
    if (match.hasMatch()) {
        if (match.hasCaptured("inverse") || match.hasCaptured("more")) {
            return match.hasCaptured("inverse") && (isApart || !isKnown);
        }
        const bool isTime = QStringLiteral("dhs").contains(name.text);
        const bool isLikely = isTime && (sign.followsSpace || (isApart && !glyphs.isMath[name.at]));
        return !isKnown ||
               (isTime && isApart &&
                reading.ask("unit-" + name.text, "Is the " + name.text + " after a number a unit?",
                            {"yes", "no, it is the model's own " + name.text}, isLikely ? 0 : 1,
                            glyphs.lines[name.at]) == 0);
    }
    // Outside mathematics, unknown letters after a space are a unit too.
    static const QRegularExpression ofUnit(R"(^[\p{L}/]+(?:\^?\{?-?\d\}?)?(?: |$)(?![-+*×(]))");
    if (sign.followsSpace && !glyphs.isMath[name.at] && !isKnown && text.contains(ofUnit) &&
        symbolFor(name.text).size() == name.text.size() && name.text != "e") {
        return true;
    }
    const QString letters = word.match(text).captured();
    return isApart && isWord(letters, reading) && (!glyphs.isMath[name.at] || letters.size() > 3);
}

/// Whether a bracket after a number holds a unit, a range, a citation or words, and not a factor.
bool isRemark(const QString& bracket, const Reading& reading)
{
    static const QRegularExpression word("[A-Za-z][a-z]{2,}");
    static const QRegularExpression remark = patternOf(
        R"(^(?!\(1 *- *0\.).(?:[\d., <E>]*(?:-+[\d., ]+)?| *(?:1 */)? *[dhsy](?:\^?\{?-1\}?)? *).$)");
    for (const Match& match : word.globalMatch(bracket)) {
        if (isWord(match.captured(), reading)) {
            return true;
        }
    }
    return bracket.contains(remark) ||
           (bracket.contains(glyph::wordStart) && !bracket.contains(word));
}

/// Whether a dash or a per cent sign that stands apart leads to a description, as in a list or in
/// MATLAB.
bool startsRemark(const Glyphs& glyphs, const PrintedToken& sign, qsizetype end, Reading& reading)
{
    static const QRegularExpression words(
        R"(^. *(?!(?:per|of|annually|each)\b)([A-Za-z][a-z]{2,}))");
    const Match match = words.match(glyphs[{sign.at, end + shortPhrase}].section('\n', 0, 0));
    if (!sign.followsSpace || glyphs.isMath[sign.at] || !match.hasMatch() ||
        !isWord(match.captured(1), reading)) {
        return false;
    }
    return sign.is('-') || (sign.is('%') && reading.ask("comment", "What is a % before words?",
                                                        {"the start of a comment", "per cent"}, 0,
                                                        glyphs.lines[sign.at]) == 0);
}

/// The index of the first token after the value, where a unit, a citation or a range starts.
std::size_t endOfValue(const Glyphs& glyphs, const std::vector<PrintedToken>& tokens,
                       Reading& reading)
{
    const qsizetype end = tokens.back().at;
    int depth = 0;
    for (std::size_t i = 1; i + 1 < tokens.size() && !tokens[i - 1].is(u'∫'); ++i) {
        const PrintedToken& last = tokens[i - 1];
        const PrintedToken& token = tokens[i];
        depth += last.is('(') || last.is('{') ? 1 : last.is(')') || last.is('}') ? -1 : 0;
        if (depth != 0 ||
            !(last.kind == Kind::Number || last.is(')') || last.is('}') || last.is('%'))) {
            continue;
        }
        const bool isPer = token.is('/') && tokens[i + 1].is('(');
        const bool isOneOver = token.text == "1" && tokens[i + 1].is('/');
        const PrintedToken& name = tokens[i + (isPer || isOneOver ? 2 : token.is('/') ? 1 : 0)];
        const bool mayBeUnit =
            name.kind == Kind::Name || (name.text == "min" && !(&name)[1].is('('));
        const bool isAside =
            (token.is('[') || (token.is('(') && token.followsSpace)) &&
            isRemark(glyphs[{token.at, endOfBracket(glyphs.text, token.at, end)}], reading);
        static const QRegularExpression footnote(R"(^\^\{(?:[a-f]|[*†‡]+)\}$)");
        const bool isFootnote = token.is('^') && last.kind == Kind::Number &&
                                (glyphs[token.at - 1] == glyph::inlineEdge ||
                                 (last.text != "10" && glyphs[{token.at, end}].contains(footnote) &&
                                  !reading.knows(tokens[i + 2].text)));
        if (isFootnote || startsRemark(glyphs, token, end, reading) ||
            (mayBeUnit && isUnit(glyphs, token, name, end, reading)) || isAside || token.is(u'°') ||
            token.is(u'±') || (token.is(glyph::unknown) && tokens[i + 1].isUpright) ||
            (token.kind == Kind::LineBreak && last.kind == Kind::Number && i == 1)) {
            return i;
        }
    }
    return tokens.size() - 1;
}

/// The names that an expression needs values for. A variable or a function gives an empty name,
/// which is never allowed, unless an integral reads the variable's past.
QStringList namesIn(const Expression& expression, const Reading& reading, bool isInIntegral = false)
{
    const QString name = toQt(expression.text);
    const bool isIntegral = name == "integral" && expression.operands.size() == 4;
    QStringList names;
    for (const Expression& operand : expression.operands) {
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
Expression scaled(const Expression& value, const Glyphs& glyphs, Span factor, Reading& reading)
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
    return value.kind == Expression::Kind::Number && value.text.find('e') == std::string::npos
               ? Expression{value.kind, value.text + ten.substr(1)}
               : binaryOf("*", value, numberOf(ten));
}

/// Replaces each x(0) by the starting value of x that stands nearest to `at`, if there is one. It
/// does the same for a total such as N = S + I, which has a number only at the start.
void putInStarts(Expression& expression, const Glyphs& glyphs, std::span<const Assignment> all,
                 qsizetype at, Reading& reading)
{
    const QString name = toQt(expression.text);
    const bool isTotal = expression.operands.empty() && reading.definitions.contains(name) &&
                         reading.constants.contains(name);
    if (!isTotal && (expression.operands.size() != 1 || expression.operands[0].text != "0")) {
        for (Expression& operand : expression.operands) {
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

std::optional<ParsedValue> parseValue(const Glyphs& glyphs, Span span, Reading& reading)
{
    static const QRegularExpression scale = patternOf(
        R"(^(?![ <E>]*[&|])<G>*\W?(?:(thousand)|(million|mn)|(billion|bn)|(per ?cent)|(lakh)|(crore))\b)");
    if (glyphs[span] == "zero" || glyphs[span] == "empty") {
        return ParsedValue{parseExpression("0"), span.to};
    }
    // The tokens are read on a copy, so that the letters of a unit raise no questions.
    Reading trial = reading;
    const std::vector<PrintedToken> tokens = tokensOf(glyphs, span, trial);
    const qsizetype end = tokens[endOfValue(glyphs, tokens, reading)].at;
    // A power of ten in the unit would scale the value, unless it is in a range or follows "per".
    static const QRegularExpression lateFactor(
        R"(^(?:[^(\[/]*(?<!per )|\( *×? *)(?<![\d.])10\^[^-,]*(?:-[^-,]*)?$)");
    static const QRegularExpression clause = patternOf("^[^,;&=<B>]*");
    // In 1.5(2) the bracket is an error or a citation, and in 2 e-3 the e is not a factor.
    static const QRegularExpression uncertain =
        patternOf(R"(\.\d+\(\d+\)|\d +[eE<euler>][ {]*[-+]?\d)");
    // The number is not the value in 4.5 log₁₀ copies, 2 times r, 10% of K or 1 every 3 days.
    static const QRegularExpression relative = patternOf(
        R"(^<G>*\W?(?:(?:log|ln|times(?! (?:a|per|each) ))(?![a-z])|of <E>|(?:\w+ )?(?:every|out of) \d|)"
        R"(d-[2-9]|[([][^()\[\]]*[)\]]<G>*[×x]<G>*10\^))");
    static const QRegularExpression share =
        patternOf(R"(^(?:1<G>+in \d|[^ ]*[%/<F>][^ ]*<G>+of ))");
    if (clause.match(glyphs.text.mid(end, shortPhrase)).captured().contains(lateFactor) ||
        glyphs.text.mid(end, shortPhrase).section('\n', 0, 0).contains(relative) ||
        (glyphs.text.mid(span.from, shortPhrase).contains(share) &&
         !glyphs.text.mid(end, shortPhrase).contains("of the population")) ||
        glyphs[{span.from, end}].contains(uncertain)) {
        return std::nullopt;
    }
    try {
        Expression value = parsePrinted(glyphs, {span.from, end}, reading);
        // A difference of numbers is a range or has lost an exponent, unless it is like 1 − 0.3.
        bool hasName = false;
        forEachName(value, [&](const Expression&) { hasName = true; });
        if (value.text == "-" && value.operands.size() == 2 && !hasName &&
            !glyphs[{span.from, end}].contains('(') &&
            (value.operands[0].number != 1 || value.operands[1].number > 1 ||
             value.operands[1].kind == Expression::Kind::Negation)) {
            return std::nullopt;
        }
        constexpr std::array factors = {"1e3", "1e6", "1e9", "0.01", "1e5", "1e7"};
        if (const Match word = scale.match(glyphs.text.mid(end, 20)); word.hasMatch()) {
            value = binaryOf("*", value, parseExpression(factors.at(word.lastCapturedIndex() - 1)));
        }
        static const QRegularExpression per = patternOf(
            R"(^<G>*\W?per<G>*(?:(10{0,2}(?:[, ]000)+|10{2,})|thousand)\b(?!<G>*\W?(?:[μmdk]?[lLg]|[μmck]?m|cc)\b))");
        if (const Match count = per.match(glyphs.text.mid(end, 20)); count.hasMatch()) {
            const auto zeros = count.hasCaptured(1) ? count.captured(1).count('0') : 3;
            value = binaryOf("/", value, parseExpression("1" + std::string(zeros, '0')));
        }
        return ParsedValue{value, end};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

PrintedValue valueOf(const Glyphs& glyphs, const Assignment& assignment,
                     const QSet<QString>& allowed, Reading& reading,
                     std::span<const Assignment> all)
{
    const QString time = assignment.isStart ? identifierOf(assignment.arguments[0]) : "0";
    const std::optional<ParsedValue> parsed = parseValue(glyphs, assignment.right, reading);
    if (!parsed) {
        return {};
    }
    Expression value = parsed->value;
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
