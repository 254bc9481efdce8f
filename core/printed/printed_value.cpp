#include "core/printed/printed_value.h"

#include "core/model/expression_parser.h"
#include "core/printed/printed_name.h"

namespace lucilia {
namespace {

using Kind = PrintedToken::Kind;
using syntax::Expression;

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
        const bool isTime = token.followsSpace && tokens[after].kind == Kind::End &&
                            QStringLiteral("dhs").contains(name.text);
        const bool isWord = tokens[after].at == name.at;
        const bool isMinutes = name.text == "min" && !tokens[after].is('(');
        const bool isUnit =
            (name.kind == Kind::Name || isMinutes) && name.text != "pi" &&
            (name.text != "e" || isWord) &&
            (name.isUpright || !reading.constants.contains(name.text) ||
             ((token.followsSpace || token.is('/')) && (isInverse || isWord || isTime)));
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

std::optional<ParsedValue> parseValue(const Glyphs& glyphs, Span span, Reading& reading)
{
    static const QRegularExpression scale =
        patternOf(R"(^<G>*\W?(?:(thousand)|(million)|(billion)|(per ?cent))\b)");
    // What a unit's letters might be is nobody's question.
    Reading trial = reading;
    const std::vector<PrintedToken> tokens = tokensOf(glyphs, span, trial);
    const qsizetype end = tokens[endOfValue(tokens, reading)].at;
    try {
        Expression value = parsePrinted(glyphs, {span.from, end}, reading);
        if (value.text == "-" && value.operands.size() == 2 &&
            value.operands[0].kind == Expression::Kind::Number &&
            value.operands[1].number > value.operands[0].number) {
            return std::nullopt;
        }
        constexpr std::array factors = {"1e3", "1e6", "1e9", "0.01"};
        if (const QRegularExpressionMatch word = scale.match(glyphs.text.mid(end, 20));
            word.hasMatch()) {
            value = binaryOf("*", value, parseExpression(factors.at(word.lastCapturedIndex() - 1)));
        }
        return ParsedValue{value, end};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace lucilia
