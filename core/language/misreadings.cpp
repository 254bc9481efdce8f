#include "core/language/misreadings.h"

#include "core/base/number_text.h"
#include "core/language/syntax/lexer.h"

#include <algorithm>

namespace lucilia {
namespace {

bool isSign(const Token& token, std::string_view sign)
{
    return token.kind == Token::Kind::Sign && token.text == sign;
}

bool isExponent(std::string_view digits)
{
    return !digits.empty() && digits.size() <= 2 && digits[0] != '0' &&
           std::ranges::all_of(digits, [](char c) { return c >= '0' && c <= '9'; });
}

} // namespace

Notes likelyMisreadings(std::string_view text)
{
    // The padding lets the loop look two tokens either way.
    std::vector<Token> tokens = tokenize(text);
    tokens.insert(tokens.begin(), 2, Token());
    tokens.resize(tokens.size() + 2);
    Notes notes;
    for (std::size_t i = 2; i + 2 < tokens.size(); ++i) {
        const Token& ten = tokens[i];
        if (ten.kind != Token::Kind::Number || !ten.text.starts_with("10")) {
            continue;
        }
        const Token& minus = tokens[i + 1];
        const Token& power = tokens[i + 2];
        const bool hasFactor =
            isSign(tokens[i - 1], "*") && tokens[i - 2].kind == Token::Kind::Number;
        const std::string factor = hasFactor ? tokens[i - 2].text : "1";
        const std::string start = hasFactor ? factor + "×" : "";
        const double product = (hasFactor ? tokens[i - 2].number : 1) * ten.number;
        const auto add = [&](const std::string& written, double value, const std::string& meant) {
            notes.add({Note::Kind::Reading,
                       start + written + " is read as " + numberText(value) + ", but " + factor +
                           "e" + meant + " was probably meant",
                       {.lines = {ten.position.line}}});
        };
        const bool isTight = power.position.column == ten.position.column + 3;
        if (ten.text == "10" && isSign(minus, "-") && power.kind == Token::Kind::Number &&
            isExponent(power.text) && !isSign(tokens[i - 1], "^") &&
            (isTight || (hasFactor && (minus.isPasted || tokens[i - 1].isPasted)))) {
            add("10−" + power.text, product - power.number, "-" + power.text);
        } else if (hasFactor && tokens[i - 1].isPasted && isExponent(ten.text.substr(2))) {
            add(ten.text, product, ten.text.substr(2));
        }
    }
    return notes;
}

} // namespace lucilia
