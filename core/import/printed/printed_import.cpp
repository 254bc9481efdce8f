#include "core/import/printed/printed_import.h"

#include "core/import/printed/accounts.h"
#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/markup.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/copies.h"
#include "core/import/printed/system/system_choice.h"
#include "core/language/compiler.h"
#include "core/language/syntax/parser.h"

namespace lucilia {
namespace {

/// Blanks the lines that are already in the model language, other than equations, and returns them
/// to be kept unchanged. The names that they define are added to `declared`.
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
                    declared << identifierOf(toQt(each.name.text)) << toQt(each.name.text);
                }
            }
            if (file.equations.empty()) {
                own << std::exchange(line, {});
            }
        } catch (const InputError&) {
            // The line is prose, or has a product without its sign.
            continue;
        }
    }
    source = lines.join('\n');
    return own;
}

/// Removes the comments. It returns them for a typed model, but not for a text with prose.
QStringList takeComments(QString& source)
{
    static const QRegularExpression comment(R"(^(?:[^"#]|"[^"]*")*+\K#(?!\d).*)");
    static const QRegularExpression heading("^#+ ");
    static const QRegularExpression description(R"("[^"]*")");
    QStringList lines = source.split('\n');
    QStringList comments;
    bool hasProse = false;
    for (QString& line : lines) {
        if (const Match match = comment.match(line); match.hasMatch()) {
            comments << match.captured();
            // A heading of Markdown still starts a section.
            line = match.capturedStart() == 0 && line.contains(heading)
                       ? "# ."
                       : line.left(match.capturedStart());
        }
        hasProse = hasProse || (isProse(QString(line).remove(description)) && !line.contains('*'));
    }
    source = lines.join('\n');
    return hasProse ? QStringList() : comments;
}

/// Repairs the damage of copying from a PDF, and returns the text's statements.
Statements mendedStatements(Glyphs& glyphs, const Answers& answers, std::vector<Question>& guesses)
{
    glyphs = mendedCopy(std::move(glyphs), answers, guesses);
    const Statements statements = statementsIn(glyphs);
    QSet<QString> variables;
    for (const PrintedSystem& system : statements.systems) {
        variables += system.variables();
    }
    return lowerSubscripts(glyphs, variables, answers, guesses) ? statementsIn(glyphs) : statements;
}

/// Adds to an attempt the repairs' guesses that concern the lines from which its model was taken.
void addGuesses(const std::vector<Question>& guesses, const Glyphs& glyphs, Attempt& attempt)
{
    QSet<int> lines;
    for (const qsizetype at : attempt.reading.accounted) {
        lines << glyphs.lines[at];
    }
    const Span span = attempt.system.span();
    for (const Question& guess : guesses) {
        if (guess.isAnswered || lines.contains(guess.line) ||
            (guess.line >= glyphs.lines[span.from] && guess.line <= glyphs.lines[span.to])) {
            attempt.reading.adopt(guess);
        }
    }
}

Notes notesOn(const Reading& reading)
{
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
                   ("these are read as products: " + products.mid(0, mostOfAKind).join(", ") +
                    (products.size() > mostOfAKind ? " and more" : ""))
                       .toStdString()});
    }
    return notes;
}

} // namespace

std::optional<PrintedImport> importPrinted(const QString& source, const Answers& answers)
{
    constexpr qsizetype longestSource = 1'000'000;
    QString rest = cellsOf(source);
    if (rest.size() > longestSource) {
        throw InputError("the text has more than a million characters", {},
                         "Paste only the part that has the model.");
    }
    rest = withoutMarkup(rest.replace("\r\n", "\n").replace('\r', '\n'));
    QSet<QString> declared;
    const bool isLatex = looksLikeLatex(rest);
    const QStringList own = isLatex ? QStringList() : takeOwnLines(rest, declared);
    const QStringList comments = isLatex ? QStringList() : takeComments(rest);
    static const QRegularExpression spaceAtEnd(R"((?m)(?<!\h)\h++$)");
    Glyphs glyphs = glyphsOf(isLatex ? rest : rest.remove(spaceAtEnd));
    std::vector<Question> guesses;
    const Statements statements = mendedStatements(glyphs, answers, guesses);
    if (statements.systems.empty()) {
        const std::optional<InputError> cause = causeOfNoSystem(glyphs, statements);
        // An answer may be why no system was found, so it must stay open to change.
        std::erase_if(guesses, [](const Question& guess) { return !guess.isAnswered; });
        guesses.resize(std::min<std::size_t>(guesses.size(), 1));
        if (!cause && guesses.empty()) {
            return std::nullopt;
        }
        return PrintedImport{.questions = guesses,
                             .problem = cause.value_or(InputError(noEquationFound)),
                             .line = cause ? cause->position().line : 1};
    }
    Attempt chosen = chosenSystem(glyphs, statements, declared, answers);
    addGuesses(guesses, glyphs, chosen);
    if (glyphs.time != 't') {
        chosen.reading.assume(glyphs.time + QStringLiteral(" is the time, and is written t"));
    }
    if (!chosen.problem) {
        noteWhatIsLeftOut(glyphs, statements, chosen.system, chosen.written, chosen.reading);
    }
    const int line = glyphs.lines[chosen.system.span().from];
    PrintedImport result{
        {}, chosen.reading.questions, notesOn(chosen.reading), chosen.problem, line};
    if (result.problem) {
        return result;
    }
    for (const Note& note : result.notes) {
        result.text += "# Note from the import: " + toQt(note.sentence()).simplified() + '\n';
    }
    result.text +=
        (comments + chosen.written.lines + own).join('\n').replace("\n\n\n", "\n\n").trimmed() +
        '\n';
    try {
        compileModel(result.text.toStdString());
    } catch (const InputError& error) {
        const QStringList& undefined = chosen.written.undefined;
        result.problem =
            undefined.empty()
                ? InputError(error.problem(), {line})
                : InputError(lackOfFormula(undefined.join(", ")), {line},
                             "Add its equation, or its formula, as in f(x) = x/(1 + x).");
    }
    return result;
}

} // namespace lucilia
