#include "core/printed/printed_import.h"

#include "core/model/compiler.h"
#include "core/model/names.h"
#include "core/model/parser.h"
#include "core/printed/printed_name.h"
#include "core/printed/system_writer.h"
#include "core/printed/values.h"

namespace lucilia {
namespace {

/// Takes out the lines that only the model language has, such as a range or a comment, and leaves
/// empty ones. They are kept as they are.
QStringList takeOwnLines(QString& source, QSet<QString>& declared)
{
    QStringList lines = source.split('\n');
    QStringList own;
    for (QString& line : lines) {
        const std::string first = line.trimmed().section(' ', 0, 0).toStdString();
        if (std::ranges::count(keywords(), first) == 0 && !line.contains(" in [")) {
            continue;
        }
        try {
            const syntax::File file = parseFile(line.toStdString());
            for (const auto* definitions : {&file.parameters, &file.lets}) {
                for (const syntax::Definition& each : *definitions) {
                    declared << identifierOf(QString::fromStdString(each.name.text))
                             << QString::fromStdString(each.name.text);
                }
            }
            if (file.equations.empty()) {
                own << std::exchange(line, {});
            }
        } catch (const InputError&) {
            // It is prose, or has a product without its sign.
            continue;
        }
    }
    source = lines.join('\n');
    return own;
}

QStringList commentsIn(const QString& source)
{
    QStringList comments;
    for (const QString& line : source.split('\n')) {
        comments << (line.contains('#') && !line.section('#', 0, 0).contains('"')
                         ? QStringList{"#" + line.section('#', 1)}
                         : QStringList());
    }
    return comments;
}

struct Attempt {
    const PrintedSystem* system;
    Reading reading;
    WrittenSystem written = {};
    std::optional<InputError> problem = {};

    /// A paper's model is no linearisation, has a delay, and is given values.
    auto rank() const
    {
        return std::tuple(
            !problem, written.undefined.empty(), written.isNonlinear, written.hasDelay,
            written.valued - (2 * std::min<qsizetype>(written.blanks.size(), written.valued)),
            written.valued > 0 ? -std::ssize(reading.questions) : 0);
    }
};

QString titleOf(const Glyphs& glyphs, const Attempt& attempt)
{
    constexpr qsizetype longest = 70;
    const PrintedSystem& system = *attempt.system;
    QStringList names;
    for (const PrintedEquation& equation : system.equations) {
        names << QString::fromStdString(symbolText(equation.variable.toStdString())) + "′";
    }
    const Span right = system.equations[0].right;
    const QString equations =
        names.size() > 1 ? names.join(", ") : names[0] + " = " + readable(glyphs[right]);
    return (system.label.isEmpty() ? "" : "(" + readable(system.label) + "), ") + "line " +
           QString::number(glyphs.lines[system.equations[0].whole.from]) + ": " +
           (equations.size() > longest ? equations.left(longest) + "…" : equations) +
           (attempt.problem ? " (cannot be read)" : "");
}

/// Each system that differs from those before it.
std::vector<Attempt> attemptsAt(const Glyphs& glyphs, const Statements& statements,
                                const QSet<QString>& declared, Reading reading)
{
    // A list to choose from is no use beyond this, and each takes a pass over the values.
    constexpr std::size_t mostSystems = 40;
    for (const Assignment& each : statements.assignments) {
        if (isNumeric(glyphs, each, {})) {
            reading.constants << each.name;
        }
    }
    reading.seenAlone = declared;
    std::vector<Attempt> attempts;
    for (const PrintedSystem& system : statements.systems) {
        Attempt attempt{&system, reading};
        try {
            attempt.written =
                writeSystem(glyphs, system, statements.assignments, declared, attempt.reading);
        } catch (const InputError& error) {
            attempt.problem = error;
        }
        const auto equationsOf = [](const Attempt& any) {
            return any.written.lines.mid(0, std::ssize(any.system->equations));
        };
        if (attempt.problem ||
            std::ranges::count(attempts, equationsOf(attempt), equationsOf) == 0) {
            attempts.push_back(std::move(attempt));
        }
        if (&system - statements.systems.data() + 1 == mostSystems &&
            statements.systems.size() > mostSystems) {
            for (Attempt& each : attempts) {
                each.reading.note("only the first 40 systems of the text are offered",
                                  glyphs.lines[system.equations[0].whole.from]);
            }
            break;
        }
    }
    return attempts;
}

Notes notesOn(const Reading& reading)
{
    constexpr qsizetype mostProducts = 12;
    Notes notes;
    for (const Question& question : reading.questions) {
        if (!question.isAnswered) {
            notes.add(
                {Note::Kind::Reading,
                 (question.text + " Taken: " + question.choices[question.chosen]).toStdString(),
                 {.lines = {question.line}}});
        }
    }
    notes.add(reading.notes);
    QStringList products = reading.products;
    products.removeDuplicates();
    if (!products.empty()) {
        notes.add({Note::Kind::Assumption,
                   ("these are read as products: " + products.mid(0, mostProducts).join(", ") +
                    (products.size() > mostProducts ? " and more" : ""))
                       .toStdString()});
    }
    return notes;
}

} // namespace

std::optional<PrintedImport> importPrinted(const QString& source, const Answers& answers)
{
    constexpr qsizetype longestSource = 1'000'000;
    if (source.size() > longestSource) {
        throw InputError("the text has more than a million characters", {},
                         "Paste only the part that has the model.");
    }
    QString rest = QString(source).replace("\r\n", "\n").replace('\r', '\n');
    QSet<QString> declared;
    const QStringList own = looksLikeLatex(rest) ? QStringList() : takeOwnLines(rest, declared);
    const QStringList comments = looksLikeLatex(rest) ? QStringList() : commentsIn(rest);
    const Glyphs glyphs = glyphsOf(rest);
    const Statements statements = statementsIn(glyphs);
    const std::vector<Attempt> attempts = attemptsAt(glyphs, statements, declared, {answers});
    if (attempts.empty()) {
        static const QRegularExpression loneDivisor("(?m)^ *dt *$");
        if (const qsizetype at = glyphs.text.indexOf(loneDivisor); at >= 0) {
            return PrintedImport{.problem =
                                     InputError(lostLayout, {glyphs.lines[at]}, lostLayoutFix),
                                 .line = glyphs.lines[at]};
        }
        return std::nullopt;
    }
    Reading reading{answers};
    auto chosen = std::ranges::max_element(attempts, {}, &Attempt::rank);
    if (attempts.size() > 1) {
        QStringList titles;
        std::ranges::for_each(attempts,
                              [&](const Attempt& each) { titles << titleOf(glyphs, each); });
        chosen =
            attempts.begin() + reading.ask("system", "Which of the text's systems is wanted?",
                                           titles, static_cast<int>(chosen - attempts.begin()),
                                           glyphs.lines[chosen->system->equations[0].whole.from]);
    }
    const std::vector<Question> first = reading.questions;
    reading = chosen->reading;
    reading.questions.insert(reading.questions.begin(), first.begin(), first.end());
    const int line = glyphs.lines[chosen->system->equations[0].whole.from];
    PrintedImport result{{}, reading.questions, notesOn(reading), chosen->problem, line};
    if (result.problem) {
        return result;
    }
    for (const Note& note : result.notes) {
        result.text +=
            "# Note from the import: " + QString::fromStdString(note.sentence()).simplified() +
            '\n';
    }
    result.text +=
        (comments + chosen->written.lines + own).join('\n').replace("\n\n\n", "\n\n").trimmed() +
        '\n';
    try {
        compileModel(result.text.toStdString());
    } catch (const InputError& error) {
        const QStringList& undefined = chosen->written.undefined;
        result.problem =
            undefined.empty()
                ? InputError(error.problem(), {line})
                : InputError("the text has neither an equation nor a formula for " +
                                 undefined.join(", ").toStdString(),
                             {line},
                             "Add one, such as " + undefined[0].toStdString() + "(u) = u/(1 + u).");
    }
    return result;
}

} // namespace lucilia
