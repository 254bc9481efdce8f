#include "core/model/ode_import.h"

#include "core/model/compiler.h"
#include "core/model/lexer.h"
#include "core/model/names.h"
#include "core/model/ode_expression.h"
#include "core/model/ode_lines.h"
#include "core/model/source_text.h"
#include "core/numerics/number_text.h"

#include <charconv>
#include <utility>

namespace lucilia {
namespace {

using ode::lowerCase;
using ode::trimmed;

struct Statement {
    enum class Kind : std::uint8_t { Comment, Equation, Parameter, Let, Output, History, Initial };

    Kind kind;
    int line;
    std::string name;
    std::string value = {};
    std::vector<std::string> arguments = {};
    bool isFromArray = false; ///< then XPPAUT evaluates a starting value in full
};
using Kind = Statement::Kind;

/// The number at the start of a text, which is all that XPPAUT reads of a value.
double leadingNumber(const std::string& text)
{
    double value = 0;
    std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), text.data() + text.size(),
                    value);
    return value;
}

/// `a=1, b = 2 c` as pairs. Commas and spaces both separate.
std::vector<std::pair<std::string, std::string>> assignmentsIn(const std::string& text)
{
    std::vector<std::string> items(1);
    int depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
        const bool isSpace = c == ' ' || c == '\t';
        const auto next = text.find_first_not_of(" \t", i);
        const auto isOperator = [](char sign) {
            return std::string_view("=+-*/^").find(sign) != std::string::npos;
        };
        const bool joins = isSpace && !items.back().empty() &&
                           (isOperator(items.back().back()) ||
                            (next != std::string::npos && isOperator(text[next])));
        if (depth == 0 && (c == ',' || (isSpace && !joins))) {
            items.emplace_back();
        } else if (!isSpace) {
            items.back() += c;
        }
    }
    std::vector<std::pair<std::string, std::string>> pairs;
    for (const std::string& item : items) {
        if (const auto equals = item.find('='); !item.empty()) {
            pairs.emplace_back(item.substr(0, equals),
                               equals == std::string::npos ? "0" : item.substr(equals + 1));
        }
    }
    return pairs;
}

bool isName(const std::string& text)
{
    try {
        const std::vector<Token> tokens = tokenize(text);
        return tokens.size() == 2 && tokens[0].kind == Token::Kind::Name && tokens[0].text == text;
    } catch (const InputError&) {
        return false;
    }
}

class Importer {
public:
    Imported run(std::string_view text)
    {
        for (const ode::Line& line : ode::linesOf(text)) {
            read(line);
        }
        for (const Statement& statement : m_statements) {
            write(statement);
        }
        writeStarts();
        if (m_names.usesDelay && !m_hasDelayOption) {
            m_notes.emplace_back(
                "there is no '@ delay=', without which XPPAUT ignores the delays; here they act");
        }
        if (m_total > 0) {
            addLine("until " + exactText(m_total), 0);
        }
        check();
        std::string head;
        for (const std::string& note : m_notes) {
            head += "# Note from the import: " + note + ".\n";
        }
        return {head + joined(m_lines, "\n") + "\n", m_notes};
    }

private:
    void note(int line, const std::string& text)
    {
        constexpr std::size_t mostNotes = 30;
        const std::string whole = "line " + std::to_string(line) + ": " + text;
        if (m_notes.size() < mostNotes && std::ranges::find(m_notes, whole) == m_notes.end()) {
            m_notes.push_back(whole);
        }
    }

    [[noreturn]] static void refuse(const ode::Line& line, const std::string& what)
    {
        throw InputError(what + " not supported", {line.number, 0});
    }

    void add(Statement statement)
    {
        if (!isName(statement.name) || !std::ranges::all_of(statement.arguments, isName)) {
            throw InputError(inQuotes(statement.name) +
                                 " is not a name, or has an argument that is none",
                             {statement.line, 0},
                             statement.name.find_first_of("0123456789") == 0
                                 ? "Write decimals with a point, as in 0.5."
                                 : "");
        }
        if (statement.kind <= Kind::Let) {
            if (!m_names.spellings.emplace(lowerCase(statement.name), statement.name).second) {
                throw InputError(inQuotes(statement.name) + " is defined twice",
                                 {statement.line, 0}, "XPPAUT's names ignore case.");
            }
            m_names.sequences[static_cast<int>(statement.kind) - 1].push_back(statement.name);
        }
        m_statements.push_back(std::move(statement));
    }

    void read(const ode::Line& line)
    {
        const std::string& text = line.text;
        const std::string lower = lowerCase(text);
        const auto wordEnd = std::min(text.find_first_of(" \t"), text.size());
        const auto next = text.find_first_not_of(" \t", wordEnd);
        if (line.isComment) {
            m_statements.push_back({Kind::Comment, line.number, {}, text});
        } else if (text.starts_with('@')) {
            readOptions(line);
        } else if (lower.find("int{") != std::string::npos ||
                   lower.find("int[") != std::string::npos) {
            refuse(line, "Volterra integrals are");
        } else if (isName(text.substr(0, wordEnd)) && next != std::string::npos &&
                   std::string_view("='(/").find(text[next]) == std::string::npos) {
            readKeyword(line, lower.substr(0, wordEnd), text.substr(next));
        } else if (const auto equals = text.find('='); equals != std::string::npos) {
            readDefinition(line, text.substr(0, equals), trimmed(text.substr(equals + 1)));
        } else {
            note(line.number, "this is no statement, and was skipped");
        }
    }

    void readOptions(const ode::Line& line)
    {
        for (const auto& [key, value] : assignmentsIn(lowerCase(line.text.substr(1)))) {
            m_hasDelayOption = m_hasDelayOption || key == "delay";
            m_total = key == "total" ? std::abs(leadingNumber(value)) : m_total;
            if (key.starts_with("meth") && value.starts_with('d')) {
                refuse(line, "'meth=discrete' makes this a map, and maps are");
            }
            if (key == "t0" && leadingNumber(value) != 0) {
                m_names.startTime = leadingNumber(value);
                note(line.number, "time is counted from 0 here, so t was replaced by t + " + value);
            }
        }
    }

    void readKeyword(const ode::Line& line, const std::string& word, const std::string& rest)
    {
        const auto is = [&](std::string_view keyword, std::size_t letters = 1) {
            return keyword.starts_with(word) && word.size() >= letters;
        };
        const std::array<std::pair<const char*, const char*>, 9> refused = {
            {{"table", "'table' is"},
             {"global", "'global' is"},
             {"volterra", "Volterra integrals are"},
             {"special", "'special' is"},
             {"wiener", "noise, as from 'wiener', is"},
             {"markov", "noise, as from 'markov', is"},
             {"export", "'export' to a C library is"},
             {"solve", "algebraic equations are"},
             {"tabular", "'table' is"}}};
        for (const auto& [keyword, what] : refused) {
            if (is(keyword, keyword[0] == 's' ? 3 : 1)) {
                refuse(line, what);
            }
        }
        const bool isList = rest.find('=') != std::string::npos || word.size() > 1;
        if (isList && (is("parameters") || is("params") || is("pars") || is("numbers") ||
                       is("initial") || is("inits"))) {
            for (const auto& [name, value] : assignmentsIn(rest)) {
                add({word[0] == 'p'   ? Kind::Parameter
                     : word[0] == 'n' ? Kind::Let
                                      : Kind::Initial,
                     line.number, name, value});
            }
        } else if (const auto equals = rest.find('=');
                   is("auxiliary") && equals != std::string::npos) {
            // No formula uses such a name, so XPPAUT takes any, such as P.E.
            std::string name = trimmed(rest.substr(0, equals));
            std::erase(name, '.');
            add({Kind::Output, line.number, name, rest.substr(equals + 1)});
        } else if (is("set", 3) || is("bndry") || is("bdry") || is("only") || is("options")) {
            note(line.number, inQuotes(word) + " has no effect on a run, and was skipped");
        } else {
            note(line.number, "this is no statement, and was skipped");
        }
    }

    void readDefinition(const ode::Line& line, std::string head, const std::string& value)
    {
        std::erase_if(head, [](char c) { return c == ' ' || c == '\t'; });
        for (const std::string_view prime : {"′", "’"}) {
            head = head.ends_with(prime) ? head.substr(0, head.size() - prime.size()) + "'" : head;
        }
        const std::string lower = lowerCase(head);
        const auto open = head.find('(');
        if (head == "0") {
            refuse(line, "algebraic equations are");
        } else if (lower.ends_with("(t+1)")) {
            refuse(line, "maps are");
        } else if (lower.ends_with("(t)") && value.find('{') != std::string::npos) {
            refuse(line, "Volterra integrals are");
        } else if (head.ends_with('\'')) {
            add({Kind::Equation, line.number, head.substr(0, head.size() - 1), value});
        } else if (lower.starts_with('d') && lower.ends_with("/dt") && head.size() > 4) {
            add({Kind::Equation, line.number, head.substr(1, head.size() - 4), value});
        } else if (head.ends_with("(0)")) {
            // XPPAUT takes x[1..5](0)= for starting values alone.
            add({line.isFromArray ? Kind::Initial : Kind::History,
                 line.number,
                 head.substr(0, open),
                 value.substr(0, value.find_last_not_of(", ") + 1),
                 {},
                 line.isFromArray});
        } else if (open != std::string::npos && head.ends_with(')')) {
            std::vector<std::string> arguments;
            for (const auto& [argument, unused] :
                 assignmentsIn(head.substr(open + 1, head.size() - open - 2))) {
                arguments.push_back(argument);
            }
            add({Kind::Let, line.number, head.substr(0, open), value, arguments});
        } else {
            add({Kind::Let, line.number, head.substr(head.starts_with('!') ? 1 : 0), value});
        }
    }

    void addLine(const std::string& text, int line)
    {
        m_lines.push_back(text);
        m_sourceLines.push_back(line);
    }

    std::string valueOf(const Statement& statement)
    {
        const std::string text = sourceText(ode::translateExpression(
            statement.value, statement.line, statement.arguments, m_names));
        if (std::exchange(m_names.hasSurprise, false)) {
            note(statement.line, "read with XPPAUT's precedence, which is not the usual one, as " +
                                     text.substr(0, 80));
        }
        return text;
    }

    void write(const Statement& statement)
    {
        const auto& [kind, line, name, value, arguments, isFromArray] = statement;
        const std::vector<std::string>& variables = m_names.sequences[0];
        if (kind == Kind::Comment) {
            addLine(trimmed("# " + value), line);
        } else if (kind == Kind::Equation) {
            addLine(name + "' = " + valueOf(statement), line);
        } else if (kind == Kind::Parameter) {
            addLine(name + " = " + valueOf(statement), line);
        } else if (kind == Kind::Let) {
            addLine("let " + name + (arguments.empty() ? "" : "(" + joined(arguments) + ")") +
                        " = " + valueOf(statement),
                    line);
        } else if (kind == Kind::Output &&
                   std::ranges::find(variables, lowerCase(name), lowerCase) == variables.end()) {
            addLine("output " + name + " = " + valueOf(statement), line);
        } else if (kind == Kind::Output && lowerCase(trimmed(value)) != lowerCase(name)) {
            note(line, "the aux " + inQuotes(name) + " has a variable's name, and is called " +
                           name + "_aux here");
            addLine("output " + name + "_aux = " + valueOf(statement), line);
        } else if (kind != Kind::Output &&
                   std::ranges::find(variables, lowerCase(name), lowerCase) == variables.end()) {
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
        for (const std::string& name : m_names.sequences[0]) {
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
        Model model;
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
                std::abs(theirs - value) > 1e-12 * std::abs(value)) {
                note(statement.line, "XPPAUT reads " + statement.name + "=" + statement.value +
                                         " as " + numberText(theirs) + "; here it is " +
                                         numberText(value));
            }
        };
        for (const Statement& statement : m_statements) {
            if (statement.kind == Kind::Parameter) {
                compare(statement, model.parameters[model.parameterIndex(statement.name)].value);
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
        return text.find_first_not_of("-.0123456789") == std::string::npos;
    }

    struct Start {
        const Statement* history = nullptr;
        const Statement* last = nullptr;
    };

    std::vector<Statement> m_statements;
    ode::Names m_names;
    std::map<std::string, Start> m_starts;
    bool m_hasDelayOption = false;
    double m_total = 20; // XPPAUT's default
    std::vector<std::string> m_lines;
    std::vector<int> m_sourceLines;
    std::vector<std::string> m_notes;
};

} // namespace

Imported importOde(std::string_view text)
{
    // Pasted text has no-break spaces, which would otherwise join a keyword to its list.
    std::string plain(text);
    for (const std::string_view space : {"\u00A0", "\u2009", "\u202F", "\uFEFF"}) {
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
