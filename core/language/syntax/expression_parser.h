#pragma once

#include "core/language/syntax/lexer.h"
#include "core/language/syntax/syntax.h"

namespace lucilia {

/// No reader takes brackets or braces that are nested deeper, so that its recursion stays within a
/// thread's stack.
constexpr int maximumNesting = 100;

/// Reads expressions from a stream of tokens, by precedence climbing. Throws InputError.
class ExpressionParser {
public:
    explicit ExpressionParser(std::string_view text);

    syntax::Expression expression();

    const Token& peek(std::size_t ahead = 0) const;
    Token take();
    /// The present place in the tokens, to which `rewind` returns.
    std::size_t mark() const { return m_next; }
    void rewind(std::size_t mark) { m_next = mark; }
    /// Whether the token `ahead` is this sign or word.
    bool at(std::string_view text, std::size_t ahead = 0) const;
    bool accept(std::string_view text);
    void expect(std::string_view text, const std::string& fix = {});
    bool atLineEnd() const;
    void expectLineEnd() const;
    [[noreturn]] void fail(const std::string& expected, const std::string& fix = {}) const;

private:
    syntax::Expression binary(int lowest);
    syntax::Expression signedPower();
    syntax::Expression primary();
    void close(const Token& opening);
    void rejectJuxtaposition() const;

    std::vector<Token> m_tokens;
    std::size_t m_next = 0;
    int m_nesting = 0;
};

/// How tightly a binary operator binds: 1 for `|` up to 6 for `^`; 0 for any other text.
int precedenceOf(std::string_view sign);

/// Parses a text that must be exactly one expression.
syntax::Expression parseExpression(std::string_view text);

} // namespace lucilia
