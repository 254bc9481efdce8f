#include "core/import/xppaut/ode_import.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/expression/evaluator.h"
#include "core/import/xppaut/dependencies.h"
#include "core/import/xppaut/events.h"
#include "core/import/xppaut/expression.h"
#include "core/language/compiler.h"

namespace lucilia {
namespace {

using ode::leadingNumber;
using ode::lowerCase;
using ode::Statement;
using ode::trimmed;
using Kind = Statement::Kind;

/// More notes would bury the model's text. The most serious ones are made first.
constexpr int mostNotes = 30;

class Importer {
public:
    Imported run(std::string_view text)
    {
        m_file = ode::statementsOf(text, m_note);
        m_promoted = ode::promoteSetParameters(m_file, m_note);
        ode::resolveDependencies(m_file, m_note);
        collectNames();
        setClock();
        for (const Statement& statement : m_file.statements) {
            write(statement);
        }
        if (m_names.usesDelay && !(m_file.longestDelay.value > 0)) {
            note(0,
                 "there is no '@ delay=', without which XPPAUT ignores the delays; here they act");
        }
        // XPPAUT does not reverse a history.
        m_names.runsBackwards = false;
        writeStarts();
        if (!m_names.modName.empty()) {
            addLine("let " + m_names.modName + std::string(ode::modDefinition), 0);
        }
        if (const double total = std::abs(m_file.total.value); total > 0) {
            addLine("until " + exactText(total), 0);
        }
        check();
        noteSkippedLines();
        std::string head;
        for (const Note& note : m_notes) {
            head += "# Note from the import: " + note.sentence() + "\n";
        }
        return {head + joined(m_lines, "\n") + "\n", m_notes};
    }

private:
    void note(int line, const std::string& text, Note::Kind kind = Note::Kind::Reading)
    {
        if (std::distance(m_notes.begin(), m_notes.end()) >= mostNotes) {
            m_notes.add(
                {Note::Kind::Reading, "there are more notes, which show once these are seen to"});
        } else {
            m_notes.add({kind, text, {line > 0 ? std::set{line} : std::set<int>()}});
        }
    }

    void collectNames()
    {
        for (const Statement& statement : m_file.statements) {
            const auto& [kind, line, name, value, arguments, isFromArray] = statement;
            if (statement.definesName() &&
                !m_names.spellings.emplace(lowerCase(name), name).second) {
                throw InputError(inQuotes(name) + " is defined twice", {line, 0},
                                 "XPPAUT's names ignore case.");
            }
            if (kind == Kind::Equation) {
                m_names.variables.push_back(name);
            } else if (kind == Kind::Fixed) {
                m_names.fixedVariables.push_back(name);
            } else if (statement.isConstant()) {
                m_names.constants.push_back(name);
                if (isPlainNumber(value)) {
                    m_names.values[lowerCase(name)] = leadingNumber(value);
                }
            }
        }
        for (const Statement& statement : m_file.statements) {
            if (isLoneName(statement)) {
                note(statement.line, ode::droppedTermText(statement.value));
            }
        }
    }

    bool isLoneName(const Statement& statement) const
    {
        return statement.kind == Kind::Unread &&
               m_names.spellings.contains(lowerCase(statement.value));
    }

    void setClock()
    {
        m_names.startTime = m_file.startTime.value;
        m_names.runsBackwards = m_file.step.value < 0;
        const std::string start = numberText(m_names.startTime);
        if (m_names.runsBackwards) {
            note(m_file.step.line, "a negative dt runs backwards, so the equations were reversed: "
                                   "time t here is XPPAUT's " +
                                       start + " - t");
        } else if (m_names.startTime != 0) {
            note(m_file.startTime.line,
                 "time is counted from 0 here, so t was replaced by t + " + start);
        }
    }

    void noteSkippedLines()
    {
        for (const Statement& statement : m_file.statements) {
            if (statement.kind != Kind::Unread || isLoneName(statement)) {
                continue;
            }
            if (!statement.name.empty()) {
                note(statement.line,
                     inQuotes(statement.name) + " has no effect on a run, and was skipped",
                     Note::Kind::Assumption);
            } else if (ode::isOneOf(statement.value[0], "dD")) {
                note(statement.line, "XPPAUT takes this line for 'done', by its first letter; here "
                                     "it was skipped, and the rest was read");
            } else {
                note(statement.line, "this is no statement, and was skipped: " +
                                         inQuotes(ode::excerpt(statement.value)));
            }
        }
    }

    void addLine(const std::string& text, int line)
    {
        m_lines.push_back(text);
        m_sourceLines.push_back(line);
    }

    std::string valueOf(const Statement& statement)
    {
        return ode::translateExpression(statement.value, statement.line, statement.arguments,
                                        m_names, m_note);
    }

    void write(const Statement& statement)
    {
        const auto& [kind, line, name, value, arguments, isFromArray] = statement;
        if (kind == Kind::Unread) {
            return;
        }
        if (kind == Kind::Comment) {
            addLine(trimmed("# " + value), line);
        } else if (kind == Kind::Event) {
            addLine(ode::translateEvent(statement, m_promoted, m_names, m_note), line);
        } else if (kind == Kind::Equation) {
            const std::string rate = valueOf(statement);
            addLine(name + "' = " + (m_names.runsBackwards ? "-(" + rate + ")" : rate), line);
        } else if (kind == Kind::Parameter) {
            addLine(name + " = " + valueOf(statement), line);
        } else if (statement.definesName()) {
            addLine("let " + name + (arguments.empty() ? "" : "(" + joined(arguments) + ")") +
                        " = " + valueOf(statement),
                    line);
        } else if (kind == Kind::Output && !m_names.isVariable(name)) {
            addLine("output " + name + " = " + valueOf(statement), line);
        } else if (kind == Kind::Output && lowerCase(trimmed(value)) != lowerCase(name)) {
            note(line,
                 "the aux " + inQuotes(name) + " has a variable's name, and is called " + name +
                     "_aux here",
                 Note::Kind::Assumption);
            addLine("output " + name + "_aux = " + valueOf(statement), line);
        } else if (kind != Kind::Output && !m_names.isVariable(name)) {
            note(line, inQuotes(name) + " is not a variable, so its starting value was skipped");
        } else if (kind != Kind::Output) {
            // Only x(0)= gives a history. Whichever comes last gives the value at t = 0.
            Start& start = m_starts[m_names.spellings[lowerCase(name)]];
            start.history = kind == Kind::History ? &statement : start.history;
            start.last = &statement;
        }
    }

    void writeStarts()
    {
        const std::string equations = joined(m_lines, "\n");
        for (const std::string& name : m_names.variables) {
            const auto [history, last] = m_starts[name];
            const bool isDelayed = equations.find(name + "(t - ") != std::string::npos;
            const Statement* source = isDelayed ? history : last;
            addLine("history " + name + " = " + (source != nullptr ? valueOf(*source) : "0"),
                    source != nullptr ? source->line : 0);
            if (last != source) {
                addLine("initial " + name + " = " + valueOf(*last), last->line);
            }
        }
    }

    /// Compiles the result, and notes each value of which XPPAUT would read only the beginning.
    void check()
    {
        AnnotatedModel model;
        try {
            model = compileModel(joined(m_lines, "\n"));
        } catch (const InputError& error) {
            const int line = error.position().line;
            throw InputError(
                error.problem(),
                {line > 0 && line <= sizeOf(m_sourceLines) ? m_sourceLines[line - 1] : 0, 0});
        }
        const auto compare = [&](const Statement& statement, double value) {
            if (const double theirs = leadingNumber(statement.value);
                std::abs(theirs - value) > formulaRounding * std::abs(value)) {
                note(statement.line, "XPPAUT reads " + statement.name + "=" + statement.value +
                                         " as " + numberText(theirs) + "; here it is " +
                                         numberText(value));
            }
        };
        for (const Statement& statement : m_file.statements) {
            if (statement.kind == Kind::Parameter) {
                compare(statement, model.parameters[model.parameterIndex(statement.name)].value);
            } else if (statement.kind == Kind::Number && !isPlainNumber(statement.value)) {
                note(statement.line, "XPPAUT reads " + statement.name + "=" + statement.value +
                                         " as " + numberText(leadingNumber(statement.value)) +
                                         "; here the formula counts");
            }
        }
        for (const auto& [name, start] : m_starts) {
            if (start.last != nullptr && !start.last->isFromArray &&
                !isPlainNumber(start.last->value)) {
                compare(*start.last, model.evaluate(model.initialValues[model.variableIndex(name)],
                                                    model.defaults()));
            }
        }
    }

    static bool isPlainNumber(const std::string& text)
    {
        const std::vector<Token> tokens =
            ode::tokensOf(text.substr(text.find_first_of("+-") == 0 ? 1 : 0));
        return tokens.size() == 1 && tokens[0].kind == Token::Kind::Number;
    }

    struct Start {
        const Statement* history = nullptr;
        const Statement* last = nullptr;
    };

    const ode::AddNote m_note = [this](int line, const std::string& text) { note(line, text); };
    ode::File m_file;
    ode::Names m_names;
    std::set<std::string> m_promoted;
    std::map<std::string, Start> m_starts;
    std::vector<std::string> m_lines;
    std::vector<int> m_sourceLines;
    Notes m_notes;
};

} // namespace

Imported importOde(std::string_view text)
{
    // Pasted text has no-break spaces, which would otherwise join a keyword to its list.
    std::string plain(text);
    for (const std::string_view space : {"\u00A0", "\u2009", "\u202F"}) {
        for (auto at = plain.find(space); at != std::string::npos; at = plain.find(space, at)) {
            plain.replace(at, space.size(), std::string(space.size(), ' '));
        }
    }
    for (auto at = plain.find("−"); at != std::string::npos; at = plain.find("−", at)) {
        plain.replace(at, 3, "-");
    }
    return Importer().run(plain);
}

} // namespace lucilia
