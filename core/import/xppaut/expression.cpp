#include "core/import/xppaut/expression.h"

#include "core/base/number_text.h"
#include "core/expression/functions.h"
#include "core/language/compiler.h"
#include "core/language/syntax/expression_parser.h"
#include "core/language/syntax/source_text.h"

namespace lucilia::ode {
namespace {

using syntax::Expression;
using Kind = Expression::Kind;

constexpr int productPriority = 6;
constexpr int deepest = 400;

/// XPPAUT's precedence: comparisons bind as tightly as powers, and everything groups to the left.
int priorityOf(const Token& token)
{
    const int usual = token.kind == Token::Kind::Sign ? precedenceOf(token.text) : 0;
    constexpr std::array priorities = {0, 4, productPriority, 7, 4, productPriority, 7};
    return priorities.at(usual);
}

Expression made(Kind kind, std::string text, std::vector<Expression> operands = {})
{
    Expression result{kind, std::move(text), {}, 0, std::move(operands)};
    for (const Expression& operand : result.operands) {
        result.depth = std::max(result.depth, operand.depth + 1);
    }
    if (result.depth > deepest) {
        throw InputError("this expression chains more than " + std::to_string(deepest) +
                         " operations");
    }
    return result;
}

Expression number(double value)
{
    const Expression size = made(Kind::Number, exactText(std::abs(value)));
    return value < 0 ? made(Kind::Negation, "-", {size}) : size;
}

class Reader {
public:
    Reader(const std::string& text, const std::vector<std::string>& arguments, Names& names,
           std::function<void(const std::string&)> note)
        : m_tokens(text)
        , m_arguments(arguments)
        , m_names(names)
        , m_note(std::move(note))
    {
    }

    /// Whether XPPAUT's precedence gave the expression another meaning than the usual one.
    bool hasSurprise() const { return m_hasSurprise; }

    Expression whole()
    {
        Expression result = binary(1);
        m_tokens.expectLineEnd();
        return result;
    }

private:
    Expression binary(int lowest)
    {
        Expression left = operand(lowest);
        std::optional<int> last;
        while (priorityOf(m_tokens.peek()) >= lowest) {
            const Token sign = m_tokens.take();
            const int usual = precedenceOf(sign.text);
            Expression right = binary(priorityOf(sign) + 1);
            m_hasSurprise = m_hasSurprise || m_lastPrecedence.value_or(usual) < usual ||
                            (last && (*last < usual || (*last == usual && sign.text == "^")));
            last = usual;
            left = made(Kind::Binary, sign.text, {std::move(left), std::move(right)});
        }
        m_lastPrecedence = last;
        return left;
    }

    Expression operand(int lowest)
    {
        if (++m_nesting > maximumNesting || --m_names.nodesLeft < 0) {
            throw InputError("this expression is too large, or nested more than 100 deep");
        }
        Expression result;
        if (m_tokens.accept("-")) {
            result = made(Kind::Negation, "-", {binary(std::max(lowest, productPriority + 1))});
            m_hasSurprise = m_hasSurprise || m_lastPrecedence == precedenceOf("<");
        } else if (lowerCase(m_tokens.peek().text) == "not" && !m_names.spellings.contains("not")) {
            m_tokens.take();
            result = made(Kind::Call, "not", {operandOfNot(lowest)});
        } else if (m_tokens.accept("+")) {
            result = operand(lowest);
        } else if (m_tokens.at("(")) {
            result = bracketed();
        } else if (m_tokens.peek().kind == Token::Kind::Number) {
            result = made(Kind::Number, m_tokens.take().text);
        } else if (m_tokens.peek().kind == Token::Kind::Name) {
            result = named(m_tokens.take().text);
        } else {
            m_tokens.fail("a number, a name or '('");
        }
        --m_nesting;
        return result;
    }

    /// In XPPAUT, `not` is an operator that binds as `*` does, and not a function.
    Expression operandOfNot(int lowest)
    {
        if (lowest > productPriority) {
            m_note("XPPAUT loses what stands before a 'not' that follows a sign other than +, - or "
                   "|, unless the 'not' is in brackets; here it counts");
            return operand(lowest);
        }
        Expression result = binary(productPriority + 1);
        m_hasSurprise = m_hasSurprise || m_lastPrecedence.has_value();
        return result;
    }

    Expression bracketed()
    {
        m_tokens.expect("(");
        Expression inner = binary(1);
        m_tokens.expect(")");
        return inner;
    }

    std::vector<Expression> arguments()
    {
        m_tokens.expect("(");
        std::vector<Expression> all = {binary(1)};
        while (m_tokens.accept(",")) {
            all.push_back(binary(1));
        }
        m_tokens.expect(")");
        return all;
    }

    void expectWord(const std::string& word)
    {
        if (lowerCase(m_tokens.peek().text) != word) {
            m_tokens.fail(inQuotes(word));
        }
        m_tokens.take();
    }

    Expression named(const std::string& written)
    {
        const std::string key = lowerCase(written);
        if (key == "i" && m_index && m_tokens.accept("'")) {
            return number(*m_index);
        }
        const bool isCall = m_tokens.at("(");
        if (const auto argument = std::ranges::find(m_arguments, key, lowerCase);
            argument != m_arguments.end() && !isCall) {
            return made(Kind::Name, *argument);
        }
        if (const auto known = m_names.spellings.find(key); known != m_names.spellings.end()) {
            return isCall ? made(Kind::Call, known->second, arguments())
                          : made(Kind::Name, known->second);
        }
        if (key == "t" && m_names.runsBackwards) {
            return made(Kind::Binary, "-", {number(m_names.startTime), made(Kind::Name, "t")});
        }
        if (key == "t" && m_names.startTime != 0) {
            return made(Kind::Binary, "+", {made(Kind::Name, "t"), number(m_names.startTime)});
        }
        if (!isCall && key != "t" && key != "pi") {
            throw InputError(inQuotes(written) + " is not defined");
        }
        return isCall ? builtIn(key) : made(Kind::Name, key);
    }

    Expression builtIn(const std::string& name)
    {
        if (name == "if") {
            Expression condition = bracketed();
            expectWord("then");
            Expression yes = bracketed();
            expectWord("else");
            return made(Kind::Call, name, {std::move(condition), std::move(yes), bracketed()});
        }
        std::vector<Expression> given = arguments();
        if (name == "ran" || name == "normal" || name == "poisson") {
            throw InputError("noise, as from " + inQuotes(name) + ", is not supported");
        }
        if (name == "sum" && given.size() == 2) {
            return sum(wholeValueOf(given[0]), wholeValueOf(given[1]));
        }
        if (name == "shift" && given.size() == 2) {
            return shifted(given[0], given[1]);
        }
        if ((name == "delay" && given.size() == 2) || (name == "del_shft" && given.size() == 3)) {
            if (given[0].kind != Kind::Name) {
                throw InputError("the first argument of 'delay' must be a variable");
            }
            if (std::ranges::count(m_names.fixedVariables, given[0].text) > 0) {
                m_note("XPPAUT keeps no past of the fixed variable " + inQuotes(given[0].text) +
                       "; here it is delayed");
            }
            m_names.usesDelay = true;
            return made(Kind::Call, (name == "delay" ? given[0] : shifted(given[0], given[1])).text,
                        {made(Kind::Binary, "-", {made(Kind::Name, "t"), given.back()})});
        }
        if (name == "mod" && given.size() == 2 && !(valueOf(given[1]) > 0)) {
            for (m_names.modName = "mod_xppaut"; m_names.spellings.contains(m_names.modName);) {
                m_names.modName += '_';
            }
            return made(Kind::Call, m_names.modName, std::move(given));
        }
        if (name == "erfc") {
            return made(Kind::Binary, "-", {number(1), made(Kind::Call, "erf", std::move(given))});
        }
        if (name != "flr" && !builtIns().contains(name)) {
            throw InputError(
                "the function " + inQuotes(name) +
                " is not defined, not supported, or has the wrong number of arguments");
        }
        return made(Kind::Call, name == "flr" ? "floor" : name, std::move(given));
    }

    Expression withValues(Expression expression) const
    {
        if (const auto known = m_names.values.find(lowerCase(expression.text));
            expression.kind == Kind::Name && known != m_names.values.end() &&
            std::ranges::count(m_arguments, expression.text) == 0) {
            return number(known->second);
        }
        for (Expression& part : expression.operands) {
            part = withValues(std::move(part));
        }
        return expression;
    }

    /// An expression's value with the file's constants. NaN if it uses any other name.
    double valueOf(const Expression& expression) const
    {
        try {
            return parseNumber(sourceText(withValues(expression)));
        } catch (const InputError&) {
            return NAN;
        }
    }

    /// The value as an integer, truncated as XPPAUT does.
    int wholeValueOf(const Expression& expression) const
    {
        const double value = valueOf(expression);
        if (std::isnan(value)) {
            throw InputError("the limits of 'sum' and the step of 'shift' must be constants");
        }
        if (sourceText(withValues(expression)) != sourceText(expression)) {
            m_note("the limits of 'sum' and the step of 'shift' keep the values that they have in "
                   "the file, whatever becomes of the constants in them");
        }
        // This bound is beyond any real count of terms, and fits an int.
        constexpr double largest = 1e6;
        return static_cast<int>(std::clamp(value, -largest, largest));
    }

    Expression sum(int first, int last)
    {
        expectWord("of");
        const std::size_t start = m_tokens.mark();
        const std::optional<int> outer = m_index;
        std::vector<Expression> terms;
        for (int i = first; i <= last || terms.empty(); ++i) {
            m_tokens.rewind(start);
            m_index = i;
            terms.push_back(bracketed());
        }
        m_index = outer;
        return last < first ? number(0) : added(terms);
    }

    /// The sum of the terms. Long sums are split into halves, to keep the tree shallow.
    static Expression added(std::span<Expression> terms)
    {
        const std::size_t split = terms.size() > 50 ? terms.size() / 2 : terms.size() - 1;
        return terms.size() == 1 ? std::move(terms[0])
                                 : made(Kind::Binary, "+",
                                        {added(terms.first(split)), added(terms.subspan(split))});
    }

    Expression shifted(const Expression& name, const Expression& by) const
    {
        for (const auto* kind : {&m_names.variables, &m_names.fixedVariables, &m_names.constants}) {
            const std::vector<std::string>& sequence = *kind;
            const auto from = std::ranges::find(sequence, name.text) - sequence.begin();
            if (const auto to = from + wholeValueOf(by);
                from < std::ssize(sequence) && to >= 0 && to < std::ssize(sequence)) {
                return made(Kind::Name, sequence[to]);
            }
        }
        throw InputError("'shift' leads from " + inQuotes(name.text) + " to nothing of its kind");
    }

    ExpressionParser m_tokens;
    const std::vector<std::string>& m_arguments;
    Names& m_names;
    std::function<void(const std::string&)> m_note;
    /// The usual precedence of the last operator that `binary` took, outside any brackets.
    std::optional<int> m_lastPrecedence;
    bool m_hasSurprise = false;
    std::optional<int> m_index;
    int m_nesting = 0;
};

} // namespace

std::string translateExpression(const std::string& text, int line,
                                const std::vector<std::string>& arguments, Names& names,
                                const AddNote& note)
{
    try {
        Reader reader(text, arguments, names, [&](const std::string& what) { note(line, what); });
        std::string translated = sourceText(reader.whole());
        if (reader.hasSurprise() && names.surprisingLines.insert(line).second) {
            note(line, "read with XPPAUT's precedence, which is not the usual one, as " +
                           excerpt(translated));
        }
        return translated;
    } catch (const InputError& error) {
        throw InputError(error.problem(), {line, 0});
    }
}

} // namespace lucilia::ode
