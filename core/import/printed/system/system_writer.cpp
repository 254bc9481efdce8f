#include "core/import/printed/system/system_writer.h"

#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/prose.h"
#include "core/import/printed/system/formulas.h"
#include "core/import/printed/system/rates.h"
#include "core/import/printed/system/starts.h"
#include "core/import/printed/system/values.h"
#include "core/language/syntax/source_text.h"

namespace lucilia {
namespace {

using syntax::Expression;

QString textOf(const Expression& expression)
{
    return toQt(sourceText(expression));
}

QString quoted(const QString& description)
{
    // A longer description is a sentence that has slipped into a table's cell.
    constexpr qsizetype longest = 80;
    return description.isEmpty()
               ? ""
               : "   \"" + description.left(longest).remove('\\').remove('"') + '"';
}

/// The variable that stands for the first derivative in an equation of the second order.
QString speedOf(const QString& variable)
{
    return variable + "_prime";
}

/// The variables, in the order of their equations. It enters them and the delays in `reading`.
QStringList variablesOf(const Glyphs& glyphs, const PrintedSystem& system, Reading& reading)
{
    static const QRegularExpression delay(R"(\( *t *- *()" + namePattern() + ")");
    QStringList variables;
    for (const PrintedEquation& equation : system.equations) {
        variables << equation.variable;
        if (equation.order == 2) {
            variables << speedOf(equation.variable);
        }
        for (const Match& match : delay.globalMatch(glyphs[equation.right])) {
            reading.delays << identifierOf(match.captured(1));
        }
    }
    reading.variables = {variables.begin(), variables.end()};
    reading.constants -= reading.variables;
    return variables;
}

class Writer {
public:
    Writer(const Glyphs& glyphs, const PrintedSystem& system, const Statements& statements,
           const QSet<QString>& declared, Reading& reading)
        : m_glyphs(glyphs)
        , m_system(system)
        , m_span(system.span())
        , m_assignments(statements.assignments)
        , m_others(statements.others)
        , m_reading(reading)
        , m_variables(variablesOf(glyphs, system, reading))
        , m_formulas(glyphs, system, m_assignments, reading)
        , m_done(declared + reading.variables)
        , m_keepsAll(!declared.empty())
    {
    }

    WrittenSystem run()
    {
        learnNames();
        std::vector<Expression> rates;
        for (const PrintedEquation& equation : m_system.equations) {
            rates.push_back(rateOf(m_glyphs, equation, m_reading));
        }
        for (std::size_t i = 0; i < rates.size(); ++i) {
            const PrintedEquation& equation = m_system.equations[i];
            resolve(rates[i], {});
            m_out.isNonlinear = m_out.isNonlinear || degreeOf(rates[i], m_reading) > 1;
            const QString speed = speedOf(equation.variable);
            m_out.lines << equation.variable +
                               "' = " + (equation.order == 2 ? speed + "\n" + speed + "' = " : "") +
                               textOf(rates[i]) + quoted(equation.description);
        }
        if (const std::optional<Expression> threshold =
                m_done.contains("R0")
                    ? std::nullopt
                    : m_formulas.threshold(m_ofConstants +
                                           QSet(m_parameters.begin(), m_parameters.end()))) {
            m_lets << "let R0 = " + textOf(*threshold) << "show R0";
            m_done << "R0";
        }
        m_out.lines << m_lets << "";
        addValues();
        requireOrdinary(m_glyphs, m_system, m_out.blanks, m_reading);
        askAboutVaryingNames();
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

    /// A first pass finds the names that stand alone or as exponents, as they explain earlier text.
    void learnNames()
    {
        Reading trial = m_reading;
        for (const PrintedEquation& equation : m_system.equations) {
            tokensOf(m_glyphs, equation.right, trial);
        }
        m_reading.seenAlone = trial.seenAlone;
        for (const PrintedEquation& equation : m_system.equations) {
            try {
                parsePrinted(m_glyphs, m_glyphs.isCopied ? equation.right : Span(), trial);
            } catch (const InputError&) {
                // The real pass reports the error.
                continue;
            }
        }
        m_reading.exponents = trial.exponents;
    }

    void askAboutVaryingNames()
    {
        for (const QString& name : m_out.varying) {
            const int line = m_firstLines[name];
            if (m_reading.ask(
                    name + "(t)",
                    "The text does not say how " + symbolFor(name) + "(t) changes. What is it?",
                    {"a constant", "a variable whose equation is missing"}, 0, line) == 1) {
                throw InputError(lackOfFormula(name), {line}, "Add one.");
            }
        }
    }

    /// Finds a meaning for each name in an expression, apart from the `locals`.
    void resolve(Expression& expression, const QStringList& locals)
    {
        // Far more than a paper chains, and within what the model language takes.
        constexpr int deepest = 50;
        const QString name = toQt(expression.text);
        m_hasAngle = m_hasAngle || name == "sin" || name == "cos" || name == "tan";
        if (name == "integral" && expression.operands.size() == 4) {
            const QStringList inner =
                locals + QStringList{toQt(expression.operands[1].text), "inf"};
            std::ranges::for_each(expression.operands,
                                  [&](Expression& each) { resolve(each, inner); });
            return;
        }
        for (Expression& operand : expression.operands) {
            resolve(operand, locals);
        }
        m_out.hasDelay =
            m_out.hasDelay || (m_reading.variables.contains(name) && !expression.operands.empty());
        if (!isOwnName(expression) || name == "t" || locals.contains(name) ||
            m_reading.variables.contains(name)) {
            return;
        }
        if (expression.operands.empty()) {
            for (const QString& argument : m_formulas.impliedArguments(name)) {
                expression.kind = Expression::Kind::Call;
                expression.operands.push_back({Expression::Kind::Name, argument.toStdString()});
            }
        }
        const bool isOfNow = expression.operands.size() == 1 && expression.operands[0].text == "t";
        if (!m_done.contains(name) && m_open.size() < deepest) {
            m_done << name;
            if (!define(name, expression.operands.size())) {
                declare(name, expression, isOfNow);
            }
        }
        if (expression.operands.size() == 1 && m_ofTime.contains(name)) {
            expression = atTime(m_ofTime[name], expression.operands[0]);
        } else if (!isOfNow && !expression.operands.empty() && m_parameters.contains(name)) {
            throw InputError(lackOfFormula(name), expression.position, "Add one.");
        } else if (isOfNow && m_parameters.contains(name)) {
            if (m_reading.constants.contains(name)) {
                m_reading.note(name + "(t) has a value, so it is read as a constant",
                               expression.position.line);
            } else if (!m_out.varying.contains(name)) {
                m_out.varying << name;
                m_firstLines[name] = expression.position.line;
            }
            expression = {Expression::Kind::Name, expression.text};
        }
    }

    void declare(const QString& name, const Expression& use, bool isOfNow)
    {
        if (use.operands.size() == 1 && isCalledStep(m_glyphs, name)) {
            m_lets << "let " + name + "(u) = heaviside(u)";
            return;
        }
        if (use.operands.empty() || isOfNow) {
            m_parameters << name;
            return;
        }
        if (name.contains(QRegularExpression("_[ijkn]([mp]\\d)?$"))) {
            throw InputError(indexedSystem, use.position, "Write out each equation.");
        }
        const QStringList arguments =
            QStringList{"u", "v", "w", "z"}.mid(0, static_cast<qsizetype>(use.operands.size()));
        m_lets << "let " + name + "(" + arguments.join(", ") + ") = ?";
        m_out.undefined << name;
        m_reading.note(toQt(lackOfFormula(name)), use.position.line);
    }

    Expression atTime(Expression formula, const Expression& time) const
    {
        for (Expression& operand : formula.operands) {
            operand = atTime(operand, time);
        }
        const QString name = toQt(formula.text);
        return name == "t"               ? time
               : m_ofTime.contains(name) ? atTime(m_ofTime[name], time)
                                         : formula;
    }

    /// Defines a name by its formula. Returns false if the text has no readable one.
    bool define(const QString& name, std::size_t operands)
    {
        std::optional<Formulas::Chosen> formula = m_formulas.choose(name, operands, m_open);
        formula = formula ? formula : m_formulas.remainder(name, m_others);
        if (!formula) {
            return false;
        }
        m_open << name;
        resolve(formula->body, formula->arguments);
        m_open.removeLast();
        bool hasTime = false;
        bool hasOthers = !formula->arguments.empty();
        forEachName(formula->body, [&](const Expression& use) {
            const QString used = toQt(use.text);
            hasTime = hasTime || used == "t" || m_ofTime.contains(used);
            hasOthers = hasOthers || !(used == "t" || m_ofTime.contains(used) ||
                                       m_parameters.contains(used) || m_ofConstants.contains(used));
        });
        if (!hasOthers && hasTime) {
            // Only short formulas are inlined, since nesting could double their length each time.
            if (const Expression whole = atTime(formula->body, {Expression::Kind::Name, "t"});
                textOf(whole).size() < sameParagraph) {
                m_ofTime[name] = whole;
            }
        } else if (!hasOthers) {
            m_ofConstants << name;
        }
        m_lets << "let " + name +
                      (formula->arguments.empty() ? ""
                                                  : "(" + formula->arguments.join(", ") + ")") +
                      " = " + textOf(formula->body) + quoted(formula->description);
        return true;
    }

    /// A history may need a value that no equation does, as the N of S(0) = N − 1.
    QHash<QString, PrintedValue> valuesAndStarts()
    {
        const std::vector<Assignment> assignments =
            withStarts(m_glyphs, m_assignments, m_variables, m_parameters, m_reading);
        Reading trial = m_reading;
        QHash<QString, PrintedValue> values =
            valuesFor(m_parameters, m_glyphs, assignments, m_span, trial);
        QStringList needed;
        std::ranges::for_each(values, [&](const PrintedValue& value) { needed << value.names; });
        needed.removeIf([&](const QString& name) { return m_done.contains(name); });
        needed.removeDuplicates();
        needed.sort();
        if (needed.empty()) {
            m_reading = trial;
            return values;
        }
        return valuesFor(m_parameters << needed, m_glyphs, assignments, m_span, m_reading);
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
        const QHash<QString, PrintedValue> values = valuesAndStarts();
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
        m_out.parameters = m_parameters;
        m_out.valued -= static_cast<int>(m_out.varying.size());
        m_out.lines << "";
        for (const QString& name : m_variables) {
            addStart(name, values);
        }
    }

    void addStart(const QString& name, const QHash<QString, PrintedValue>& values)
    {
        static const QRegularExpression time(R"(\bt\b)");
        QString past = values.value(name + "(t)").text;
        const QString start = values.value(name + "(0)").text;
        if (past.isEmpty() && start.isEmpty()) {
            m_out.unstarted << name;
        }
        if (const QString position = name.chopped(name.endsWith("_prime") ? 6 : 0);
            position != name && m_variables.contains(position) && past.isEmpty()) {
            // The history of x′ is the derivative of that of x, which is assumed to be constant.
            past = "0";
            if (values.value(position + "(t)").text.contains(time)) {
                m_reading.note("the history of " + symbolFor(name) +
                                   " is taken as 0, and not as the derivative of that of " +
                                   symbolFor(position),
                               lineAt(m_span.from));
            }
        }
        past = past.isEmpty() && !start.contains("integral(") ? start : past;
        if (!past.isEmpty()) {
            m_out.lines << "history " + name + " = " + past;
        }
        if (!start.isEmpty() && past != start) {
            m_out.lines << "initial " + name + " = " + start;
        }
    }

    const Glyphs& m_glyphs;
    const PrintedSystem& m_system;
    Span m_span;
    const std::vector<Assignment>& m_assignments;
    const std::vector<OtherStatement>& m_others;
    Reading& m_reading;
    QStringList m_variables;
    Formulas m_formulas;
    QSet<QString> m_done; ///< the names that have a meaning
    /// If the text has lines of the model language, they may need a value that no equation uses.
    bool m_keepsAll;
    QSet<QString> m_ofConstants;         ///< the definitions that use only parameters
    QHash<QString, Expression> m_ofTime; ///< those that also use the time, as a kernel does
    QStringList m_parameters;
    QStringList m_lets;
    QHash<QString, int> m_firstLines; ///< the line of each parameter that is printed with a (t)
    QStringList m_open;               ///< the names whose formulas are being resolved
    bool m_hasAngle = false;
    WrittenSystem m_out;
};

} // namespace

std::string lackOfFormula(const QString& names)
{
    return "the text has neither an equation nor a formula for " + names.toStdString();
}

WrittenSystem writeSystem(const Glyphs& glyphs, const PrintedSystem& system,
                          const Statements& statements, const QSet<QString>& declared,
                          Reading& reading)
{
    requireReadable(glyphs, system, reading);
    return Writer(glyphs, system, statements, declared, reading).run();
}

} // namespace lucilia
