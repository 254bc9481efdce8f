#include "core/printed/printed_parser.h"

#include "core/model/formula.h"
#include "core/model/functions.h"
#include "core/model/names.h"
#include "core/printed/extent.h"

namespace lucilia {
namespace {

using Kind = PrintedToken::Kind;
using syntax::Expression;

QString shown(const Expression& expression)
{
    return QString::fromStdString(plainText(typeset(expression, true)))
        .replace(u'\u2009', ' ')
        .remove(u'\u200A');
}

Expression numberOf(const std::string& digits)
{
    return {Expression::Kind::Number, digits, {}, QString::fromStdString(digits).toDouble()};
}

Expression negated(Expression operand)
{
    return {Expression::Kind::Negation, "-", {}, 0, {std::move(operand)}};
}

Expression productOf(std::span<const Expression> factors)
{
    Expression product = factors[0];
    for (const Expression& factor : factors.subspan(1)) {
        product = binaryOf("*", std::move(product), factor);
    }
    return product;
}

class Parser {
public:
    Parser(const Glyphs& glyphs, std::vector<PrintedToken> tokens, Reading& reading)
        : m_glyphs(glyphs)
        , m_tokens(std::move(tokens))
        , m_reading(reading)
    {
        // A line's end matters only between two operands.
        for (std::size_t i = m_tokens.size() - 1; i-- > 0;) {
            if (m_tokens[i].kind == Kind::LineBreak &&
                (i == 0 || !startsOperand(m_tokens[i + 1]) || !endsOperand(m_tokens[i - 1]))) {
                m_tokens.erase(m_tokens.begin() + static_cast<std::ptrdiff_t>(i));
            }
        }
    }

    Expression whole()
    {
        // Half of what the model language takes in a chain.
        constexpr std::size_t mostTokens = 1000;
        if (m_tokens.size() > mostTokens) {
            fail("this expression has more than 1,000 symbols", "Name parts of it.");
        }
        Expression expression = sum();
        if (peek().kind != Kind::End) {
            reject();
        }
        return expression;
    }

private:
    static bool opens(const PrintedToken& token)
    {
        return token.is('(') || token.is('[') || token.is('{');
    }
    static bool closes(const PrintedToken& token)
    {
        return token.is(')') || token.is(']') || token.is('}');
    }
    static bool endsOperand(const PrintedToken& token)
    {
        return token.kind <= Kind::Name || closes(token);
    }
    static bool startsOperand(const PrintedToken& token)
    {
        return token.kind <= Kind::Function || opens(token) || token.is(glyph::fraction) ||
               token.is(glyph::euler) || token.is(u'√');
    }

    const PrintedToken& peek(std::size_t ahead = 0) const
    {
        return m_tokens[std::min(m_next + ahead, m_tokens.size() - 1)];
    }
    int line() const { return m_glyphs.lines[peek().at]; }
    bool accept(QChar sign) { return peek().is(sign) && ++m_next > 0; }
    bool atOperand() const { return startsOperand(peek()) || (peek().is('|') && !m_isInModulus); }

    [[noreturn]] void fail(const QString& cause, const std::string& fix = {}) const
    {
        throw InputError(cause.toStdString(), {line()}, fix);
    }

    [[noreturn]] void reject() const
    {
        if (peek().is(u'∫')) {
            fail("an integral cannot be read",
                 "For a gamma or an exponential kernel, write memory(…) in the model's text.");
        }
        if (peek().is(glyph::cases)) {
            fail("a function in pieces cannot be read",
                 "Write if(condition, a, b) in the model's text.");
        }
        if (peek().is(u'∑') || peek().is(u'…')) {
            fail("a sum over an index cannot be read", "Write out its terms.");
        }
        if (peek().is(glyph::dot) || peek().is(u'∂')) {
            fail("a derivative stands on the right",
                 "Neutral and partial equations are not supported.");
        }
        if (peek().is(glyph::unknown)) {
            const bool isCommand = peek(1).isUpright && !peek(1).followsSpace;
            fail(isCommand ? "the command \\" + peek(1).text + " is not known"
                           : "the copy has lost a character here",
                 isCommand ? "Paste its \\newcommand too." : "Type it in.");
        }
        fail(peek().kind == Kind::End ? "the expression ends too early"
                                      : "'" + readable(peek().text) + "' is not expected here",
             peek().kind == Kind::End ? "The copy may have lost a term or a bracket." : "");
    }

    Expression named(const QString& name, std::vector<Expression> operands = {}) const
    {
        return {operands.empty() ? Expression::Kind::Name : Expression::Kind::Call,
                name.toStdString(),
                {line()},
                0,
                std::move(operands),
                1,
                name.toStdString()};
    }

    /// A guess between two readings, of which this is the likelier.
    bool confirms(const QString& kind, const QString& question, const QString& likely,
                  const QString& other)
    {
        return m_reading.ask(m_reading.idFor(kind, question), question, {likely, other}, 0,
                             line()) == 0;
    }

    Expression sum()
    {
        // Far beyond any printed formula, and within what the model language takes.
        constexpr int deepest = 40;
        if (++m_depth > deepest) {
            fail("this expression is nested more than 40 deep");
        }
        const bool isNegative = accept('-');
        accept('+');
        Expression left = isNegative ? negated(term()) : term();
        while (peek().is('+') || peek().is('-')) {
            const std::string sign = m_tokens[m_next++].text.toStdString();
            // A broken line may repeat its plus.
            m_next += sign == "+" && peek().is('+') ? 1 : 0;
            left = binaryOf(sign, std::move(left), accept('-') ? negated(term()) : term());
        }
        --m_depth;
        return left;
    }

    Expression term()
    {
        Expression left = power();
        while (true) {
            if (accept('*') || accept(u'×')) {
                // So may it repeat its times.
                accept(u'×');
                left = binaryOf("*", std::move(left), signedPower());
            } else if (accept('/')) {
                left = divided(std::move(left));
            } else if (peek().kind == Kind::LineBreak) {
                ++m_next;
                left = overLostBar(std::move(left));
            } else if (atOperand()) {
                left = binaryOf("*", std::move(left), power());
            } else {
                return left;
            }
        }
    }

    Expression signedPower() { return accept('-') ? negated(power()) : power(); }

    /// The factors that follow with no sign between them.
    std::vector<Expression> juxtaposed(bool stopsAtSpace)
    {
        std::vector<Expression> factors = {signedPower()};
        while (atOperand() &&
               !(stopsAtSpace && (peek().followsSpace || peek().kind == Kind::Function))) {
            factors.push_back(power());
        }
        return factors;
    }

    Expression divided(Expression left)
    {
        const bool isBracketed = opens(peek());
        const std::size_t first = m_next;
        const std::vector<Expression> factors = juxtaposed(false);
        const Expression narrow = [&] {
            std::vector<Expression> all = factors;
            all[0] = binaryOf("/", left, factors[0]);
            return productOf(all);
        }();
        if (factors.size() == 1) {
            return narrow;
        }
        // In a/bc the product is the divisor, but not in a/b c, a/(b)c, 1/2x or a/b x(t).
        const auto tokens = std::span(m_tokens).subspan(first + 1, m_next - first - 1);
        const bool isTight = !isBracketed &&
                             !(left.kind == Expression::Kind::Number &&
                               factors[0].kind == Expression::Kind::Number) &&
                             std::ranges::none_of(tokens, [](const PrintedToken& token) {
                                 return token.followsSpace || opens(token);
                             });
        const Expression wide = binaryOf("/", left, productOf(factors));
        const QString question = "What does the slash divide by in " + shown(left) + "/" +
                                 shown(productOf(factors)).remove(' ') + "?";
        return m_reading.ask(m_reading.idFor("slash", question), question,
                             {"only " + shown(factors[0]), "all of " + shown(productOf(factors))},
                             isTight ? 1 : 0, line()) == 0
                   ? narrow
                   : wide;
    }

    /// A PDF gives a fraction as two lines. The divisor ends at a plus or minus, or with its line.
    Expression overLostBar(Expression left)
    {
        std::vector<std::pair<Expression, std::size_t>> divisors;
        const std::size_t first = m_next;
        const auto startsLine = [&] { return line() != m_glyphs.lines[m_tokens[first].at]; };
        for (std::string sign;
             divisors.empty() || (!startsLine() && (peek().is('+') || peek().is('-')));) {
            sign = divisors.empty() ? "" : m_tokens[m_next++].text.toStdString();
            const Expression next = productOf(juxtaposed(false));
            divisors.emplace_back(
                divisors.empty() ? next : binaryOf(sign, divisors.back().first, next), m_next);
        }
        QStringList choices;
        std::ranges::for_each(
            divisors, [&](const auto& divisor) { choices << "yes, over " + shown(divisor.first); });
        const QString question = "Has the copy lost a fraction's bar under " + shown(left) + "?";
        const int choice = m_reading.ask(
            m_reading.idFor("fraction", question), question, choices << "no, the lines multiply",
            static_cast<int>(divisors.size()) - 1, m_glyphs.lines[m_tokens[first].at]);
        const bool divides = choice < std::ssize(divisors);
        const auto& [divisor, end] = divisors[divides ? choice : 0];
        // What stands on the line after a divisor is a factor of the whole.
        m_next = end + (m_tokens[end].kind == Kind::LineBreak ? 1 : 0);
        return binaryOf(divides ? "/" : "*", std::move(left), divisor);
    }

    Expression exponent()
    {
        const bool isNegative = accept('-');
        const Expression value = peek().kind == Kind::Name && !peek(1).is('^')
                                     ? named(m_tokens[m_next++].text)
                                 : opens(peek()) && !peek(0).is('[') ? bracketed()[0]
                                                                     : power();
        return isNegative ? negated(value) : value;
    }

    Expression power()
    {
        if (peek().is(glyph::euler) || (peek().kind == Kind::Name && peek().text == "e")) {
            if (std::optional<Expression> found = exponential()) {
                return *found;
            }
        }
        if (peek().kind == Kind::Name || peek().kind == Kind::Function) {
            return peek().kind == Kind::Name ? nameWithArguments() : call();
        }
        Expression base = atom();
        if (accept('%')) {
            return binaryOf("/", std::move(base), numberOf("100"));
        }
        return accept('^') ? binaryOf("^", std::move(base), exponent()) : base;
    }

    /// None where the e is a name.
    std::optional<Expression> exponential()
    {
        const bool isName = peek().kind == Kind::Name && (m_reading.variables.contains("e") ||
                                                          m_reading.constants.contains("e"));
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
            return named("exp", {bracketed()[0]});
        }
        const bool hasCaret = peek(1).is('^');
        const bool isLost = !m_glyphs.isMath[peek().at] && !peek(1).followsSpace &&
                            (peek(1).is('-') || peek(1).kind <= Kind::Name);
        if (!hasCaret && !isLost) {
            return accept(glyph::euler) ? std::optional(named("exp", {numberOf("1")}))
                                        : std::nullopt;
        }
        return exponentOfUnknownEnd(hasCaret);
    }

    /// After e^-ab, or the e−ab of a copy. It likely ends with a delay or a variable.
    std::optional<Expression> exponentOfUnknownEnd(bool hasCaret)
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
            const bool endsIt = m_reading.variables.contains(name) ||
                                m_reading.delays.contains(name) || name == "t";
            guess = !guess && endsIt ? std::optional(static_cast<int>(factors.size()) - 1) : guess;
        }
        if (factors.empty()) {
            m_next = start;
            return hasCaret ? (fail("e has no exponent"), std::nullopt)
                            : std::optional<Expression>();
        }
        const auto exponentOf = [&](std::size_t count) {
            const Expression product = productOf(std::span(factors).first(count));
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
        const int likely =
            isNegative || hasCaret ? guess.value_or(0) : static_cast<int>(factors.size());
        const int choice = choices.size() == 1
                               ? 0
                               : m_reading.ask(m_reading.idFor("exponent", question), question,
                                               choices, likely, line());
        if (choice == std::ssize(factors)) {
            m_next = start;
            return std::nullopt;
        }
        m_next = ends[choice];
        return exponentOf(choice + 1);
    }

    /// What a bracket holds, between its commas.
    std::vector<Expression> bracketed()
    {
        if (!opens(peek())) {
            reject();
        }
        const int opened = line();
        const bool wasInModulus = std::exchange(m_isInModulus, false);
        std::vector<Expression> items;
        do {
            ++m_next;
            items.push_back(sum());
        } while (peek().is(','));
        if (peek().kind == Kind::End) {
            throw InputError("a bracket is never closed", {opened}, "The copy may have lost one.");
        }
        if (!closes(peek())) {
            reject();
        }
        ++m_next;
        m_isInModulus = wasInModulus;
        return items;
    }

    Expression single()
    {
        const std::vector<Expression> items = bracketed();
        if (items.size() > 1) {
            fail("a comma stands in a bracket that belongs to no function");
        }
        return items[0];
    }

    Expression atom()
    {
        if (peek().kind == Kind::Number) {
            const Expression number = numberOf(m_tokens[m_next++].text.toStdString());
            if (!std::isfinite(number.number) ||
                (number.number == 0 &&
                 number.text.find_first_of("123456789") < number.text.find('e'))) {
                fail(QString::fromStdString(number.text) + " is too large or too small");
            }
            return number;
        }
        if (accept(glyph::fraction)) {
            Expression above = single();
            return binaryOf("/", std::move(above), single());
        }
        if (accept(u'√')) {
            const std::optional<Expression> order =
                peek().is('[') ? std::optional(single()) : std::nullopt;
            Expression inner = opens(peek())               ? single()
                               : peek().kind <= Kind::Name ? power()
                                                           : (reject(), Expression());
            return order ? binaryOf("^", std::move(inner), binaryOf("/", numberOf("1"), *order))
                         : named("sqrt", {inner});
        }
        if (!m_isInModulus && accept('|')) {
            m_isInModulus = true;
            const Expression inner = sum();
            m_isInModulus = false;
            return accept('|') ? named("abs", {inner}) : (reject(), Expression());
        }
        return single();
    }

    Expression call()
    {
        const QString name = m_tokens[m_next++].text;
        std::optional<Expression> raisedTo = accept('^') ? std::optional(exponent()) : std::nullopt;
        if (raisedTo && raisedTo->kind == Expression::Kind::Negation) {
            fail(name + " with a negative exponent may be an inverse or a reciprocal",
                 "Write arc… or a fraction.");
        }
        if (!opens(peek()) && (peek().kind == Kind::Function || !atOperand())) {
            reject();
        }
        std::vector<Expression> arguments;
        if (opens(peek())) {
            arguments = bracketed();
        } else {
            std::vector<Expression> factors = {power()};
            while (peek().kind == Kind::Name && peek().text != "e") {
                factors.push_back(power());
            }
            const QString question =
                "What is the argument in " + name + " " + shown(productOf(factors)) + "?";
            if (factors.size() > 1 &&
                !confirms("argument", question, "all of it", "only " + shown(factors[0]))) {
                factors[0] = named(name, {factors[0]});
                return productOf(factors);
            }
            arguments = {productOf(factors)};
        }
        raisedTo = !raisedTo && accept('^') ? std::optional(exponent()) : raisedTo;
        return raisedTo ? binaryOf("^", named(name, arguments), *raisedTo) : named(name, arguments);
    }

    /// Whether the bracket `ahead` holds a time: a t outside any inner call.
    bool holdsTime(std::size_t ahead) const
    {
        if (!peek(ahead).is('(') && !peek(ahead).is('[')) {
            return false;
        }
        std::vector<bool> isCall;
        for (std::size_t i = ahead; peek(i).kind != Kind::End && (i == ahead || !isCall.empty());
             ++i) {
            if (opens(peek(i))) {
                isCall.push_back(i > ahead && ((peek(i - 1).kind != Kind::Sign ||
                                                closes(peek(i - 1)) || peek(i - 1).is('^')) ||
                                               isCall.back()));
            } else if (closes(peek(i))) {
                isCall.pop_back();
            } else if (peek(i).kind == Kind::Name && peek(i).text == "t" && !isCall.back()) {
                return true;
            }
        }
        return false;
    }

    Expression nameWithArguments()
    {
        const QString name = m_tokens[m_next++].text;
        if (name.endsWith("_prime") && m_reading.variables.contains(name.chopped(6))) {
            fail("a derivative stands on the right", "Neutral equations are not supported.");
        }
        const bool isVariable = m_reading.variables.contains(name);
        std::optional<Expression> raisedTo = accept('^') ? std::optional(exponent()) : std::nullopt;
        // A copy gives xⁿ(t) as xn(t).
        if (isVariable && !raisedTo && !m_glyphs.isMath[peek().at] && peek().kind == Kind::Name &&
            !peek().followsSpace && holdsTime(1) && !m_reading.variables.contains(peek().text) &&
            !m_reading.definitions.contains(peek().text) &&
            !m_reading.functions.contains(peek().text) &&
            confirms("power", "Has " + name + peek().text + "(…) lost a raised exponent?",
                     "yes, it is " + name + "^" + peek().text, "no, it is a product")) {
            raisedTo = named(m_tokens[m_next++].text);
        }
        Expression value = named(name);
        if (holdsTime(0) && (isVariable || !m_reading.functions.contains(name)) && name != "t" &&
            !isFactor(name)) {
            const Expression time = single();
            value = time.text == "t" && (isVariable || m_reading.definitions.contains(name))
                        ? value
                        : named(name, {time});
        } else if ((peek().is('(') || peek().is('[')) && !isVariable && name != "t" &&
                   isCalled(name)) {
            value = named(name, bracketed());
        }
        raisedTo = !raisedTo && accept('^') ? std::optional(exponent()) : raisedTo;
        return raisedTo ? binaryOf("^", std::move(value), *raisedTo) : value;
    }

    /// As the a in a(t − 1), or in a(1 + t): what has a value is no function of the time.
    bool isFactor(const QString& name) const
    {
        const bool isNow = peek(1).text == "t" && closes(peek(2));
        return !m_reading.variables.contains(name) && !m_reading.definitions.contains(name) &&
               !isNow && (m_reading.constants.contains(name) || peek(1).text != "t");
    }

    /// Whether the bracket after a name holds its arguments, and is no factor.
    bool isCalled(const QString& name)
    {
        if (m_reading.functions.contains(name) && !m_reading.constants.contains(name)) {
            return true;
        }
        // Outside inner brackets: a sum is a factor, and several items are arguments.
        bool hasSum = false;
        bool hasComma = false;
        std::size_t end = 0;
        for (int depth = 0; peek(end).kind != Kind::End && (end == 0 || depth > 0); ++end) {
            depth += opens(peek(end)) ? 1 : closes(peek(end)) ? -1 : 0;
            hasSum = hasSum || (depth == 1 && (peek(end).is('+') || peek(end).is('-')));
            hasComma = hasComma || (depth == 1 && peek(end).is(','));
        }
        const bool isLone = !hasSum && peek(1).kind == Kind::Name && (end == 3 || holdsTime(2));
        const QString text =
            QString::fromStdString(symbolText(name.toStdString())) +
            readable(m_glyphs.text.mid(peek().at,
                                       std::min<qsizetype>(peek(end - 1).at + 1 - peek().at, 60)));
        if (hasComma || (m_reading.functions.contains(name) && isLone)) {
            return true;
        }
        // Nobody writes a function of 1 − x.
        if (m_reading.constants.contains(name) || m_reading.definitions.contains(name) ||
            (hasSum && peek(1).kind == Kind::Number) || peek().is('[')) {
            m_reading.products << text;
            return false;
        }
        return m_reading.ask(name + "()", "Is " + text + " a product or a function?",
                             {"a product", "a function"}, isLone ? 1 : 0, line()) == 1;
    }

    const Glyphs& m_glyphs;
    std::vector<PrintedToken> m_tokens;
    Reading& m_reading;
    std::size_t m_next = 0;
    int m_depth = 0;
    bool m_isInModulus = false;
};

/// Where what follows a number is no longer part of it: a unit, a citation or a range.
std::size_t endOfValue(const std::vector<PrintedToken>& tokens, const Reading& reading)
{
    int depth = 0;
    for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
        const PrintedToken& last = tokens[i - 1];
        const PrintedToken& token = tokens[i];
        depth += last.is('(') || last.is('{') ? 1 : last.is(')') || last.is('}') ? -1 : 0;
        const bool followsNumber = depth == 0 && (last.kind == Kind::Number || last.is(')') ||
                                                  last.is('}') || last.is('%'));
        const PrintedToken& name = token.is('/') ? tokens[i + 1] : token;
        const std::size_t after = std::min(i + (token.is('/') ? 2 : 1), tokens.size() - 1);
        const bool isInverse = tokens[after].is('^')
                                   ? tokens[std::min(after + 1, tokens.size() - 1)].is('-') ||
                                         tokens[std::min(after + 2, tokens.size() - 1)].is('-')
                                   : tokens[after].is('-') && !tokens[after].followsSpace;
        const bool isWord = tokens[after].at == name.at;
        const bool isUnit = name.kind == Kind::Name && name.text != "pi" &&
                            (name.text != "e" || isWord) &&
                            (name.isUpright || !reading.constants.contains(name.text) ||
                             ((token.followsSpace || token.is('/')) && (isInverse || isWord)));
        const bool isAside =
            token.followsSpace && (token.is('(') || token.is('[') || token.kind == Kind::Number);
        if (followsNumber &&
            ((isUnit && (token.followsSpace || token.is('/') || name.isUpright)) || isAside ||
             token.is('[') || token.is(glyph::unknown) || token.kind == Kind::LineBreak)) {
            return i;
        }
    }
    return tokens.size() - 1;
}

} // namespace

Expression binaryOf(const std::string& sign, Expression left, Expression right)
{
    Expression result{Expression::Kind::Binary, sign, left.position};
    result.operands.push_back(std::move(left));
    result.operands.push_back(std::move(right));
    return result;
}

void forEachName(const Expression& expression, const std::function<void(const Expression&)>& visit)
{
    if (expression.kind == Expression::Kind::Name ||
        (expression.kind == Expression::Kind::Call && !builtIns().contains(expression.text))) {
        visit(expression);
    }
    std::ranges::for_each(expression.operands,
                          [&](const Expression& operand) { forEachName(operand, visit); });
}

Expression parsePrinted(const Glyphs& glyphs, Span span, Reading& reading)
{
    if (span.to - span.from > longestExpression) {
        throw InputError("this expression is longer than 4,000 characters",
                         {glyphs.lines[span.from]}, "Name parts of it.");
    }
    return Parser(glyphs, tokensOf(glyphs, span, reading), reading).whole();
}

std::optional<Expression> parseValue(const Glyphs& glyphs, Span span, Reading& reading)
{
    // What a unit's letters might be is nobody's question.
    Reading trial = reading;
    const std::vector<PrintedToken> tokens = tokensOf(glyphs, span, trial);
    try {
        const Expression value =
            parsePrinted(glyphs, {span.from, tokens[endOfValue(tokens, reading)].at}, reading);
        const bool isRange = value.text == "-" && value.operands.size() == 2 &&
                             value.operands[0].kind == Expression::Kind::Number &&
                             value.operands[1].number > value.operands[0].number;
        return isRange ? std::nullopt : std::optional(value);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace lucilia
