#include "core/language/syntax/expression_parser.h"

#include "core/base/names.h"

#include <algorithm>

namespace lucilia {
namespace {

using syntax::Expression;

// This limit is far beyond any written formula, and keeps recursion within a thread's stack.
constexpr int maximumDepth = 500;

constexpr int comparisonPrecedence = 3;

Expression combined(Expression::Kind kind, const Token& token, std::vector<Expression> operands)
{
    int depth = 0;
    for (const Expression& operand : operands) {
        depth = std::max(depth, operand.depth);
    }
    if (depth >= maximumDepth) {
        throw InputError("this expression chains more than 500 operations", token.position,
                         "Name parts of it with 'let'.");
    }
    const bool isNamed = kind == Expression::Kind::Name || kind == Expression::Kind::Call;
    return {kind,
            token.text,
            token.position,
            token.number,
            std::move(operands),
            depth + 1,
            isNamed ? canonicalName(token.text) : ""};
}

Expression binaryOf(const Token& sign, Expression left, Expression right)
{
    std::vector<Expression> operands;
    operands.push_back(std::move(left));
    operands.push_back(std::move(right));
    return combined(Expression::Kind::Binary, sign, std::move(operands));
}

/// The words `and` and `or` are operators wherever an operator may stand.
Token asOperator(Token token)
{
    if (token.kind == Token::Kind::Name && (token.text == "and" || token.text == "or")) {
        token = {Token::Kind::Sign, token.text == "and" ? "&" : "|", token.position};
    }
    return token;
}

} // namespace

int precedenceOf(std::string_view sign)
{
    if (sign == "|" || sign == "&") {
        return sign == "|" ? 1 : 2;
    }
    if (sign.starts_with('<') || sign.starts_with('>') || sign == "==" || sign == "!=") {
        return comparisonPrecedence;
    }
    if (sign == "+" || sign == "-") {
        return 4;
    }
    if (sign == "*" || sign == "/") {
        return 5;
    }
    return sign == "^" ? 6 : 0;
}

ExpressionParser::ExpressionParser(std::string_view text) : m_tokens(tokenize(text)) {}

const Token& ExpressionParser::peek(std::size_t ahead) const
{
    return m_tokens[std::min(m_next + ahead, m_tokens.size() - 1)];
}

Token ExpressionParser::take()
{
    Token token = peek();
    ++m_next;
    return token;
}

bool ExpressionParser::at(std::string_view text, std::size_t ahead) const
{
    return peek(ahead).kind != Token::Kind::Text && peek(ahead).text == text;
}

bool ExpressionParser::accept(std::string_view text)
{
    const bool found = at(text);
    m_next += found ? 1 : 0;
    return found;
}

void ExpressionParser::expect(std::string_view text, const std::string& fix)
{
    if (!accept(text)) {
        fail(inQuotes(std::string(text)), fix);
    }
}

bool ExpressionParser::atLineEnd() const
{
    return peek().kind == Token::Kind::EndOfLine || peek().kind == Token::Kind::EndOfText;
}

void ExpressionParser::expectLineEnd() const
{
    if (at(")")) {
        throw InputError("this ')' closes nothing", peek().position,
                         "Remove it, or add the missing '('.");
    }
    if (at("=")) {
        fail("the end of the line", "Each statement needs a line of its own. A line that ends in "
                                    "an operator goes on in the next.");
    }
    if (!atLineEnd()) {
        const bool isDecimalComma = at(",") && peek(1).kind == Token::Kind::Number;
        fail("the end of the line",
             isDecimalComma ? "Write decimals with a point, as in 0.5." : "");
    }
}

void ExpressionParser::fail(const std::string& expected, const std::string& fix) const
{
    const std::string found = atLineEnd() ? "the line ends" : "found " + inQuotes(peek().text);
    throw InputError("expected " + expected + ", but " + found, peek().position, fix);
}

Expression ExpressionParser::expression()
{
    return binary(1);
}

Expression ExpressionParser::binary(int lowest)
{
    Expression left = signedPower();
    std::optional<Expression> compared;
    while (true) {
        const Token sign = asOperator(peek());
        const int precedence = sign.kind == Token::Kind::Sign ? precedenceOf(sign.text) : 0;
        if (precedence < lowest) {
            return left;
        }
        take();
        Expression right = binary(precedence + 1);
        if (precedence != comparisonPrecedence) {
            left = binaryOf(sign, std::move(left), std::move(right));
            continue;
        }
        // As in mathematics, a < b < c means a < b and b < c.
        left = compared ? binaryOf({Token::Kind::Sign, "&", sign.position}, std::move(left),
                                   binaryOf(sign, *compared, right))
                        : binaryOf(sign, std::move(left), right);
        compared = std::move(right);
    }
}

Expression ExpressionParser::signedPower()
{
    if (++m_nesting > maximumNesting) {
        throw InputError("this expression is nested more than 100 deep", peek().position,
                         "Name parts of it with 'let'.");
    }
    Expression result;
    if (accept("+")) {
        result = signedPower();
    } else if (at("-")) {
        const Token sign = take();
        result = combined(Expression::Kind::Negation, sign, {signedPower()});
    } else {
        result = primary();
        const Token power{Token::Kind::Sign, "^", peek().position};
        if (at("²") || at("³")) {
            const int exponent = take().text == "²" ? 2 : 3;
            result = binaryOf(power, std::move(result),
                              {Expression::Kind::Number, std::to_string(exponent), power.position,
                               static_cast<double>(exponent)});
        } else if (accept("^")) {
            result = binaryOf(power, std::move(result), signedPower());
        }
        rejectJuxtaposition();
    }
    --m_nesting;
    return result;
}

Expression ExpressionParser::primary()
{
    if (peek().kind == Token::Kind::Number) {
        return combined(Expression::Kind::Number, take(), {});
    }
    if (at("(")) {
        const Token opening = take();
        Expression inner = expression();
        close(opening);
        return inner;
    }
    if (peek().kind != Token::Kind::Name) {
        fail("a number, a name or '('", at("[")   ? "Group with round brackets."
                                        : at("?") ? "Put the formula in its place."
                                                  : "");
    }
    const Token name = take();
    const bool isDerivative = accept("'");
    if (isDerivative && !at("(")) {
        throw InputError("only an earlier derivative can stand on the right of an equation",
                         name.position,
                         "Write its right-hand side instead, or for a neutral term " + name.text +
                             "'(t - tau).");
    }
    if (!at("(")) {
        return combined(Expression::Kind::Name, name, {});
    }
    const Token opening = take();
    std::vector<Expression> arguments;
    arguments.push_back(expression());
    while (accept(",")) {
        arguments.push_back(expression());
    }
    close(opening);
    Expression call = combined(Expression::Kind::Call, name, std::move(arguments));
    call.isDerivative = isDerivative;
    return call;
}

void ExpressionParser::close(const Token& opening)
{
    if (atLineEnd()) {
        throw InputError("this '(' is never closed", opening.position, "Add the missing ')'.");
    }
    expect(")", at("=") ? "To compare, write '=='." : "");
}

void ExpressionParser::rejectJuxtaposition() const
{
    const Token next = asOperator(peek());
    const bool isOperand = next.kind == Token::Kind::Number || at("(") ||
                           (next.kind == Token::Kind::Name && !at("in") && !at("from"));
    if (isOperand) {
        throw InputError("an operator is missing before " + inQuotes(next.text), next.position,
                         at("log") && !at("(", 1) ? "'log' follows a range, as in: in [1, 100] log"
                                                  : "To multiply, write '*'.");
    }
}

Expression parseExpression(std::string_view text)
{
    ExpressionParser parser(text);
    Expression expression = parser.expression();
    parser.expectLineEnd();
    while (parser.peek().kind == Token::Kind::EndOfLine) {
        parser.take();
    }
    parser.expectLineEnd();
    return expression;
}

} // namespace lucilia
