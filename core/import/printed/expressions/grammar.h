#pragma once

#include "core/import/printed/expressions/parser.h"

#include <span>

namespace lucilia {

/// A recursive-descent parser for printed expressions. Its guesses are made in guesses.cpp.
class PrintedParser {
public:
    using Expression = syntax::Expression;
    using Kind = PrintedToken::Kind;

    PrintedParser(const Glyphs& glyphs, std::vector<PrintedToken> tokens, Reading& reading);
    Expression whole();

private:
    static constexpr auto lostMinus =
        "the copy has lost the minus sign of a delay here, and so all its minus signs";

    static bool opens(const PrintedToken& token) { return token.nesting() > 0; }
    static bool closes(const PrintedToken& token) { return token.nesting() < 0; }
    static bool endsOperand(const PrintedToken& token)
    {
        return token.isNumberOrName() || closes(token) || token.is(glyph::differential);
    }
    static bool startsOperand(const PrintedToken& token)
    {
        return token.isNumberOrName() || token.kind == Kind::Function || opens(token) ||
               token.is(glyph::fraction) || token.is(glyph::euler) || token.is(u'√') ||
               token.is(u'∫');
    }

    const QString& take() { return m_tokens[m_next++].text; }
    bool followsBracket() const { return closes(m_tokens[m_next - 1]); }
    const PrintedToken& peek(std::size_t ahead = 0) const
    {
        return m_tokens[std::min(m_next + ahead, m_tokens.size() - 1)];
    }
    int line() const { return m_glyphs.lines[peek().at]; }
    bool accept(QChar sign) { return peek().is(sign) && ++m_next > 0; }
    bool atOperand() const { return startsOperand(peek()) || (peek().is('|') && !m_isInModulus); }

    [[noreturn]] void fail(const QString& cause, const std::string& fix = {}) const;
    [[noreturn]] void reject() const;
    Expression named(const QString& name, std::vector<Expression> operands = {}) const;
    bool confirms(const QString& kind, const QString& question, const QString& first,
                  const QString& second, bool isFirstLikely = true);
    Expression sum();
    Expression term();
    Expression signedPower() { return accept('-') ? negated(power()) : power(); }

    std::vector<Expression> juxtaposed();
    Expression divided(const Expression& left);
    Expression overLostBar(Expression left);
    Expression exponent();
    Expression raised(Expression base);
    Expression beforeNumber(Expression base);
    bool isLostExponent(const Expression& base);
    std::optional<Expression> convolution(const QString& kernel);
    Expression power();
    std::optional<Expression> exponential();
    std::optional<Expression> exponentOfUnknownEnd(bool hasCaret);
    std::vector<Expression> bracketed();
    Expression single();
    Expression atom();
    Expression integral();
    Expression call();
    bool holdsTime(std::size_t ahead) const;
    Expression nameWithArguments();
    bool isFactor(const QString& name) const;
    bool isCalled(const QString& name);

    static QString shown(const Expression& expression);
    static Expression productOf(std::span<const Expression> factors);

    const Glyphs& m_glyphs;
    std::vector<PrintedToken> m_tokens;
    Reading& m_reading;
    std::size_t m_next = 0;
    int m_depth = 0;
    bool m_isInModulus = false;
    QStringList m_bound; ///< the variables of the integrals that are being read
};

} // namespace lucilia
