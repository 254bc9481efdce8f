#include "core/printed/system_writer.h"

#include "core/model/names.h"
#include "core/model/source_text.h"
#include "core/numerics/matrix.h"
#include "core/printed/printed_name.h"
#include "core/printed/values.h"

namespace lucilia {
namespace {

using syntax::Expression;

QString textOf(const Expression& expression)
{
    return QString::fromStdString(sourceText(expression));
}

QString quoted(const QString& description)
{
    // Longer is a sentence that a table's cell has caught.
    constexpr qsizetype longest = 80;
    return description.isEmpty()
               ? ""
               : "   \"" + description.left(longest).remove('\\').remove('"') + '"';
}

class Writer {
public:
    Writer(const Glyphs& glyphs, const PrintedSystem& system,
           const std::vector<Assignment>& assignments, const QSet<QString>& declared,
           Reading& reading)
        : m_glyphs(glyphs)
        , m_system(system)
        , m_span{system.equations.front().whole.from, system.equations.back().whole.to}
        , m_assignments(assignments)
        , m_reading(reading)
        , m_done(declared)
        , m_keepsAll(!declared.empty())
    {
    }

    WrittenSystem run()
    {
        for (const Span& stray : m_system.strays) {
            if (m_glyphs.isCopied) {
                throw InputError(lostLayout, {lineAt(stray.from)}, lostLayoutFix);
            }
            m_reading.note("the row that starts with “" + readable(m_glyphs[stray]) +
                               "” is left out",
                           lineAt(stray.to - 1));
        }
        learnNames();
        std::vector<Expression> rates;
        for (const PrintedEquation& equation : m_system.equations) {
            rates.push_back(rateOf(equation));
        }
        for (std::size_t i = 0; i < rates.size(); ++i) {
            resolve(rates[i], {});
            m_out.isNonlinear = m_out.isNonlinear || degreeOf(rates[i]) > 1;
            m_out.lines << m_system.equations[i].variable + "' = " + textOf(rates[i]) +
                               quoted(m_system.equations[i].description);
        }
        addOwnThreshold();
        m_out.lines << m_lets << "";
        addValues();
        const auto isOfExponent = [](const Question& question) {
            return question.text.contains("exponent");
        };
        if (m_glyphs.isCopied && std::ranges::any_of(m_reading.questions, isOfExponent)) {
            m_reading.note(
                "the copy has lost what was raised, so some products may have been powers",
                lineAt(m_span.from));
        }
        return std::move(m_out);
    }

private:
    int lineAt(qsizetype at) const { return m_glyphs.lines[at]; }

    qsizetype distanceOf(const Assignment& assignment) const
    {
        // What is defined after "where" is nearer than what came before.
        return assignment.at >= m_span.from ? std::max<qsizetype>(0, assignment.at - m_span.to)
                                            : 2 * (m_span.from - assignment.at);
    }

    static QStringList argumentsOf(const Assignment& assignment)
    {
        QStringList names;
        for (QString argument : assignment.arguments) {
            names << identifierOf(argument.remove("(t)"));
        }
        return names;
    }

    static bool isFunction(const Assignment& assignment)
    {
        // With a star or an accent, it is the value at one point.
        static const QRegularExpression name(R"(^\p{L}(_?\{?[\p{L}\d]{1,3}\}?)?(\(t\))?$)");
        return !assignment.arguments.empty() && assignment.arguments != QStringList{"t"} &&
               std::ranges::all_of(assignment.arguments,
                                   [](const QString& each) { return each.contains(name); });
    }

    /// Elsewhere in a paper, b = … is a step of a proof or a curve in a figure.
    bool isDefinition(const Assignment& assignment) const
    {
        // In characters: the paragraph after the equations, or a table.
        constexpr qsizetype beside = 900;
        static const QRegularExpression imaginary = patternOf("^(?:≠|[^ ]*[-+])? *i *ω");
        const bool isOfTime = assignment.arguments == QStringList{"t"};
        if (assignment.isInverse || assignment.isInTable ||
            m_glyphs[assignment.right].contains(imaginary)) {
            return false;
        }
        return isOfTime || (assignment.arguments.empty() && distanceOf(assignment) < beside &&
                            !isNumeric(m_glyphs, assignment, m_reading));
    }

    void learnNames()
    {
        static const QRegularExpression delay(R"(\( *t *- *()" + namePattern() + ")");
        for (const PrintedEquation& equation : m_system.equations) {
            m_reading.variables << equation.variable;
            m_reading.constants.remove(equation.variable);
            for (const QRegularExpressionMatch& match :
                 delay.globalMatch(m_glyphs[equation.right])) {
                m_reading.delays << identifierOf(match.captured(1));
            }
        }
        m_done += m_reading.variables;
        for (const Assignment& each : m_assignments) {
            if (!m_reading.variables.contains(each.name) &&
                (isFunction(each) || isDefinition(each))) {
                (isFunction(each) ? m_reading.functions : m_reading.definitions) << each.name;
                m_formulas[each.name].push_back(&each);
            }
        }
        // A name that stands alone anywhere explains a run of letters before it too.
        Reading trial = m_reading;
        for (const PrintedEquation& equation : m_system.equations) {
            tokensOf(m_glyphs, equation.right, trial);
        }
        m_reading.seenAlone = trial.seenAlone;
    }

    Expression rateOf(const PrintedEquation& equation)
    {
        if (equation.isHigherOrder) {
            throw InputError("only first derivatives can be read", {lineAt(equation.whole.from)},
                             "Add a variable for the first derivative: x' = v and v' = …");
        }
        if (!equation.leftOut.isEmpty()) {
            m_reading.note("“" + readable(m_glyphs[equation.leftOut]).left(60) +
                               "” is left out after the equation of " + equation.variable,
                           lineAt(equation.leftOut.from));
        }
        Expression rate = parsePrinted(m_glyphs, equation.right, m_reading);
        if (!equation.rest.isEmpty()) {
            rate = binaryOf("-", std::move(rate), parsePrinted(m_glyphs, equation.rest, m_reading));
        }
        if (!equation.factor.isEmpty()) {
            const QString factor = m_glyphs[equation.factor].trimmed();
            const Span span{equation.factor.from,
                            equation.factor.from +
                                m_glyphs[equation.factor].lastIndexOf(factor.back()) +
                                (factor.endsWith('*') || factor.endsWith(u'×') ? 0 : 1)};
            rate = factor == "-"
                       ? Expression{Expression::Kind::Negation, "-", {}, 0, {rate}}
                       : binaryOf("/", std::move(rate), parsePrinted(m_glyphs, span, m_reading));
        }
        return rate;
    }

    /// In the variables; 2 stands for all beyond 1.
    int degreeOf(const Expression& expression) const
    {
        const std::string& text = expression.text;
        if (m_reading.variables.contains(QString::fromStdString(text))) {
            return 1;
        }
        const bool isSum = text == "+" || text == "-";
        int degree = 0;
        for (const Expression& operand : expression.operands) {
            const bool isFactor =
                text == "*" || (text == "/" && &operand == expression.operands.data());
            const int own = degreeOf(operand) * (isSum || isFactor ? 1 : 2);
            degree = isSum ? std::max(degree, own) : degree + own;
        }
        return std::min(degree, 2);
    }

    /// Finds a meaning for each name in an expression, apart from the `locals`.
    void resolve(Expression& expression, const QStringList& locals)
    {
        // Far more than a paper chains, and within what the model language takes.
        constexpr int deepest = 50;
        const QString name = QString::fromStdString(expression.text);
        m_hasAngle = m_hasAngle || name == "sin" || name == "cos" || name == "tan";
        if (name == "integral" && expression.operands.size() == 4) {
            const QStringList inner =
                locals + QStringList{QString::fromStdString(expression.operands[1].text), "inf"};
            std::ranges::for_each(expression.operands,
                                  [&](Expression& each) { resolve(each, inner); });
            return;
        }
        for (Expression& operand : expression.operands) {
            resolve(operand, locals);
        }
        bool isOwn = false;
        forEachName({expression.kind, expression.text}, [&](const Expression&) { isOwn = true; });
        m_out.hasDelay =
            m_out.hasDelay || (m_reading.variables.contains(name) && !expression.operands.empty());
        if (!isOwn || name == "t" || locals.contains(name) || m_reading.variables.contains(name)) {
            return;
        }
        const bool isOfNow = expression.operands.size() == 1 && expression.operands[0].text == "t";
        if (!m_done.contains(name) && m_depth < deepest) {
            m_done << name;
            ++m_depth;
            if (!define(name, expression.operands.size())) {
                declare(name, expression, isOfNow);
            }
            --m_depth;
        }
        if (isOfNow && m_parameters.contains(name)) {
            m_reading.note("the text does not say how " + name +
                               "(t) changes, so it is read as a constant",
                           expression.position.line);
            expression = {Expression::Kind::Name, expression.text};
        }
    }

    void declare(const QString& name, const Expression& use, bool isOfNow)
    {
        if (use.operands.empty() || isOfNow) {
            m_parameters << name;
            m_varying += isOfNow && !m_reading.constants.contains(name) ? 1 : 0;
            return;
        }
        if (name.contains(QRegularExpression("_[ijkn]([mp]\\d)?$"))) {
            throw InputError("a system with an index cannot be read", use.position,
                             "Write out each equation.");
        }
        const QStringList arguments =
            QStringList{"u", "v", "w", "z"}.mid(0, static_cast<qsizetype>(use.operands.size()));
        m_lets << "let " + name + "(" + arguments.join(", ") + ") = ?";
        m_out.undefined << name;
        m_reading.note("the text has neither an equation nor a formula for " + name,
                       use.position.line);
    }

    /// False if the text has no formula for the name that can be read.
    bool define(const QString& name, std::size_t operands)
    {
        std::vector<const Assignment*> found = m_formulas.value(name);
        std::erase_if(found, [&](const Assignment* each) {
            return isFunction(*each)
                       ? std::ssize(each->arguments) != static_cast<std::ptrdiff_t>(operands)
                       : operands > 1;
        });
        std::ranges::stable_sort(found, {},
                                 [&](const Assignment* each) { return distanceOf(*each); });
        constexpr std::size_t mostTried = 6;
        found.resize(std::min(found.size(), mostTried));
        QStringList choices;
        QHash<QString, bool> forms; // whatever their arguments are called
        std::optional<InputError> problem;
        std::erase_if(found, [&](const Assignment* each) {
            try {
                Reading trial = m_reading;
                const QString line = lineOf(*each, bodyOf(*each, trial));
                QString form = line;
                for (const QString& argument :
                     isFunction(*each) ? argumentsOf(*each) : QStringList()) {
                    form.replace(QRegularExpression("\\b" + argument + "\\b"), "#");
                }
                const bool isLeftOut =
                    std::exchange(forms[form], true) ||
                    line.section('=', 1).contains(QRegularExpression("\\b" + name + "\\b"));
                choices << (isLeftOut ? QStringList() : QStringList{line});
                return isLeftOut;
            } catch (const InputError& error) {
                problem = problem ? problem : error;
                return true;
            }
        });
        if (found.empty()) {
            if (problem) {
                m_reading.note("the formula for " + name +
                                   " is left out: " + QString::fromStdString(problem->cause()),
                               problem->position().line);
            }
            return false;
        }
        if (m_reading.constants.contains(name) && operands == 0) {
            choices << "the number that the text gives";
        }
        // A formula in constants, beside a number, is more likely a step of a proof.
        Reading trial = m_reading;
        const bool isNumberLikelier =
            choices.size() > std::ssize(found) && degreeOf(bodyOf(*found[0], trial)) == 0;
        const int choice =
            choices.size() == 1
                ? 0
                : m_reading.ask("let-" + name, "What is " + name + "?", choices,
                                isNumberLikelier ? sizeOf(found) : 0, lineAt(found[0]->at));
        if (choice == std::ssize(found)) {
            return false;
        }
        Expression body = bodyOf(*found[choice], m_reading);
        resolve(body, isFunction(*found[choice]) ? argumentsOf(*found[choice]) : QStringList());
        m_lets << "let " + lineOf(*found[choice], body) + quoted(found[choice]->description);
        return true;
    }

    Expression bodyOf(const Assignment& assignment, Reading& reading) const
    {
        const QSet<QString> variables = reading.variables;
        // To the reader of a formula, its arguments are variables.
        for (const QString& argument :
             isFunction(assignment) ? argumentsOf(assignment) : QStringList()) {
            reading.variables << argument;
        }
        Expression body = parsePrinted(m_glyphs, assignment.right, reading);
        reading.variables = variables;
        return body;
    }

    static QString lineOf(const Assignment& assignment, const Expression& body)
    {
        return assignment.name +
               (isFunction(assignment) ? "(" + argumentsOf(assignment).join(", ") + ")" : "") +
               " = " + textOf(body);
    }

    /// The text's R₀, if it is a formula in this system's parameters alone.
    void addOwnThreshold()
    {
        for (const Assignment& each : m_assignments) {
            Reading trial = m_reading;
            const std::optional<ParsedValue> value =
                each.name == "R0" && each.arguments.empty() && !m_done.contains("R0")
                    ? parseValue(m_glyphs, each.right, trial)
                    : std::nullopt;
            int known = 0;
            int unknown = 0;
            forEachName(value ? value->value : Expression(), [&](const Expression& use) {
                ++(m_parameters.contains(QString::fromStdString(use.text)) && use.operands.empty()
                       ? known
                       : unknown);
            });
            if (value && known > 0 && unknown == 0 &&
                trial.questions.size() == m_reading.questions.size()) {
                m_lets << "let R0 = " + textOf(value->value) << "show R0";
                m_done << "R0";
            }
        }
    }

    void addValues()
    {
        for (const Assignment& each : m_assignments) {
            if (m_keepsAll && m_reading.constants.contains(each.name) &&
                !m_done.contains(each.name)) {
                m_parameters << each.name;
                m_done << each.name;
            }
        }
        const QHash<QString, PrintedValue> values =
            valuesFor(m_parameters, m_glyphs, m_assignments, m_span, m_reading);
        for (const QString& name : m_parameters) {
            if (name == "pi" && !values.contains(name) &&
                (m_hasAngle || m_reading.ask("pi", "What is π?", {"a parameter", "3.14159…"}, 0,
                                             lineAt(m_span.from)) == 1)) {
                continue;
            }
            m_out.lines << name + " = " + values.value(name, {"?"}).text +
                               quoted(values.value(name).description);
            m_out.valued += values.contains(name) ? 1 : 0;
            m_out.blanks << (values.contains(name) ? QStringList() : QStringList{name});
        }
        m_out.valued -= m_varying;
        m_out.lines << "";
        for (const PrintedEquation& equation : m_system.equations) {
            const QString& name = equation.variable;
            const QString past = values.value(name + "(t)").text;
            const QString start = values.value(name + "(0)").text;
            if (!past.isEmpty() || !start.isEmpty()) {
                m_out.lines << "history " + name + " = " + (past.isEmpty() ? start : past);
            }
            if (!past.isEmpty() && !start.isEmpty() && past != start) {
                m_out.lines << "initial " + name + " = " + start;
            }
        }
    }

    const Glyphs& m_glyphs;
    const PrintedSystem& m_system;
    Span m_span;
    const std::vector<Assignment>& m_assignments;
    Reading& m_reading;
    QSet<QString> m_done; ///< the names that have a meaning
    /// Beside lines of the model language, a value that no equation uses may still be needed.
    bool m_keepsAll;
    QHash<QString, std::vector<const Assignment*>> m_formulas;
    QStringList m_parameters;
    QStringList m_lets;
    int m_varying = 0; ///< parameters that are printed as functions of the time
    int m_depth = 0;
    bool m_hasAngle = false;
    WrittenSystem m_out;
};

} // namespace

WrittenSystem writeSystem(const Glyphs& glyphs, const PrintedSystem& system,
                          const std::vector<Assignment>& assignments, const QSet<QString>& declared,
                          Reading& reading)
{
    return Writer(glyphs, system, assignments, declared, reading).run();
}

} // namespace lucilia
