#include "core/language/syntax/formula.h"

#include "core/base/names.h"
#include "core/language/syntax/expression_parser.h"

#include <algorithm>
#include <map>
#include <utility>

namespace lucilia {
namespace {

using Kind = Formula::Kind;
using syntax::Expression;

constexpr int atomPrecedence = 7;

Formula bracketed(Formula inner)
{
    return {Kind::Brackets, {}, {std::move(inner)}};
}

bool startsWithDigit(const Formula& formula)
{
    if (!formula.parts.empty()) {
        return formula.kind != Kind::Brackets && startsWithDigit(formula.parts.front());
    }
    return formula.text.find_first_of("0123456789.") == 0;
}

class Typesetter {
public:
    /// `isTight` is for exponents, which have no room for spaces.
    Typesetter(bool inLine, bool isTight, bool spellsExp)
        : m_inLine(inLine)
        , m_isTight(isTight)
        , m_spellsExp(spellsExp)
    {
    }

    Formula operator()(const Expression& e) const
    {
        switch (e.kind) {
        case Expression::Kind::Number:
            return number(e.text);
        case Expression::Kind::Name:
            return e.text == "inf" ? Formula::upright("∞") : Formula::symbol(e.text);
        case Expression::Kind::Call:
            return call(e);
        case Expression::Kind::Negation:
            return Formula::upright("−") + operand(e.operands[0], precedenceOf("*"), true);
        case Expression::Kind::Binary:
            break;
        }
        return binary(e);
    }

private:
    Formula script(const Expression& e) const { return Typesetter(true, true, m_spellsExp)(e); }

    static Formula number(const std::string& digits)
    {
        const auto mark = digits.find('e');
        if (mark == std::string::npos) {
            return Formula::upright(digits);
        }
        const bool isSmall = digits[mark + 1] == '-';
        const std::string exponent = (isSmall ? "−" : "") + digits.substr(mark + (isSmall ? 2 : 1));
        const std::string mantissa = digits.substr(0, mark);
        return Formula::raised(Formula::upright(mantissa == "1" ? "10" : mantissa + "×10"),
                               Formula::upright(exponent));
    }

    static bool startsWithMinus(const Expression& e)
    {
        return e.kind == Expression::Kind::Negation ||
               (e.kind == Expression::Kind::Binary && e.text == "*" &&
                startsWithMinus(e.operands[0]));
    }

    /// Typesets `e`, in brackets if it binds less tightly than `needed` or would join two signs.
    Formula operand(const Expression& e, int needed, bool followsSign) const
    {
        int precedence = e.kind == Expression::Kind::Binary ? precedenceOf(e.text) : atomPrecedence;
        if (e.key == "exp" || e.key == "integral" ||
            (e.kind == Expression::Kind::Number && e.text.find('e') != std::string::npos)) {
            precedence = precedenceOf("^");
        }
        const bool needsBrackets = precedence < needed || (followsSign && startsWithMinus(e));
        return needsBrackets ? bracketed((*this)(e)) : (*this)(e);
    }

    Formula call(const Expression& e) const
    {
        if (e.key == "exp" && !m_spellsExp) {
            return Formula::raised(Formula::symbol("e"), script(e.operands[0]));
        }
        if (e.key == "abs") {
            return Formula::upright("|") + (*this)(e.operands[0]) + Formula::upright("|");
        }
        if (e.key == "integral" && e.operands.size() == 4) {
            return integral(e);
        }
        Formula arguments;
        for (const Expression& argument : e.operands) {
            if (!arguments.isEmpty()) {
                arguments = std::move(arguments) + Formula::upright(", ");
            }
            arguments = std::move(arguments) + (*this)(argument);
        }
        const Formula name = e.key == "sqrt" ? Formula::upright("√")
                             : e.key == "sin" || e.key == "min" || e.key == "ln" || e.key == "if"
                                 ? Formula::upright(e.text)
                                 : Formula::symbol(e.text);
        return (e.isDerivative ? Formula{Kind::Dotted, {}, {name}} : name) +
               bracketed(std::move(arguments));
    }

    Formula integral(const Expression& e) const
    {
        const Formula sign{Kind::Scripts,
                           {},
                           {Formula::upright("∫"), script(e.operands[2]), script(e.operands[3])}};
        return sign + Formula::upright("\u2009") + operand(e.operands[0], precedenceOf("*"), true) +
               Formula::upright("\u2009d") + (*this)(e.operands[1]);
    }

    Formula binary(const Expression& e) const
    {
        const Expression& left = e.operands[0];
        const Expression& right = e.operands[1];
        if (e.text == "^") {
            return Formula::raised(operand(left, atomPrecedence, true), script(right));
        }
        if (e.text == "/" && !m_inLine) {
            return {Kind::Fraction, {}, {(*this)(left), (*this)(right)}};
        }
        const int precedence = precedenceOf(e.text);
        const bool isAssociative = e.text == "*" || e.text == "+";
        const bool hidesSlash = m_inLine && e.text == "*" && left.text == "/";
        Formula first = operand(left, precedence + (hidesSlash ? 1 : 0), false);
        Formula second =
            operand(right, precedence + (isAssociative ? 0 : 1), precedence >= precedenceOf("+"));
        if (e.text == "/") {
            return std::move(first) + Formula::upright("/") + std::move(second);
        }
        if (e.text == "*") {
            const char* gap = m_isTight ? "\u200A" : "\u2009";
            const Formula sign = Formula::upright(startsWithDigit(second) ? "·" : gap);
            return std::move(first) + sign + Formula{Kind::Seam} + std::move(second);
        }
        static const std::map<std::string, std::string> printed = {
            {"-", "−"}, {"<=", "≤"}, {">=", "≥"}, {"==", "="}, {"!=", "≠"}, {"&", "∧"}, {"|", "∨"}};
        const std::string sign = printed.contains(e.text) ? printed.at(e.text) : e.text;
        return std::move(first) + Formula{Kind::Break} +
               Formula::upright(m_isTight ? sign : "\u2009" + sign + "\u2009") + std::move(second);
    }

    bool m_inLine;
    bool m_isTight;
    bool m_spellsExp;
};

} // namespace

Formula Formula::symbol(std::string_view name)
{
    const auto lettered = [](const std::string& text) {
        // By convention a word (ln, max) and digits are upright, and a single letter leans.
        const bool isUpright = text.size() > 1
                                   ? static_cast<unsigned char>(text[0] | text[1]) < 0x80
                                   : text.find_first_of("0123456789") == 0;
        return Formula{isUpright ? Kind::Upright : Kind::Italic, text};
    };
    const auto [base, subscript, isStarred] = symbolOf(name);
    const Formula plain =
        subscript.empty()
            ? lettered(base)
            : Formula{Kind::Scripts, {}, {lettered(base), lettered(subscript), Formula()}};
    return isStarred ? raised(plain, upright("*")) : plain;
}

Formula Formula::raised(Formula base, Formula exponent)
{
    if (base.kind == Kind::Scripts && base.parts[2].isEmpty()) {
        base.parts[2] = std::move(exponent);
        return base;
    }
    return {Kind::Scripts, {}, {std::move(base), Formula(), std::move(exponent)}};
}

Formula operator+(Formula left, Formula right)
{
    if (left.kind != Kind::Row) {
        left = {Kind::Row, {}, {std::move(left)}};
    }
    if (right.kind == Kind::Row) {
        std::ranges::move(right.parts, std::back_inserter(left.parts));
    } else {
        left.parts.push_back(std::move(right));
    }
    return left;
}

Formula typeset(const Expression& expression, bool inLine, bool spellsExp)
{
    return Typesetter(inLine, false, spellsExp)(expression);
}

Formula typeset(const syntax::Event& event, bool spellsExp)
{
    const Typesetter inLine(true, false, spellsExp);
    Formula line;
    if (event.condition) {
        line = Formula::words("when ") + inLine(*event.condition);
    } else if (event.period) {
        line = Formula::words("every ") + inLine(*event.period);
        if (event.time->position.column != event.period->position.column) {
            line = line + Formula::words(" from ") + inLine(*event.time);
        }
    } else {
        line = Formula::words("at ") + Formula::symbol("t") + Formula::upright(" = ") +
               inLine(*event.time);
    }
    for (const char* gap = ": "; const syntax::Definition& set : event.assignments) {
        line = line + Formula::upright(std::exchange(gap, ", ")) + Formula{Kind::Break} +
               Formula::symbol(set.name.text) + Formula::upright(" → ") +
               typeset(set.value, false, spellsExp);
    }
    return line;
}

std::string plainText(const Formula& formula)
{
    std::vector<std::string> parts;
    parts.reserve(formula.parts.size());
    for (const Formula& part : formula.parts) {
        parts.push_back(plainText(part));
    }
    switch (formula.kind) {
    case Kind::Scripts:
        if (parts[0] == "∫") {
            return "∫[" + parts[1] + ", " + parts[2] + "]";
        }
        return (parts[1].empty() ? parts[0] : symbolText(parts[0] + "_" + parts[1])) +
               (parts[2].empty() || parts[2].starts_with('*') ? parts[2] : "^(" + parts[2] + ")");
    case Kind::Fraction:
        return "(" + parts[0] + ")/(" + parts[1] + ")";
    case Kind::Dotted:
        return parts[0] + "′";
    case Kind::Brackets:
        return "(" + parts[0] + ")";
    default:
        return formula.text + joined(parts, "");
    }
}

} // namespace lucilia
