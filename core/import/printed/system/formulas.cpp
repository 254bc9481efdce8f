#include "core/import/printed/system/formulas.h"

#include "core/expression/functions.h"
#include "core/import/printed/expressions/value.h"
#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/prose.h"
#include "core/language/syntax/source_text.h"

namespace lucilia {
namespace {

using syntax::Expression;

bool isFunction(const Assignment& assignment)
{
    // An argument with a star or an accent gives the value at one point, and defines nothing.
    static const QRegularExpression name(R"(^\p{L}(_?\{?[\p{L}\d]{1,3}\}?)?(\(t\))?$)");
    return !assignment.arguments.empty() && assignment.arguments != QStringList{"t"} &&
           std::ranges::all_of(assignment.arguments,
                               [](const QString& each) { return each.contains(name); });
}

/// The names of a function's arguments. Empty if the assignment defines no function.
QStringList argumentsOf(const Assignment& assignment)
{
    QStringList names;
    for (QString argument : isFunction(assignment) ? assignment.arguments : QStringList()) {
        names << identifierOf(argument.remove("(t)"));
    }
    return names;
}

/// The built-in function that is a whole right side, like the tanh of f = tanh, or else empty.
std::string builtInOf(const Glyphs& glyphs, const Assignment& assignment)
{
    const std::string name = readable(glyphs[assignment.right]).toStdString();
    return builtIns().contains(name) ? name : "";
}

QString lineOf(const Assignment& assignment, const Expression& body)
{
    return assignment.name +
           (isFunction(assignment) ? "(" + argumentsOf(assignment).join(", ") + ")" : "") + " = " +
           toQt(sourceText(body));
}

} // namespace

int degreeOf(const Expression& expression, const Reading& reading)
{
    const std::string& text = expression.text;
    if (reading.variables.contains(toQt(text))) {
        return 1;
    }
    const bool isSum = text == "+" || text == "-";
    int degree = 0;
    for (const Expression& operand : expression.operands) {
        const bool isFactor =
            text == "*" || (text == "/" && &operand == expression.operands.data());
        const int own = degreeOf(operand, reading) * (isSum || isFactor ? 1 : 2);
        degree = isSum ? std::max(degree, own) : degree + own;
    }
    return std::min(degree, 2);
}

Formulas::Formulas(const Glyphs& glyphs, const PrintedSystem& system,
                   const std::vector<Assignment>& assignments, Reading& reading)
    : m_glyphs(glyphs)
    , m_span(system.span())
    , m_assignments(assignments)
    , m_reading(reading)
{
    // The names in the equations are registered, so that they are not mistaken for units.
    Reading names = reading;
    for (const PrintedEquation& equation : system.equations) {
        m_equations += glyphs[equation.rest] + " " + glyphs[equation.right] + "\n";
        for (const PrintedToken& token : tokensOf(glyphs, equation.right, names)) {
            names.seenAlone << token.text;
        }
    }
    for (const Assignment& each : assignments) {
        if (reading.variables.contains(each.name) ||
            !(isFunction(each) || isDefinition(each, names))) {
            continue;
        }
        const Assignment formula = withArgumentsOfItsUse(each);
        (isFunction(formula) ? reading.functions : reading.definitions) << each.name;
        m_formulas[each.name].push_back(formula);
        if (reading.constants.contains(each.name) &&
            std::ranges::count(assignments, each.name, &Assignment::name) == 1) {
            reading.constants.remove(each.name);
        }
    }
}

qsizetype Formulas::distanceOf(const Assignment& assignment) const
{
    // Text before the equations counts double, since definitions usually follow a "where".
    return m_span.distanceTo(assignment.at) * (assignment.at < m_span.from ? 2 : 1);
}

/// Whether an assignment defines a name. Far from the equations, b = … is more likely a step of a
/// proof or a curve in a figure.
bool Formulas::isDefinition(const Assignment& assignment, const Reading& names) const
{
    static const QRegularExpression imaginary = patternOf("^(?:±|[^ ]*[-+])? *i *ω");
    static const QRegularExpression ofNumbers(R"(^[\d.]+ *[^\p{L}/ ]|^[\d.]+ .*\d)");
    const QString right = m_glyphs[assignment.right];
    if (assignment.isInverse || right == u'…' || right.contains(imaginary) ||
        (assignment.isInTable && right.contains(ofNumbers))) {
        return false;
    }
    return assignment.arguments == QStringList{"t"} ||
           (assignment.arguments.empty() &&
            (distanceOf(assignment) < beside || isAmongValues(assignment, names)) &&
            !isNumeric(m_glyphs, assignment, names));
}

/// Whether a formula such as c = 1/D stands in a list of values, wherever that is in the text.
bool Formulas::isAmongValues(const Assignment& assignment, const Reading& names) const
{
    constexpr qsizetype comma = 12;
    const auto isValue = [&](const Assignment& other) {
        return names.seenAlone.contains(other.name) && names.constants.contains(other.name) &&
               (other.isInTable ? assignment.isInTable
                                : std::max(other.at - assignment.right.to,
                                           assignment.at - other.right.to) < comma);
    };
    return names.seenAlone.contains(assignment.name) &&
           !names.constants.contains(assignment.name) &&
           ((&assignment != &m_assignments.front() && isValue((&assignment)[-1])) ||
            (&assignment != &m_assignments.back() && isValue((&assignment)[1])));
}

/// P = 2u/(1 + u) is a function, if the equations have P(u(t − τ)).
Assignment Formulas::withArgumentsOfItsUse(Assignment assignment) const
{
    static const QRegularExpression call = patternOf(
        R"((?<name><N>) *\( *(?<list>(?<one><N> *(?:\( *t[^()]*\))? *)(?:, *(?&one))*)\))");
    static const QRegularExpression time(R"(\([^()]*\)| )");
    if (assignment.arguments.empty() && !builtInOf(m_glyphs, assignment).empty()) {
        assignment.arguments = {"u"};
    }
    for (const Match& match :
         call.globalMatch(assignment.arguments.empty() ? m_equations : QString())) {
        const QStringList arguments = match.captured("list").remove(time).split(',');
        const QString name = match.captured("name");
        if ((identifierOf(name) == assignment.name ||
             identifierOf(name.right(1)) == assignment.name) &&
            std::ranges::all_of(arguments, [&](const QString& each) {
                return m_reading.variables.contains(identifierOf(each)) &&
                       m_glyphs[assignment.right].contains(each);
            })) {
            assignment.arguments = arguments;
        }
    }
    return assignment;
}

QStringList Formulas::impliedArguments(const QString& name) const
{
    for (const Assignment& each : m_formulas.value(name)) {
        const QStringList arguments = argumentsOf(each);
        if (!m_reading.constants.contains(name) && !m_reading.definitions.contains(name) &&
            distanceOf(each) < beside &&
            m_reading.variables.contains(QSet(arguments.begin(), arguments.end()))) {
            return arguments;
        }
    }
    return {};
}

Expression Formulas::bodyOf(const Assignment& assignment, Reading& reading) const
{
    if (const std::string name = builtInOf(m_glyphs, assignment);
        !name.empty() && isFunction(assignment)) {
        return {Expression::Kind::Call,
                name,
                {},
                0,
                {{Expression::Kind::Name, argumentsOf(assignment)[0].toStdString()}}};
    }
    const QSet<QString> variables = reading.variables;
    // While a formula is parsed, its arguments count as variables.
    for (const QString& argument : argumentsOf(assignment)) {
        reading.variables << argument;
    }
    // A first pass finds the exponents that a copy has lowered, as they explain earlier text too.
    if (m_glyphs.isCopied && !m_glyphs[assignment.right.from].isDigit()) {
        Reading trial = reading;
        parsePrinted(m_glyphs, assignment.right, trial);
        reading.exponents = trial.exponents;
    }
    // A formula that starts with a digit may be a value with a unit, or a range.
    const bool mayBeValue =
        assignment.arguments.empty() && m_glyphs[assignment.right.from].isDigit();
    const std::optional<ParsedValue> value =
        mayBeValue ? parseValue(m_glyphs, assignment.right, reading) : std::nullopt;
    if (mayBeValue && !value) {
        throw InputError("it is no value", {m_glyphs.lines[assignment.at]});
    }
    Expression body = value ? value->value : parsePrinted(m_glyphs, assignment.right, reading);
    reading.variables = variables;
    return body;
}

/// Keeps the formulas that can be read and differ from each other, and returns them as lines.
QStringList Formulas::keepReadable(std::vector<Assignment>& found, const QStringList& open)
{
    QStringList lines;
    QHash<QString, bool> forms; // those seen, with their arguments' names masked
    std::optional<std::pair<Assignment, InputError>> problem;
    std::erase_if(found, [&](const Assignment& each) {
        try {
            Reading trial = m_reading;
            const QString line = lineOf(each, bodyOf(each, trial));
            QString form = line;
            for (const QString& argument : argumentsOf(each)) {
                form.replace(QRegularExpression("\\b" + argument + "\\b"), "#");
            }
            // Of p = exp(−g) and g = −ln p, only one can be a definition.
            if (const QStringList circular = open + QStringList{each.name};
                form.section('=', 1).contains(
                    QRegularExpression("\\b(?:" + circular.join('|') + ")\\b"))) {
                return true;
            }
            m_reading.accounted << each.right.from;
            const bool isRepeated = std::exchange(forms[form], true);
            lines << (isRepeated ? QStringList() : QStringList{line});
            return isRepeated;
        } catch (const InputError& error) {
            problem = problem ? problem : std::pair(each, error);
            return true;
        }
    });
    if (found.empty() && problem && !m_glyphs[problem->first.right.from].isDigit()) {
        m_reading.accounted << problem->first.right.from;
        m_reading.note("the formula for " + problem->first.name +
                           " is left out: " + toQt(problem->second.cause()),
                       problem->second.position().line);
    }
    return lines;
}

/// Whether a name is more likely a parameter than this formula. None if the formula is certain.
std::optional<bool> Formulas::isParameterLikelier(const Assignment& formula, bool isOfState) const
{
    static const QRegularExpression ofRest(
        "[Ss]teady|[Ee]quilibri|[Ss]olv(?:e|ing)|[Ii]socline|[Nn]ullcline");
    const bool isEarlier = formula.at < m_span.from;
    // A formula for an equilibrium, or one that sets up a program, holds only for one state.
    if (isOfState && formula.arguments.empty() &&
        ((m_glyphs.isLatex && !m_glyphs.isMath[formula.at] && m_glyphs.isMath[m_span.from] &&
          m_glyphs[formula.right].contains('*')) ||
         (!isEarlier && !m_glyphs[formula.right].contains("(t") &&
          m_glyphs[formula.right].contains(
              QRegularExpression(QStringLiteral("[-/%1]").arg(glyph::fraction))) &&
          m_glyphs[{std::min(m_span.to, formula.at), formula.at}].contains(ofRest)))) {
        return true;
    }
    // If the name has a number too, a formula without variables is more likely a step of a proof.
    if (m_reading.constants.contains(formula.name)) {
        return !isOfState;
    }
    // What follows from the equations may be a threshold of one of their parameters.
    if (const Role role = roleOf(m_glyphs, formula);
        !isOfState && !isEarlier && formula.arguments.empty() && !formula.isInTable &&
        m_span.distanceTo(formula.at) > 0 &&
        (role == Role::Result || !m_glyphs.areInOneSection(m_span.to, formula.at) ||
         (role == Role::Unclear && isProse(m_glyphs[{m_span.to, formula.at}].section('=', -1))))) {
        return role == Role::Result;
    }
    const bool isElsewhere =
        !m_glyphs.areInOneSection(formula.at, m_span.from) || distanceOf(formula) > beside;
    const QRegularExpression withTime(QRegularExpression::escape(symbolFor(formula.name).left(1)) +
                                      R"((?:_\{?\w+\}?)? *\( *t)");
    const bool mayBeOther = isEarlier || !formula.arguments.empty();
    return isElsewhere && mayBeOther && !isOfState && !m_equations.contains(withTime) &&
                   m_equations.contains(symbolFor(formula.name).left(1))
               ? std::optional(isEarlier)
               : std::nullopt;
}

std::optional<Formulas::Chosen> Formulas::choose(const QString& name, std::size_t operands,
                                                 const QStringList& open)
{
    std::vector<Assignment> found = m_formulas.value(name);
    std::erase_if(found, [&](const Assignment& each) {
        return isFunction(each) ? std::cmp_not_equal(each.arguments.size(), operands)
                                : operands > 1;
    });
    std::ranges::stable_sort(found, {}, [&](const Assignment& each) { return distanceOf(each); });
    constexpr std::size_t mostTried = 6;
    found.resize(std::min(found.size(), mostTried));
    if (!found.empty() && distanceOf(found[0]) < beside && !m_reading.constants.contains(name)) {
        const QString right = m_glyphs[found[0].right];
        const QString left =
            m_glyphs[{found[0].at, found[0].right.from}].section('=', 0, 0).remove('&');
        if (const auto kind =
                std::ranges::any_of(found,
                                    [&](const Assignment& each) {
                                        return m_glyphs[each.right].contains(glyph::matrix);
                                    })
                    ? OtherKind::Matrices
                    : otherKindOf(left, right)) {
            throw refusalOf(*kind, m_glyphs.lines[found[0].at]);
        }
    }
    QStringList choices = keepReadable(found, open);
    if (found.empty()) {
        return std::nullopt;
    }
    Reading trial = m_reading;
    const bool isOfState = degreeOf(bodyOf(found[0], trial), m_reading) > 0;
    const std::optional<bool> isParameter =
        operands == 0 ? isParameterLikelier(found[0], isOfState) : std::nullopt;
    if (isParameter) {
        choices << (m_reading.constants.contains(name) ? "the number that the text gives"
                                                       : "a parameter");
    }
    const int choice =
        choices.size() == 1
            ? 0
            : m_reading.ask("let-" + name, "What is " + name + "?", choices,
                            isParameter.value_or(false) ? static_cast<int>(found.size()) : 0,
                            m_glyphs.lines[found[0].at]);
    if (choice == std::ssize(found)) {
        return std::nullopt;
    }
    return Chosen{argumentsOf(found[choice]), bodyOf(found[choice], m_reading),
                  found[choice].description};
}

std::optional<Formulas::Chosen> Formulas::remainder(const QString& name,
                                                    const std::vector<OtherStatement>& others)
{
    static const QRegularExpression now(R"(\( *t *\))");
    static const QRegularExpression total = patternOf(R"(^(?:[1-9][\d.]*|<N>)$)");
    for (const OtherStatement& other : others) {
        QStringList parts = m_glyphs[other.left].remove(now).split('+');
        std::ranges::transform(parts, parts.begin(), identifierOf);
        if (m_span.distanceTo(other.left.from) > beside || parts.removeAll(name) != 1 ||
            parts.empty() || !m_reading.variables.contains(QSet(parts.begin(), parts.end())) ||
            m_reading.constants.contains(name) || !m_glyphs[other.right].contains(total)) {
            continue;
        }
        Expression body = parsePrinted(m_glyphs, other.right, m_reading);
        for (const QString& part : parts) {
            body = binaryOf("-", std::move(body), {Expression::Kind::Name, part.toStdString()});
        }
        m_reading.accounted << other.right.from;
        return Chosen{{}, body, {}};
    }
    return std::nullopt;
}

/// Replaces each name that is not in `names` by its formula nearest to `at`. Returns false if one
/// has no formula.
bool Formulas::expand(Expression& expression, const QSet<QString>& names, qsizetype at,
                      Reading& reading, int depth) const
{
    constexpr int deepest = 3;
    const QString name = toQt(expression.text);
    if (expression.kind != Expression::Kind::Name) {
        return !isOwnName(expression) &&
               std::ranges::all_of(expression.operands, [&](Expression& operand) {
                   return expand(operand, names, at, reading, depth);
               });
    }
    if (names.contains(name) || depth == deepest) {
        return names.contains(name);
    }
    const auto nearest = std::ranges::min_element(m_assignments, {}, [&](const Assignment& each) {
        return each.name == name && each.arguments.empty() ? std::abs(each.at - at) : beside;
    });
    const std::optional<ParsedValue> value =
        nearest->name == name && std::abs(nearest->at - at) < beside &&
                !reading.constants.contains(name) && !reading.variables.contains(name)
            ? parseValue(m_glyphs, nearest->right, reading)
            : std::nullopt;
    if (!value) {
        return false;
    }
    expression = value->value;
    reading.accounted << nearest->right.from;
    return expand(expression, names, at, reading, depth + 1);
}

std::optional<Expression> Formulas::threshold(const QSet<QString>& names)
{
    for (const Assignment& each : m_assignments) {
        if (each.name != "R0" || !each.arguments.empty() || isNumeric(m_glyphs, each, m_reading)) {
            continue;
        }
        Reading trial = m_reading;
        trial.seenAlone += names;
        std::optional<ParsedValue> value = parseValue(m_glyphs, each.right, trial);
        // No result depends on R₀, so it is dropped if it raises a question, except on a lost bar.
        const auto isOfBar = [](const Question& question) {
            return question.id.startsWith("fraction");
        };
        if (value && expand(value->value, names, each.at, trial, 0) &&
            std::all_of(trial.questions.begin() + std::ssize(m_reading.questions),
                        trial.questions.end(), isOfBar)) {
            m_reading.questions = trial.questions;
            m_reading.accounted = trial.accounted << each.right.from;
            return value->value;
        }
    }
    return std::nullopt;
}

} // namespace lucilia
