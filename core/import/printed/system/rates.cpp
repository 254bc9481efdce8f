#include "core/import/printed/system/rates.h"

#include "core/import/printed/expressions/parser.h"
#include "core/import/printed/glyphs/name.h"

namespace lucilia {
namespace {

using syntax::Expression;

/// Refuses a copy whose layout is broken. Lost characters on lines of their own were tall braces or
/// brackets, and it asks which.
void checkStrays(const Glyphs& glyphs, const PrintedSystem& system, Reading& reading)
{
    // A row whose dx is not found must not be dropped from its system.
    static const QRegularExpression loneDivisor(R"(\n *\Kdt *=(?! *[\d.]+(?![\d.]| *[-+\p{L}(])))");
    constexpr qsizetype nextRows = 100;
    const qsizetype from = std::max<qsizetype>(0, system.span().from - nextRows);
    if (const qsizetype at = glyphs[{from, system.span().to + nextRows}].indexOf(loneDivisor);
        at >= 0 && glyphs.isCopied) {
        throw InputError(lostLayout, {glyphs.lines[from + at]}, lostLayoutFix);
    }
    int above = 0;
    int below = 0;
    for (const Span& stray : system.strays) {
        if (!glyphs[stray].remove(glyph::unknown).trimmed().isEmpty()) {
            throw InputError(lostLayout, {glyphs.lines[stray.from]}, lostLayoutFix);
        }
        above += stray.from < system.span().from ? glyphs[stray].count(glyph::unknown) : 0;
        below += stray.from > system.span().to ? 1 : 0;
    }
    const bool isAround = above + below == std::ssize(system.strays) && above == 1 &&
                          (below == 1 || (below == 0 && system.equations.size() > 1));
    if (!system.strays.empty() &&
        reading.ask("lost", "What were the characters that the copy has lost beside the equations?",
                    {"braces around them", "brackets within one"}, isAround ? 0 : 1,
                    glyphs.lines[system.strays[0].from]) == 1) {
        throw InputError("the copy has lost a bracket here", {glyphs.lines[system.strays[0].from]},
                         "Type it in, and delete what is left of it.");
    }
}

void checkCommand(const PrintedEquation& equation, int line, Reading& reading)
{
    static const QRegularExpression ofDerivative(
        R"(^\\(?:[dD]|dash|pr(?:ime)?|.*(?:[dD]t|[dD]ot|[dD]er|[dD]iff?).*|[oft]d|rate)$)");
    if (reading.ask(equation.command.mid(1),
                    "Does the command " + equation.command + " make a derivative?", {"yes", "no"},
                    equation.command.contains(ofDerivative) ? 0 : 1, line) == 1) {
        throw InputError("the command " + equation.command.toStdString() + " is not known", {line},
                         "Paste its \\newcommand too.");
    }
}

/// The derivative of a sum of variables at earlier times, with constant factors.
Expression derivativeOf(Expression terms, const Reading& reading, int line)
{
    const auto variablesIn = [&](const Expression& any) {
        int count = 0;
        forEachName(any, [&](const Expression& use) {
            count += use.text == "t" || reading.variables.contains(toQt(use.text)) ? 1 : 0;
        });
        return count;
    };
    std::vector<Expression>& operands = terms.operands;
    if (reading.variables.contains(toQt(terms.text)) && variablesIn(terms) == 2) {
        terms.isDerivative = true;
    } else if (terms.text == "+" || terms.text == "-") {
        for (Expression& operand : operands) {
            operand = derivativeOf(operand, reading, line);
        }
    } else if (terms.text == "*" && variablesIn(operands[0]) == 0) {
        operands[1] = derivativeOf(operands[1], reading, line);
    } else {
        throw InputError("the derivative of this bracket cannot be read", {line},
                         "Write it out, as x'(t) − c x'(t − τ).");
    }
    return terms;
}

/// Visits the operands of sums, products and quotients, outside all functions and exponents. Each
/// comes with the factor before it, if it has one.
void forEachOperand(const Expression& expression, const Expression* before,
                    const std::function<void(const Expression&, const Expression*)>& visit)
{
    if (expression.kind != Expression::Kind::Binary &&
        expression.kind != Expression::Kind::Negation) {
        visit(expression, before);
        return;
    }
    const Expression& first = expression.operands[0];
    forEachOperand(first, nullptr, visit);
    if (expression.operands.size() == 2 && expression.text != "^") {
        const Expression& last = first.text == "*" || first.text == "/" ? first.operands[1] : first;
        forEachOperand(expression.operands[1], expression.text == "*" ? &last : nullptr, visit);
    }
}

/// A d, a dt or a t in a product is more often a stray part of a derivative or an argument.
void askAboutStrayLetters(const Expression& rate, const Glyphs& glyphs,
                          const PrintedEquation& equation, Reading& reading)
{
    forEachOperand(rate, nullptr, [&](const Expression& operand, const Expression* before) {
        const bool isDifferential = operand.text == "t" && before != nullptr && before->text == "d";
        const bool isLoneD = operand.text == "d" && !glyphs.isLatex && before != nullptr &&
                             !reading.constants.contains("d") && !reading.variables.contains("d") &&
                             reading.variables.contains(toQt(before->text));
        if (operand.kind != Expression::Kind::Name || (operand.text != "t" && !isLoneD)) {
            return;
        }
        const QString letters = isDifferential ? "dt" : toQt(operand.text);
        const QString meant = isDifferential ? "d times the time"
                              : isLoneD      ? "a parameter"
                                             : "the time itself";
        if (reading.askOneOf("stray",
                             "What is the " + letters + " in the equation of " +
                                 symbolFor(equation.variable) + "?",
                             {meant, "a stray part of a derivative or an argument"},
                             isDifferential && !reading.constants.contains("d") ? 1 : 0,
                             operand.position.line) == 1) {
            throw InputError("a stray " + letters.toStdString() + " stands in this equation",
                             operand.position, lostLayoutFix);
        }
    });
}

/// Whether what precedes a derivative is a line's number or a label with a dash, and not part of
/// the equation. A real term has its name elsewhere in the text too.
bool isLabel(const Glyphs& glyphs, Span factor, Reading& reading)
{
    static const QRegularExpression number(R"(^\d+ +$)");
    static const QRegularExpression label(R"(^(?|(\p{Lu}\w*) +-|(Eqn? ?\d+)) +$)");
    if (const QString name = label.match(glyphs[factor]).captured(1);
        !name.isEmpty() && !glyphs.isMath[factor.from]) {
        return reading.askOneOf("label", "What is the " + name + " before the derivative?",
                                {"a label", "a part of the equation"},
                                glyphs.text.count(name) == 1 ? 0 : 1,
                                glyphs.lines[factor.from]) == 0;
    }
    const QString digits = glyphs[factor].trimmed();
    return glyphs.isCopied && glyphs[factor].contains(number) &&
           reading.askOneOf("label", "What is the " + digits + " before the derivative?",
                            {"the number of its line", "a factor"}, digits.size() > 1 ? 0 : 1,
                            glyphs.lines[factor.from]) == 0;
}

/// The last term before a derivative, which is its factor: with its sign, but no trailing ×.
Span lastTermOf(const Glyphs& glyphs, Span before)
{
    Span term = before;
    for (qsizetype at = before.from; at < before.to;
         at = endOfBracket(glyphs.text, at, before.to)) {
        if ((glyphs[at] == '+' || glyphs[at] == '-') && glyphs[at - 1] != '^') {
            term.from = at;
        }
    }
    while (!term.isEmpty() && QStringLiteral(" *×").contains(glyphs[term.to - 1])) {
        --term.to;
    }
    return term;
}

/// Looks for signs that the lines of a PDF copy are not in their reading order.
void checkLayout(const Glyphs& glyphs, const PrintedEquation& equation, Reading& reading)
{
    static const QRegularExpression loneLetter(R"((?m)\n *(?:dt?|[hiZ]|Z .{1,3}) *$)");
    static const QRegularExpression startsBelow(R"(^= *\n\s*[^\n]*[^-+\n ] *\n *[-+])");
    static const QRegularExpression bracket(R"(\((?:[^()]++|(?R))*\))");
    static const QRegularExpression tight(R"([\p{L}\d]+\+[\p{L}\d]+)");
    const QString right = glyphs[equation.right];
    const int line = glyphs.lines[equation.right.from];
    const qsizetype sign = glyphs.text.lastIndexOf('=', equation.right.from);
    if (!glyphs.isCopied) {
        return;
    }
    if (right.contains(loneLetter) || glyphs[{sign, equation.right.to}].contains(startsBelow)) {
        throw InputError(lostLayout, {line}, lostLayoutFix);
    }
    const QString outside = QString(right).replace(bracket, "()");
    if (const Match match = tight.match(outside);
        match.hasMatch() && outside.contains(" -") && !right.contains('\n' + match.captured())) {
        reading.note("“" + match.captured() +
                         "” has no spaces, as in a small fraction whose bar is lost",
                     line);
    }
}

} // namespace

void requireReadable(const Glyphs& glyphs, const PrintedSystem& system, Reading& reading)
{
    const QSet<QString> variables = system.variables();
    for (const PrintedEquation& equation : system.equations) {
        const int line = glyphs.lines[equation.whole.from];
        const QString sides =
            glyphs[equation.factor] + " " + glyphs[equation.rest] + " " + glyphs[equation.right];
        if (const std::optional<OtherKind> kind =
                equation.otherKind ? equation.otherKind : otherKindOfRate(sides, variables)) {
            throw refusalOf(*kind, line);
        }
        if (equation.order > 2) {
            throw InputError("a derivative beyond the second cannot be read", {line},
                             "Add a variable for each lower derivative: x' = v, v' = w and w' = …");
        }
        if (const QString index = equation.variable.section('_', 1);
            index.size() == 1 && QStringLiteral("ijkn").contains(index) &&
            glyphs.text.mid(equation.whole.to, sameParagraph)
                .contains(QRegularExpression(R"((?<![\p{L}_{]))" + index +
                                             R"( *(?:= *\d *,|∈|< *[\dnN]))"))) {
            throw InputError(indexedSystem, {line}, "Write out each equation.");
        }
        if (!equation.command.isEmpty()) {
            checkCommand(equation, line, reading);
        }
    }
    checkStrays(glyphs, system, reading);
}

Expression rateOf(const Glyphs& glyphs, const PrintedEquation& equation, Reading& reading)
{
    static const QRegularExpression dt = patternOf(R"(<G>*[×*]?<G>*d *t$)");
    const int line = glyphs.lines[equation.whole.from];
    checkLayout(glyphs, equation, reading);
    if (glyphs[equation.leftOut].contains(QRegularExpression(R"(^ *[)\]])"))) {
        throw InputError("a bracket is closed that was never opened",
                         {glyphs.lines[equation.leftOut.from]});
    }
    if (!equation.leftOut.isEmpty()) {
        reading.note("“" + readable(glyphs[equation.leftOut]).left(60) +
                         "” is left out after the equation of " + equation.variable,
                     glyphs.lines[equation.leftOut.from]);
    }
    Span right = equation.right;
    if (equation.isDifferential) {
        right.to -= dt.match(glyphs[right]).capturedLength();
        if (right.to == equation.right.to) {
            reading.note("a left side such as dx, which has no dt, is read as dx/dt", line);
        }
    }
    Expression rate = parsePrinted(glyphs, right, reading);
    const auto subtract = [&](const Expression& terms) {
        rate = rate.text == "0" ? negated(terms) : binaryOf("-", std::move(rate), terms);
    };
    if (!equation.rest.isEmpty()) {
        const Expression rest = parsePrinted(glyphs, equation.rest, reading);
        subtract(equation.isRestDerived ? derivativeOf(rest, reading, line) : rest);
    }
    if (!equation.factor.isEmpty() && !isLabel(glyphs, equation.factor, reading)) {
        const Span factor = lastTermOf(glyphs, equation.factor);
        if (factor.from > equation.factor.from) {
            subtract(parsePrinted(glyphs, {equation.factor.from, factor.from}, reading));
        }
        if (glyphs[factor] == "-") {
            rate = negated(rate);
        } else if (glyphs[factor] != "+") {
            rate = binaryOf("/", std::move(rate), parsePrinted(glyphs, factor, reading));
        }
    }
    if (equation.isOfLogarithm) {
        rate = binaryOf("*", {Expression::Kind::Name, equation.variable.toStdString()}, rate);
    }
    askAboutStrayLetters(rate, glyphs, equation, reading);
    return rate;
}

void requireOrdinary(const Glyphs& glyphs, const PrintedSystem& system, const QStringList& blanks,
                     Reading& reading)
{
    const Span span = system.span();
    const QString equations = glyphs[span];
    const QString around =
        glyphs[{std::max<qsizetype>(0, span.from - sameParagraph), span.to + beside}];
    const auto says = [&](const QString& pattern) { return around.contains(patternOf(pattern)); };
    const int line = glyphs.lines[span.from];
    for (const QString& name : blanks) {
        const QString letter = QRegularExpression::escape(symbolFor(name).left(1));
        const QString named = "(?<![\\p{L}])" + letter + "(?![a-z])";
        const auto refuseIf = [&](OtherKind kind, const QString& what) {
            if (reading.ask("kind-" + name, "What is " + symbolFor(name) + "?",
                            {what, "a parameter"}, 0, line) == 0) {
                throw refusalOf(kind, line);
            }
        };
        const QString turning =
            name == "i" ? QStringLiteral("[|%1]|i *[α-ωΩ]").arg(glyph::bar) : "j *[ωΩ]";
        const QString correlated = letter + R"([^=(]{0,6}\(t\)[^=]{0,4})" + letter +
                                   R"([^=(]{0,6}\([^=]{0,30}=[^=]{0,20}δ)";
        const bool isRandom =
            says(correlated) ||
            ((name.startsWith("xi") || name.startsWith("eta")) &&
             says(letter + R"([^ (]{0,4} ?\(t\))") && says("(?i)noise|stochastic|random"));
        const bool isOfVector = name[0].isUpper() && system.equations.size() == 1 &&
                                ((glyphs.boldLetters.contains(name[0]) &&
                                  glyphs.boldLetters.contains(system.equations[0].variable[0])) ||
                                 says(QRegularExpression::escape(system.equations[0].variable) +
                                      R"((?:\(t\))? *∈ *R *\^\{?[n2-9])"));
        if ((name == "i" || name == "j") &&
            (says("(?i)complex|imaginary|√\\{? *-1|∈ *C\\b") ||
             equations.contains(patternOf(turning + R"(|\^\{[- ]*)" + name)))) {
            refuseIf(OtherKind::ComplexVariables, "the imaginary unit");
        } else if (name == "Delta" &&
                   (says("(?i)diffus|laplac|spatial") ||
                    equations.contains(patternOf(
                        "Δ *" + QRegularExpression::escape(system.equations[0].variable))) ||
                    std::ranges::any_of(system.equations, &PrintedEquation::isPartial))) {
            refuseIf(OtherKind::Space, "the Laplacian");
        } else if (
            isRandom ||
            says(
                named +
                R"((?:(?!where)[^.,;=]){0,24}?(?:, *\S+ *)*<G>(?:is|are|denotes?|represents?|being)\b[^.,;=]{0,50}(?:noise|Wiener|Brownian)|)"
                R"((?:noises?|Wiener process|Brownian motion)(?: terms?)?<G>+)" +
                named)) {
            refuseIf(OtherKind::Noise, "noise");
        } else if (
            isOfVector || says(named + R"( *= *\[(?: *\[|[^\]=]*;))") ||
            says(
                named +
                R"((?:[^.;=a-z]| and ){0,24}(?:(?:is|are|be) [^.,;=]{0,30}matri[xc]|∈ *R *\^\{[^{}]*×)|matri(?:x|ces)(?:<G>|[A-Z_{}\d,]|and)+?)" +
                named)) {
            refuseIf(OtherKind::Matrices, "a matrix");
        }
    }
}

} // namespace lucilia
