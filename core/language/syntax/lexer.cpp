#include "core/language/syntax/lexer.h"

#include <boost/locale/utf.hpp>

#include <algorithm>
#include <array>
#include <charconv>

namespace lucilia {
namespace {

namespace utf = boost::locale::utf;

struct Sign {
    std::string_view written;
    std::string_view meant;
};

// Longer signs come before their prefixes.
constexpr auto signs = std::to_array<Sign>(
    {{"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"&&", "&"}, {"||", "|"},
     {"+", "+"},  {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},   {"(", "("},  {")", ")"},
     {"[", "["},  {"]", "]"},   {",", ","},   {":", ":"},   {"=", "="},   {"<", "<"},  {">", ">"},
     {"'", "'"},  {"&", "&"},   {"|", "|"},   {"−", "-"},   {"–", "-"},   {"‐", "-"},  {"×", "*"},
     {"·", "*"},  {"⋅", "*"},   {"∗", "*"},   {"÷", "/"},   {"≤", "<="},  {"≥", ">="}, {"≠", "!="},
     {"′", "'"},  {"’", "'"},   {"´", "'"},   {"²", "²"},   {"³", "³"},   {"?", "?"}});

bool isDigit(char32_t c)
{
    return c >= '0' && c <= '9';
}

bool isLetter(char32_t c)
{
    const bool isAccented = c >= 0xC0 && c <= 0x24F && c != U'×' && c != U'÷';
    const bool isGreekOrCyrillic = (c >= 0x391 && c <= 0x4FF) || c == U'µ';
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || isAccented ||
           isGreekOrCyrillic;
}

bool isSubscript(char32_t c)
{
    return (c >= U'₀' && c <= U'₉') || std::u32string_view(U"ᵢⱼₖₘₙ").find(c) != std::string::npos;
}

bool isSpace(char32_t c)
{
    // This includes the no-break, thin and zero-width spaces of pasted text.
    return c == ' ' || c == '\t' || c == '\f' || c == 0xA0 || (c >= 0x2000 && c <= 0x200B) ||
           c == 0x202F || c == 0xFEFF;
}

bool isQuote(char32_t c)
{
    return c == '"' || c == U'“' || c == U'”';
}

class Lexer {
public:
    explicit Lexer(std::string_view text) : m_rest(text) {}

    std::vector<Token> run()
    {
        while (!m_rest.empty()) {
            const char32_t c = peek();
            if (isSpace(c)) {
                take();
            } else if (c == '#') {
                skipComment();
            } else if (atLineEnd()) {
                readLineEnd();
            } else if (isDigit(c) || (c == '.' && m_rest.size() > 1 && isDigit(m_rest[1]))) {
                readNumber();
            } else if (isLetter(c)) {
                readName();
            } else if (isQuote(c)) {
                readText();
            } else {
                readSign();
            }
        }
        m_tokens.push_back({Token::Kind::EndOfText, {}, m_position});
        return std::move(m_tokens);
    }

private:
    /// The next character and its bytes. The bytes are empty at the end of the text.
    std::pair<char32_t, std::string_view> next() const
    {
        auto end = m_rest.begin();
        const char32_t c = utf::utf_traits<char>::decode(end, m_rest.end());
        return {c, {m_rest.begin(), end}};
    }

    char32_t peek() const { return next().first; }

    std::string_view take()
    {
        const std::string_view character = next().second;
        m_rest.remove_prefix(character.size());
        ++m_position.column;
        return character;
    }

    void takeBytes(std::size_t count)
    {
        for (std::size_t taken = 0; taken < count;) {
            taken += take().size();
        }
    }

    bool atLineEnd() const { return m_rest.empty() || m_rest[0] == '\n' || m_rest[0] == '\r'; }

    void skipComment()
    {
        while (!atLineEnd()) {
            take();
        }
    }

    void readLineEnd()
    {
        const bool goesOn = !m_tokens.empty() && m_tokens.back().kind == Token::Kind::Sign &&
                            m_tokens.back().text.find_first_of("+-*/^,(") == 0;
        if (!goesOn) {
            m_tokens.push_back({Token::Kind::EndOfLine, {}, m_position});
        }
        m_rest.remove_prefix(m_rest.starts_with("\r\n") ? 2 : 1);
        m_position = {m_position.line + 1, 1};
    }

    void readNumber()
    {
        Token token{Token::Kind::Number, {}, m_position};
        const auto takeDigits = [&] {
            while (isDigit(peek()) || peek() == '.') {
                token.text += take();
            }
        };
        takeDigits();
        for (const std::string_view mark : {"e", "E", "e+", "E+", "e-", "E-", "e−", "E−"}) {
            if (m_rest.starts_with(mark) && m_rest.size() > mark.size() &&
                isDigit(m_rest[mark.size()])) {
                token.text += mark.size() == 1 || mark[1] == '+' ? "e" : "e-";
                takeBytes(mark.size());
                takeDigits();
                break;
            }
        }
        const char* end = token.text.data() + token.text.size();
        const auto [stop, error] = std::from_chars(token.text.data(), end, token.number);
        if (error != std::errc() || stop != end) {
            throw InputError(inQuotes(token.text) +
                                 (stop == end ? " is too large or too small" : " is not a number"),
                             token.position);
        }
        m_tokens.push_back(std::move(token));
    }

    void readName()
    {
        Token token{Token::Kind::Name, {}, m_position};
        while (isLetter(peek()) || isDigit(peek()) || isSubscript(peek())) {
            token.text += take();
        }
        m_tokens.push_back(std::move(token));
    }

    void readText()
    {
        Token token{Token::Kind::Text, {}, m_position};
        take();
        while (!isQuote(peek())) {
            if (atLineEnd()) {
                throw InputError("this quotation is never closed", token.position,
                                 "Add \" at its end.");
            }
            if (m_rest.starts_with("\\\"")) {
                take();
            }
            token.text += take();
        }
        take();
        m_tokens.push_back(std::move(token));
    }

    void readSign()
    {
        const Position position = m_position;
        const char32_t c = peek();
        const auto* sign = std::ranges::find_if(
            signs, [&](const Sign& candidate) { return m_rest.starts_with(candidate.written); });
        if (sign != signs.end()) {
            takeBytes(sign->written.size());
            m_tokens.push_back(
                {Token::Kind::Sign, std::string(sign->meant), position, 0, c >= 0x80});
            return;
        }
        if (!utf::is_valid_codepoint(c) || c < ' ') {
            throw InputError("this is not readable text", position, "Save the file as UTF-8.");
        }
        std::string fix;
        if (c == ';') {
            fix = "Put each statement on a line of its own, without ';'.";
        } else if (c == '{' || c == '}') {
            fix = "Group with round brackets.";
        } else if (c == '%') {
            fix = "A comment starts with #.";
        }
        throw InputError(inQuotes(std::string(take())) + " has no meaning here", position, fix);
    }

    std::string_view m_rest;
    Position m_position{1, 1};
    std::vector<Token> m_tokens;
};

} // namespace

std::vector<Token> tokenize(std::string_view text)
{
    return Lexer(text).run();
}

} // namespace lucilia
