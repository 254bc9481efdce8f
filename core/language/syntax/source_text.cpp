#include "core/language/syntax/source_text.h"

#include "core/base/names.h"
#include "core/language/syntax/expression_parser.h"

namespace lucilia {

using syntax::Expression;

std::string sourceText(const Expression& expression, int needed)
{
    const Expression& e = expression;
    std::vector<std::string> operands;
    if (e.kind == Expression::Kind::Call) {
        for (const Expression& operand : e.operands) {
            operands.push_back(sourceText(operand));
        }
        return e.text + (e.isDerivative ? "'(" : "(") + joined(operands) + ")";
    }
    if (e.operands.empty()) {
        return e.text;
    }
    const int precedence = precedenceOf(e.kind == Expression::Kind::Negation ? "*" : e.text);
    std::string text;
    if (e.kind == Expression::Kind::Negation) {
        text = "-" + sourceText(e.operands[0], precedence);
    } else {
        const bool groupsLeft = e.text != "^" && precedence != precedenceOf("<");
        const std::string sign = precedence < precedenceOf("*") ? " " + e.text + " " : e.text;
        text = sourceText(e.operands[0], precedence + (groupsLeft ? 0 : 1)) + sign +
               sourceText(e.operands[1], precedence + 1);
    }
    return precedence < needed ? "(" + text + ")" : text;
}

} // namespace lucilia
