// The parts of `PrintedParser` that guess where print, or a copy of it, can be read in two ways.

#include "core/import/printed/expressions/grammar.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/system/formulas.h"
#include "core/language/syntax/formula.h"

namespace lucilia {

using syntax::Expression;

QString PrintedParser::shown(const Expression& expression)
{
    return toQt(plainText(typeset(expression, true))).replace(u'\u2009', ' ').remove(u'\u200A');
}

/// Asks which of two readings is meant, and returns true for the first.
bool PrintedParser::confirms(const QString& kind, const QString& question, const QString& first,
                             const QString& second, bool isFirstLikely)
{
    return m_reading.askOneOf(kind, question, {first, second}, isFirstLikely ? 0 : 1, line()) == 0;
}

Expression PrintedParser::divided(const Expression& left)
{
    const bool isBracketed = opens(peek());
    const std::size_t first = m_next;
    const std::vector<Expression> factors = juxtaposed();
    std::vector<Expression> narrowFactors = factors;
    narrowFactors[0] = binaryOf("/", left, factors[0]);
    const Expression narrow = productOf(narrowFactors);
    if (factors.size() == 1) {
        return narrow;
    }
    // In a/bc the product is the divisor, but not in a/b c, a/(b)c, 1/2x or a/b x(t).
    const auto tokens = std::span(m_tokens).subspan(first + 1, m_next - first - 1);
    const bool isTight =
        !isBracketed &&
        !(left.kind == Expression::Kind::Number && factors[0].kind == Expression::Kind::Number) &&
        std::ranges::none_of(
            tokens, [](const PrintedToken& token) { return token.followsSpace || opens(token); });
    const Expression wide = binaryOf("/", left, productOf(factors));
    const QString question = "What does the slash divide by in " + shown(left) + "/" +
                             shown(productOf(factors)).remove(' ') + "?";
    return confirms("slash", question, "only " + shown(factors[0]),
                    "all of " + shown(productOf(factors)), !isTight)
               ? narrow
               : wide;
}

/// Reads a fraction that a PDF copy gives as two lines. The divisor may end at any plus or minus,
/// or with its line.
Expression PrintedParser::overLostBar(Expression left)
{
    std::vector<std::pair<Expression, std::size_t>> divisors;
    const std::size_t first = m_next;
    const auto startsLine = [&] {
        return m_glyphs.lines[peek(1).at] != m_glyphs.lines[m_tokens[first].at];
    };
    for (std::string sign;
         divisors.empty() || (!startsLine() && (peek().is('+') || peek().is('-')));) {
        sign = divisors.empty() ? "" : take().toStdString();
        const Expression next = productOf(juxtaposed());
        divisors.emplace_back(divisors.empty() ? next : binaryOf(sign, divisors.back().first, next),
                              m_next);
    }
    // A copy may also shuffle its lines, and then the fraction cannot be recovered.
    if (divisors.back().first.text == "1" || peek().kind == Kind::LineBreak ||
        m_glyphs[{m_tokens[first - 1].at, m_tokens[first].at}].endsWith("    ")) {
        fail(lostLayout, lostLayoutFix);
    }
    QStringList choices;
    std::ranges::for_each(
        divisors, [&](const auto& divisor) { choices << "yes, over " + shown(divisor.first); });
    const QString question = "Has the copy lost a fraction's bar under " + shown(left) + "?";
    const int choice = m_reading.askOneOf("fraction", question, choices << "no, the lines multiply",
                                          static_cast<int>(divisors.size()) - 1,
                                          m_glyphs.lines[m_tokens[first].at]);
    const bool divides = choice < std::ssize(divisors);
    const auto& [divisor, end] = divisors[divides ? choice : 0];
    m_next = end;
    return binaryOf(divides ? "/" : "*", std::move(left), divisor);
}

/// `base` with the exponent that follows it, be that raised or not.
Expression PrintedParser::raised(Expression base)
{
    if (accept('^')) {
        return binaryOf("^", std::move(base), exponent());
    }
    if (peek().kind == Kind::Number) {
        return beforeNumber(std::move(base));
    }
    if ((peek().is('(') || peek().is('[')) && peek(1).kind == Kind::Number && closes(peek(2)) &&
        peek(3).kind == Kind::End && base.kind != Expression::Kind::Number) {
        static const QRegularExpression label(R"(^[1-9]\d?(?:\.\d\d?)?$)");
        if (confirms("label",
                     "What is the " + peek(1).text + " in brackets after " + shown(base) + "?",
                     "the number of an equation or a reference", "a factor",
                     peek(1).text.contains(label))) {
            m_next += 3;
        }
        return base;
    }
    return base.kind != Expression::Kind::Number && isLostExponent(base)
               ? binaryOf("^", std::move(base), named(take()))
               : base;
}

/// Interprets a number that follows `base`. Print puts a number first in its product, so this one
/// was probably an exponent or a subscript.
Expression PrintedParser::beforeNumber(Expression base)
{
    const QString digits = peek().text;
    const bool isMath = m_glyphs.isMath[peek().at];
    const bool isLast = !startsOperand(peek(1)) || holdsTime(1);
    if (base.kind == Expression::Kind::Number && (base.text != "10" || isMath)) {
        fail("two numbers stand side by side", "Put a sign between them.");
    }
    if (isMath && (!isLast || peek(1).is('^'))) {
        return base;
    }
    const QString name = toQt(base.text);
    if (name == "t" && !m_glyphs.isLatex && closes(peek(1))) {
        fail(lostMinus, "Type them in.");
    }
    const bool maySubscript = base.kind == Expression::Kind::Name && !followsBracket() &&
                              !m_reading.variables.contains(name) && digits.size() == 1;
    // A 1 before a plus or minus has lost its tall bracket, as in N(t) 1 − N(t)/K.
    if (!isMath && digits == "1" && !maySubscript && (peek(1).is('-') || peek(1).is('+'))) {
        fail("the copy has lost a bracket here", "Type it in.");
    }
    enum Role : std::uint8_t { Exponent, Factor, Nothing, Subscript };
    QStringList choices = {"its exponent", "a factor", "no part of the equation"};
    if (maySubscript) {
        choices << "its subscript";
    }
    const bool hasSibling = m_reading.knows(name + (digits == "1" ? "2" : "1"));
    const Role guess = isMath                                         ? Factor
                       : maySubscript && (digits < "2" || hasSibling) ? Subscript
                       : digits.size() == 1 || (followsBracket() && !peek().followsSpace) ? Exponent
                                                                                          : Factor;
    const int role = m_reading.askOneOf(
        "number", "What is the " + digits + " after " + shown(base) + "?", choices, guess, line());
    ++m_next;
    if (role == Subscript) {
        m_reading.seenAlone << name + digits;
        return raised(named(name + digits));
    }
    return role == Nothing ? base
                           : binaryOf(role == Exponent ? "^" : "*", std::move(base),
                                      numberOf(digits.toStdString()));
}

/// Whether the next name was an exponent, like the n of xn(t), 1 + xn and (x/K)n. A name that was
/// one once is taken for one after any factor.
bool PrintedParser::isLostExponent(const Expression& base)
{
    const QString name = peek().text;
    if (peek().kind != Kind::Name || m_glyphs.isMath[peek().at] || name == "t" || name == "e" ||
        m_reading.variables.contains(name) || m_reading.definitions.contains(name) ||
        m_reading.functions.contains(name)) {
        return false;
    }
    const bool isUsual = name.size() == 1 && QStringLiteral("nmpqhk").contains(name);
    const bool isOfState = degreeOf(base, m_reading) > 0;
    const bool isBeforeTime = isOfState && !followsBracket() && holdsTime(1);
    // Print puts parameters before variables, so one at the end of a product is suspect.
    const bool isLast = isOfState && m_glyphs.isCopied && !peek().followsSpace &&
                        !startsOperand(peek(1)) && (followsBracket() || isUsual);
    if (isBeforeTime ? peek().followsSpace && !(m_glyphs.isCopied && isUsual)
                     : !isLast && !m_reading.exponents.contains(name)) {
        return false;
    }
    // An m or a k may as well be a rate, unless it stands as in a Hill function.
    const bool isLikely =
        name == "n" ||
        (isUsual && (base.kind == Expression::Kind::Call || base.text == "/" || closes(peek(1)))) ||
        m_reading.exponents.contains(name);
    const QString symbol = symbolFor(name);
    const bool isRaised =
        confirms("power", "Has " + symbol + " been lowered from an exponent?",
                 "yes, as in x^" + symbol, "no, it is a factor", !isLast || isLikely);
    if (isRaised) {
        m_reading.exponents << name;
    }
    return isRaised;
}

/// Reads k ∗ x as a convolution, if k is a function.
std::optional<Expression> PrintedParser::convolution(const QString& kernel)
{
    // (k ∗ x)(t) is a convolution, since a product would need neither the brackets nor the (t).
    const bool isBracketed = m_next > 1 && m_tokens[m_next - 2].is('(') && peek(2).is(')') &&
                             (holdsTime(3) || m_reading.definitions.contains(kernel));
    const bool isKernel =
        m_reading.functions.contains(kernel) ||
        ((m_reading.speaksOfConvolution || isBracketed) && !m_reading.constants.contains(kernel) &&
         !m_reading.variables.contains(kernel) && m_glyphs.isMath[peek().at]);
    if (!isKernel || !peek().is('*') || !m_reading.variables.contains(peek(1).text)) {
        return std::nullopt;
    }
    const QString variable = peek(1).text;
    m_reading.note(symbolFor(kernel) + " ∗ " + symbolFor(variable) +
                       " is read as a convolution over all the past",
                   line());
    m_next += 2;
    const Expression time = holdsTime(0) ? single() : named("t");
    const Expression age =
        named(m_reading.variables.contains("s") || m_reading.constants.contains("s") ? "age" : "s");
    return named("integral",
                 {binaryOf("*", named(kernel, {age}), named(variable, {binaryOf("-", time, age)})),
                  age, numberOf("0"), named("inf")});
}

/// Reads an e and its exponent. None if the e is an ordinary name.
std::optional<Expression> PrintedParser::exponential()
{
    const bool isName = peek().kind == Kind::Name &&
                        (m_reading.variables.contains("e") || m_reading.constants.contains("e"));
    const bool isGrouped = peek(1).is('^') && opens(peek(2));
    const bool isPower = peek(1).is('^') && (peek(isGrouped ? 3 : 2).kind == Kind::Number) &&
                         (!isGrouped || closes(peek(4)));
    if (isName && (isPower || !peek(1).is('^'))) {
        return std::nullopt;
    }
    if (isName) {
        m_reading.note("an e with an exponent is read as the exponential, although the model "
                       "has an e of its own",
                       line());
    }
    if (isGrouped) {
        m_next += 2;
        return named("exp", {single()});
    }
    const bool hasCaret = peek(1).is('^');
    // Some copies put spaces around an exponent, which can then be recognised only by its delay.
    bool hasDelay = false;
    for (std::size_t i = 2; peek(1).is('-') && peek(i).isNumberOrName(); ++i) {
        hasDelay = hasDelay || m_reading.delays.contains(peek(i).text);
    }
    const bool isLost = !m_glyphs.isMath[peek().at] &&
                        (!peek(1).followsSpace || hasDelay ||
                         (m_glyphs.isCopied && peek(1).is('-') && !peek(2).followsSpace)) &&
                        (peek(1).is('-') || peek(1).isNumberOrName());
    if (!hasCaret && !isLost) {
        return accept(glyph::euler) ? std::optional(named("exp", {numberOf("1")})) : std::nullopt;
    }
    return exponentOfUnknownEnd(hasCaret);
}

/// Guesses where the exponent ends in e^-ab, or in a copy's e−ab: likely at a delay or a variable.
std::optional<Expression> PrintedParser::exponentOfUnknownEnd(bool hasCaret)
{
    const std::size_t start = m_next;
    m_next += hasCaret ? 2 : 1;
    const bool isNegative = accept('-');
    std::vector<Expression> factors;
    std::vector<std::size_t> ends;
    std::optional<int> guess;
    while (atOperand() && peek().text != "e" && peek().kind != Kind::Function) {
        const QString name = peek().text;
        factors.push_back(power());
        ends.push_back(m_next);
        const bool endsIt =
            m_reading.variables.contains(name) || m_reading.delays.contains(name) || name == "t";
        guess = !guess && endsIt ? std::optional(static_cast<int>(factors.size()) - 1) : guess;
    }
    if (factors.empty()) {
        m_next = start;
        if (hasCaret) {
            fail("e has no exponent");
        }
        return std::nullopt;
    }
    const auto exponentOf = [&](std::size_t length) {
        const Expression product = productOf(std::span(factors).first(length));
        return named("exp", {isNegative ? negated(product) : product});
    };
    QStringList choices;
    for (std::size_t count = 1; count <= factors.size(); ++count) {
        choices << shown(exponentOf(count));
    }
    if (!hasCaret) {
        choices << "e is a parameter";
    }
    const QString question = "What is the exponent in e" + QString(isNegative ? "−" : "") +
                             shown(productOf(factors)).remove(' ') + "?";
    const auto count = static_cast<int>(factors.size());
    const int likely = isNegative || hasCaret
                           ? guess.value_or(peek().kind == Kind::LineBreak ? count - 1 : 0)
                           : count;
    const int choice =
        choices.size() == 1 ? 0 : m_reading.askOneOf("exponent", question, choices, likely, line());
    if (choice == std::ssize(factors)) {
        m_next = start;
        return std::nullopt;
    }
    // Some copies start a new line after what was raised.
    m_next = ends[choice] + (m_tokens[ends[choice]].kind == Kind::LineBreak ? 1 : 0);
    return exponentOf(choice + 1);
}

/// Whether the bracket `ahead` holds a time: a t outside any inner call.
bool PrintedParser::holdsTime(std::size_t ahead) const
{
    if (!peek(ahead).is('(') && !peek(ahead).is('[')) {
        return false;
    }
    std::vector<bool> isCall;
    for (std::size_t i = ahead; peek(i).kind != Kind::End && (i == ahead || !isCall.empty()); ++i) {
        if (opens(peek(i))) {
            isCall.push_back(i > ahead && ((peek(i - 1).kind != Kind::Sign || closes(peek(i - 1)) ||
                                            peek(i - 1).is('^')) ||
                                           isCall.back()));
        } else if (closes(peek(i))) {
            isCall.pop_back();
        } else if (peek(i).kind == Kind::Name && peek(i).text == "t" && !isCall.back()) {
            return true;
        }
    }
    return false;
}

/// Whether a name before a bracket with a t is a factor, like the a in a(t − 1) or a(1 + t). A name
/// that has a value is not a function of the time.
bool PrintedParser::isFactor(const QString& name) const
{
    const bool isNow = peek(1).text == "t" && closes(peek(2));
    return !m_reading.variables.contains(name) && !m_reading.definitions.contains(name) && !isNow &&
           (m_reading.constants.contains(name) || name == "pi" || peek(1).text != "t");
}

/// Whether the bracket after a name holds its arguments, rather than a factor.
bool PrintedParser::isCalled(const QString& name)
{
    if (m_reading.functions.contains(name) && !m_reading.constants.contains(name)) {
        return true;
    }
    // At the bracket's top level, a sum suggests a factor, and a comma suggests arguments.
    bool hasSum = false;
    bool hasComma = false;
    std::size_t end = 0;
    for (int depth = 0; peek(end).kind != Kind::End && (end == 0 || depth > 0); ++end) {
        depth += peek(end).nesting();
        hasSum = hasSum || (depth == 1 && (peek(end).is('+') || peek(end).is('-')));
        hasComma = hasComma || (depth == 1 && peek(end).is(','));
    }
    const bool isLone = !hasSum && peek(1).kind == Kind::Name && (end == 3 || holdsTime(2));
    const QString text = symbolFor(name) +
                         readable(m_glyphs.text.mid(
                             peek().at, std::min<qsizetype>(peek(end - 1).at + 1 - peek().at, 60)));
    if (hasComma || (m_reading.functions.contains(name) && isLone)) {
        return true;
    }
    // Nobody writes a function of 1 − x.
    if (m_reading.constants.contains(name) || m_reading.definitions.contains(name) ||
        name == "pi" || (hasSum && peek(1).kind == Kind::Number) || peek().is('[')) {
        m_reading.products << text;
        return false;
    }
    return m_reading.ask(name + "()", "Is " + text + " a product or a function?",
                         {"a product", "a function"}, isLone ? 1 : 0, line()) == 1;
}

} // namespace lucilia
