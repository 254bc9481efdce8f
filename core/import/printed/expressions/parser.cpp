#include "core/import/printed/expressions/grammar.h"

#include "core/expression/functions.h"
#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/refusals.h"
#include "core/import/printed/system/formulas.h"

namespace lucilia {
namespace {

using syntax::Expression;

/// Moves an expression to another time, as in (SI)(t − τ).
Expression takenAt(Expression expression, const Expression& time, const Reading& reading)
{
    for (Expression& operand : expression.operands) {
        operand = operand.text == "t" ? time : takenAt(operand, time, reading);
    }
    if (expression.operands.empty() && reading.variables.contains(toQt(expression.text))) {
        expression.kind = Expression::Kind::Call;
        expression.operands = {time};
    }
    return expression;
}

} // namespace

Expression numberOf(const std::string& digits)
{
    return {Expression::Kind::Number, digits, {}, toQt(digits).toDouble()};
}

Expression negated(Expression operand)
{
    return {Expression::Kind::Negation, "-", {}, 0, {std::move(operand)}};
}

Expression PrintedParser::productOf(std::span<const Expression> factors)
{
    Expression product = factors[0];
    for (const Expression& factor : factors.subspan(1)) {
        product = binaryOf("*", std::move(product), factor);
    }
    return product;
}

PrintedParser::PrintedParser(const Glyphs& glyphs, std::vector<PrintedToken> tokens,
                             Reading& reading)
    : m_glyphs(glyphs)
    , m_tokens(std::move(tokens))
    , m_reading(reading)
{
    // A line break matters only between two operands, and not before a bracket that is alone on its
    // line, which was a tall bracket.
    for (std::size_t i = m_tokens.size() - 1; i-- > 0;) {
        if (m_tokens[i].kind == Kind::LineBreak &&
            (i == 0 || !startsOperand(m_tokens[i + 1]) || !endsOperand(m_tokens[i - 1]) ||
             (opens(m_tokens[i + 1]) && glyphs[m_tokens[i + 1].at + 1] == '\n'))) {
            m_tokens.erase(m_tokens.begin() + static_cast<std::ptrdiff_t>(i));
        }
    }
}

Expression PrintedParser::whole()
{
    // This allows about 500 operations, the longest chain that the model language takes.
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

void PrintedParser::fail(const QString& cause, const std::string& fix) const
{
    throw InputError(cause.toStdString(), {line()}, fix);
}

void PrintedParser::reject() const
{
    if (peek().is(glyph::matrix) || peek().is(u'∂')) {
        throw refusalOf(peek().is(u'∂') ? OtherKind::Space : OtherKind::Matrices, line());
    }
    if (peek().is(glyph::cases)) {
        fail("a function in pieces cannot be read",
             "Write if(condition, a, b) in the model's text.");
    }
    if (peek().is(u'∑') || peek().is(u'…')) {
        fail("a sum over an index cannot be read", "Write out its terms.");
    }
    if (peek().is(glyph::dot) || peek().is(glyph::twoDots)) {
        fail("a derivative stands on the right", "Only a delayed one can, as x'(t − τ).");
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

Expression PrintedParser::named(const QString& name, std::vector<Expression> operands) const
{
    return {operands.empty() ? Expression::Kind::Name : Expression::Kind::Call,
            name.toStdString(),
            {line()},
            0,
            std::move(operands),
            1,
            name.toStdString()};
}

Expression PrintedParser::sum()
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
        const std::string sign = take().toStdString();
        // A broken line may repeat its sign.
        const QString gap = m_glyphs[{m_tokens[m_next - 1].at, peek().at}];
        const bool isBroken = gap.contains(glyph::row) || gap.contains('\n');
        m_next += peek().is(QChar(sign[0])) && (sign == "+" || isBroken) ? 1 : 0;
        left = binaryOf(sign, std::move(left), accept('-') ? negated(term()) : term());
    }
    --m_depth;
    return left;
}

Expression PrintedParser::term()
{
    Expression left = power();
    while (true) {
        if (accept('*') || accept(u'×')) {
            // A broken line may repeat its multiplication sign.
            accept(u'×');
            left = binaryOf("*", std::move(left), signedPower());
        } else if (accept('/')) {
            left = divided(left);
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

/// The factors that follow with no sign between them.
std::vector<Expression> PrintedParser::juxtaposed()
{
    std::vector<Expression> factors = {signedPower()};
    while (atOperand()) {
        factors.push_back(power());
    }
    return factors;
}

Expression PrintedParser::exponent()
{
    const bool isNegative = accept('-');
    const Expression value = peek().kind == Kind::Name && !peek(1).is('^') ? named(take())
                             : opens(peek()) && !peek(0).is('[')           ? single()
                                                                           : power();
    return isNegative ? negated(value) : value;
}

Expression PrintedParser::power()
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
    // (x)₊ is the positive part of x.
    if ((peek().is('_') || peek().is('^')) && peek(1).is('{') && peek(2).is('+') &&
        peek(3).is('}')) {
        m_next += 4;
        base = named("max", {numberOf("0"), std::move(base)});
    }
    // The time may follow a whole bracket, as in (k ∗ x)(t) or (f + g)(t).
    if (followsBracket() && peek().is('(') && peek(1).text == "t" && closes(peek(2))) {
        m_next += 3;
    } else if (followsBracket() && peek().is('(') && peek(1).text == "t" && peek(2).is('-') &&
               degreeOf(base, m_reading) > 0 &&
               confirms("time", "What is the bracket after (" + shown(base) + ")?",
                        "the time at which that is taken", "a factor")) {
        base = takenAt(std::move(base), single(), m_reading);
    }
    return raised(std::move(base));
}

/// Reads a bracket, and returns the expressions between its commas.
std::vector<Expression> PrintedParser::bracketed()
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

Expression PrintedParser::single()
{
    const std::vector<Expression> items = bracketed();
    if (items.size() > 1) {
        fail("a comma stands in a bracket that belongs to no function");
    }
    return items[0];
}

Expression PrintedParser::atom()
{
    if (peek().kind == Kind::Number) {
        const Expression number = numberOf(take().toStdString());
        if (!std::isfinite(number.number) ||
            (number.number == 0 &&
             number.text.find_first_of("123456789") < number.text.find('e'))) {
            fail(toQt(number.text) + " is too large or too small");
        }
        // A whole number before a fraction of numbers is a mixed number, as in 2½.
        const bool isMixed = peek().is(glyph::fraction) && peek(2).kind == Kind::Number &&
                             closes(peek(3)) && peek(5).kind == Kind::Number && closes(peek(6)) &&
                             number.number == std::floor(number.number);
        return isMixed ? binaryOf("+", number, atom()) : number;
    }
    if (peek().is(u'∫')) {
        return integral();
    }
    if (!m_bound.empty() && accept(u'∞')) {
        return named("inf");
    }
    if (accept(glyph::fraction)) {
        Expression above = single();
        return binaryOf("/", std::move(above), single());
    }
    if (accept(u'√')) {
        const std::optional<Expression> order =
            peek().is('[') ? std::optional(single()) : std::nullopt;
        Expression inner = peek().isNumberOrName() ? power() : single();
        return order ? binaryOf("^", std::move(inner), binaryOf("/", numberOf("1"), *order))
                     : named("sqrt", {inner});
    }
    if (!m_isInModulus && accept('|')) {
        m_isInModulus = true;
        const Expression inner = sum();
        m_isInModulus = false;
        if (!accept('|')) {
            reject();
        }
        return named("abs", {inner});
    }
    return single();
}

Expression PrintedParser::integral()
{
    const auto incomplete = [this] {
        fail("an integral needs both its limits and its ds",
             "Write it as ∫_{0}^{τ} k(s) x(t − s) ds.");
    };
    if (peek(1).kind != Kind::Name || peek(1).at != peek().at) {
        incomplete();
    }
    m_bound << peek(1).text;
    m_next += 2;
    std::array<std::optional<Expression>, 2> limits;
    while ((peek().is('_') && !limits[0]) || (peek().is('^') && !limits[1])) {
        std::optional<Expression>& limit = limits[m_tokens[m_next++].is('^') ? 1 : 0];
        limit = peek().kind == Kind::Name ? named(take()) : atom();
    }
    if (!limits[0] || !limits[1]) {
        incomplete();
    }
    // Physicists put the ds first, and the integrand is then one term.
    const bool followsDs = accept(glyph::differential);
    Expression body = followsDs ? term() : sum();
    if (!followsDs && !accept(glyph::differential)) {
        reject();
    }
    return named("integral", {std::move(body), named(m_bound.takeLast()),
                              limits[0].value_or(Expression()), limits[1].value_or(Expression())});
}

Expression PrintedParser::call()
{
    const QString name = take();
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
        // The slash of ln 2/4 is outside the argument, but that of ln K/x is more likely inside.
        if (peek().is('/') && arguments[0].kind != Expression::Kind::Number &&
            confirms("argument",
                     "Is the slash after " + name + " " + shown(arguments[0]) +
                         " a part of its argument?",
                     "yes", "no")) {
            ++m_next;
            arguments[0] = binaryOf("/", arguments[0], signedPower());
        }
    }
    raisedTo = !raisedTo && accept('^') ? std::optional(exponent()) : raisedTo;
    return raisedTo ? binaryOf("^", named(name, arguments), *raisedTo) : named(name, arguments);
}

Expression PrintedParser::nameWithArguments()
{
    const QString name = take();
    if (std::optional<Expression> found = convolution(name)) {
        return *found;
    }
    if (name.endsWith("_prime") && !m_reading.variables.contains(name) &&
        (m_reading.variables.contains(name.chopped(6)) ||
         (holdsTime(0) && !m_reading.functions.contains(name) &&
          !m_reading.definitions.contains(name) && !m_reading.constants.contains(name)))) {
        if (!holdsTime(0) || closes(peek(2)) || !m_reading.variables.contains(name.chopped(6))) {
            fail("a derivative stands on the right", "Only a delayed one can, as x'(t − τ).");
        }
        Expression neutral = named(name.chopped(6), {single()});
        neutral.isDerivative = true;
        return neutral;
    }
    const bool isVariable = m_reading.variables.contains(name);
    std::optional<Expression> raisedTo = accept('^') ? std::optional(exponent()) : std::nullopt;
    // A copy gives xⁿ(t) as xn(t), and x²(t) as x 2 (t).
    if (isVariable && !raisedTo && holdsTime(1) && peek().kind == Kind::Number) {
        const Expression power = beforeNumber(named(name));
        raisedTo = power.text == "^" ? power.operands[1] : numberOf("1");
    } else if (isVariable && !raisedTo && holdsTime(1) && isLostExponent(named(name))) {
        raisedTo = named(take());
    }
    Expression value = named(name);
    const bool isOfBound = (isVariable || m_reading.definitions.contains(name)) && opens(peek()) &&
                           m_bound.contains(peek(1).text);
    const bool isAtStart = isVariable && peek().is('(') && peek(1).text == "0" && peek(2).is(')');
    if (isOfBound || isAtStart ||
        (holdsTime(0) && (isVariable || !m_reading.functions.contains(name)) && name != "t" &&
         !isFactor(name))) {
        // In x([t − 1]) the square brackets are the floor, which makes a piecewise constant time.
        const bool isFloor =
            isVariable && peek().is('(') && peek(1).is('[') &&
            m_glyphs[endOfBracket(m_glyphs.text, peek(1).at, m_glyphs.text.size())] == ')';
        const Expression time = isFloor ? named("floor", {single()}) : single();
        if (isVariable && time.text == "*" && time.operands[0].text == "t" && !m_glyphs.isLatex) {
            fail(lostMinus, "Type them in.");
        }
        value = time.text == "t" && (isVariable || m_reading.definitions.contains(name))
                    ? value
                    : named(name, {time});
    } else if ((peek().is('(') || peek().is('[')) && !isVariable && name != "t" && isCalled(name)) {
        value = named(name, bracketed());
    }
    return raisedTo ? binaryOf("^", std::move(value), *raisedTo) : raised(std::move(value));
}

Expression binaryOf(const std::string& sign, Expression left, Expression right)
{
    Expression result{Expression::Kind::Binary, sign, left.position};
    result.operands.push_back(std::move(left));
    result.operands.push_back(std::move(right));
    return result;
}

bool isOwnName(const Expression& expression)
{
    return expression.kind == Expression::Kind::Name ||
           (expression.kind == Expression::Kind::Call && !builtIns().contains(expression.text));
}

void forEachName(const Expression& expression, const std::function<void(const Expression&)>& visit)
{
    if (isOwnName(expression)) {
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
    return PrintedParser(glyphs, tokensOf(glyphs, span, reading), reading).whole();
}

} // namespace lucilia
