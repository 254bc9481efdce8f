#include "core/import/xppaut/statements.h"

#include <algorithm>
#include <charconv>
#include <map>

namespace lucilia::ode {
namespace {

using Kind = Statement::Kind;

/// Splits `a=1, b = 2 c` into names and values. Commas, semicolons and spaces all separate.
std::vector<std::pair<std::string, std::string>> assignmentsIn(const std::string& text)
{
    std::vector<std::string> items(1);
    int depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
        const bool isSpace = c == ' ' || c == '\t';
        const auto next = text.find_first_not_of(" \t", i);
        const auto isOperator = [](char sign) { return isOneOf(sign, "=+-*/^"); };
        const bool joins = isSpace && !items.back().empty() &&
                           (isOperator(items.back().back()) ||
                            (next != std::string::npos && isOperator(text[next])));
        if (depth == 0 && (c == ',' || c == ';' || (isSpace && !joins))) {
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
    const std::vector<Token> tokens = tokensOf(text);
    return tokens.size() == 1 && tokens[0].kind == Token::Kind::Name && tokens[0].text == text;
}

/// The position of the first `=` that is not part of a comparison.
std::size_t assignmentIn(const std::string& text)
{
    for (auto at = text.find('='); at != std::string::npos; at = text.find('=', at + 1)) {
        if ((at == 0 || !isOneOf(text[at - 1], "<>!=")) && text[at + 1] != '=') {
            return at;
        }
    }
    return std::string::npos;
}

/// Whether a line with no `=` looks like part of a formula. Prose has words with no sign between.
bool isPieceOfFormula(const std::string& text)
{
    if (isOneOf(text[0], "+-*/^()&|<>")) {
        // A line of nothing but signs is a decorative rule.
        return text[0] == ')' || text.find_first_not_of("+-*/^<> \t") != std::string::npos;
    }
    const auto isOperand = [](const Token& token) { return token.kind != Token::Kind::Sign; };
    const auto isPair = [&](const Token& a, const Token& b) {
        return isOperand(a) && isOperand(b);
    };
    const std::vector<Token> tokens = tokensOf(text);
    return std::ranges::adjacent_find(tokens, isPair) == tokens.end() &&
           std::ranges::any_of(tokens, [](const Token& token) {
               return token.kind != Token::Kind::Name && token.text != ":" && token.text != ",";
           });
}

/// Makes a valid name for an `aux`. XPPAUT accepts any text there, such as P.E. or Glucose(mM).
std::string outputName(std::string name)
{
    std::erase_if(name, [](char c) { return isOneOf(c, ".)"); });
    std::ranges::replace_if(name, [](char c) { return isOneOf(c, "(+-*/^'%"); }, '_');
    return name;
}

class Reader {
public:
    explicit Reader(const AddNote& note) : m_note(note) {}

    File run(std::string_view text)
    {
        for (const Line& line : linesOf(text, m_note)) {
            read(line);
        }
        for (const int line : m_volterraLines) {
            if (m_hasVolterraMethod) {
                refuse({{}, line}, "Volterra equations are");
            }
            m_note(line, "with no integral and no '@ meth=volterra', XPPAUT takes this formula "
                         "for the variable's derivative, and so it is here");
        }
        return std::move(m_file);
    }

private:
    [[noreturn]] static void refuse(const Line& line, const std::string& what)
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
        m_file.statements.push_back(std::move(statement));
    }

    void read(const Line& line)
    {
        const std::string& text = line.text;
        const std::string lower = lowerCase(text);
        const std::string word = lower.substr(0, lower.find_first_of(" \t"));
        const auto next = text.find_first_not_of(" \t", word.size());
        const auto equals = assignmentIn(text);
        if (line.isComment) {
            m_file.statements.push_back({Kind::Comment, line.number, {}, text});
        } else if (text.starts_with('@')) {
            readOptions(line);
        } else if (lower.find("int{") != std::string::npos ||
                   lower.find("int[") != std::string::npos) {
            refuse(line, "Volterra integrals are");
        } else if (equals == std::string::npos && word != "bndry" && word != "bdry" &&
                   isPieceOfFormula(text)) {
            m_note(line.number, droppedTermText(text));
        } else if (isName(word) && next != std::string::npos && !isOneOf(text[next], "='(/")) {
            readKeyword(line, word, text.substr(next));
        } else if (equals != std::string::npos) {
            readDefinition(line, text.substr(0, equals), trimmed(text.substr(equals + 1)));
        } else {
            skip(line);
        }
    }

    void skip(const Line& line)
    {
        m_file.statements.push_back({Kind::Unread, line.number, {}, line.text});
    }

    std::vector<std::pair<std::string, std::string>> listIn(const Line& line, std::string text)
    {
        text = trimmed(text.substr(0, text.find('%')));
        for (auto at = text.find(';'); at < text.size() - 1; at = text.find(';', at + 1)) {
            if (!isOneOf(text[at + 1], " \t,;")) {
                m_note(line.number,
                       "XPPAUT misses what follows a ';' with no space; here it counts");
            }
        }
        return assignmentsIn(text);
    }

    void readOptions(const Line& line)
    {
        const std::map<std::string, Option*> options = {{"total", &m_file.total},
                                                        {"dt", &m_file.step},
                                                        {"t0", &m_file.startTime},
                                                        {"delay", &m_file.longestDelay}};
        for (const auto& [key, value] : listIn(line, lowerCase(line.text.substr(1)))) {
            if (const auto option = options.find(key); option != options.end()) {
                *option->second = {leadingNumber(value), line.number};
            } else if (key.starts_with("meth") && value.starts_with('d')) {
                refuse(line, "'meth=discrete' makes this a map, and maps are");
            } else if (key.starts_with("meth")) {
                m_hasVolterraMethod = value.starts_with('v');
                // The first letters of XPPAUT's methods.
                if (!isOneOf(value[0], "emragvbqsc582y")) {
                    m_note(line.number,
                           "XPPAUT knows no method " + inQuotes(value) +
                               ", and iterates a map instead; here the equations are solved");
                }
            }
        }
    }

    void readList(const Line& line, Kind kind, const std::string& text)
    {
        for (auto [name, value] : listIn(line, text)) {
            // A number may be followed by a unit or by Fortran's exponent, which XPPAUT ignores.
            if (const std::vector<Token> tokens =
                    tokensOf(value.substr(value.starts_with('-') ? 1 : 0));
                tokens.size() > 1 && tokens[0].kind == Token::Kind::Number &&
                tokens[1].kind == Token::Kind::Name) {
                const std::string number = (value.starts_with('-') ? "-" : "") + tokens[0].text;
                m_note(line.number,
                       name + "=" + value + " was read as " + number + ", as XPPAUT reads it");
                value = number;
            }
            add({kind, line.number, name, value});
        }
    }

    /// XPPAUT looks only at a keyword's first letter or two. So that prose stays prose, a word that
    /// is no abbreviation counts only if an assignment follows.
    void readKeyword(const Line& line, const std::string& word, const std::string& rest)
    {
        const auto is = [&](std::string_view keyword, std::size_t letters = 1) {
            return keyword.starts_with(word) && word.size() >= letters;
        };
        struct Refused {
            const char* keyword;
            std::size_t letters;
            const char* what;
        };
        for (const auto& [keyword, letters, what] : {Refused{"table", 2, "'table' is"},
                                                     {"tabular", 2, "'table' is"},
                                                     {"special", 3, "'special' is"},
                                                     {"wiener", 1, "noise, as from 'wiener', is"},
                                                     {"markov", 2, "noise, as from 'markov', is"},
                                                     {"export", 2, "'export' to a C library is"},
                                                     {"solve", 3, "algebraic equations are"}}) {
            if (is(keyword, letters)) {
                refuse(line, what);
            }
        }
        const auto equals = rest.find('=');
        const bool hasEquals = equals != std::string::npos;
        const std::string name = trimmed(rest.substr(0, equals));
        const bool assigns = hasEquals && isName(name);
        const bool isBareList =
            !hasEquals && word.size() == 1 && rest.find(' ') == std::string::npos;
        const bool isListWord = is("parameters") || is("params") || is("pars") || is("numbers") ||
                                is("initial") || is("inits");
        if (is("global", 2) || (word[0] == 'g' && rest.find('{') != std::string::npos)) {
            const auto gap = std::min(rest.find_first_of(" \t"), rest.size());
            m_file.statements.push_back(
                {Kind::Event, line.number, rest.substr(0, gap), rest.substr(gap)});
        } else if ((isListWord && (hasEquals || word.size() > 1 || isBareList)) ||
                   (isOneOf(word[0], "pni") && assigns)) {
            readList(line,
                     word[0] == 'p'   ? Kind::Parameter
                     : word[0] == 'n' ? Kind::Number
                                      : Kind::Initial,
                     rest);
        } else if (word[0] == 'v' && assigns) {
            add({Kind::Equation, line.number, name, rest.substr(equals + 1)});
            m_volterraLines.push_back(line.number);
        } else if ((is("auxiliary") && hasEquals) || (word.starts_with("au") && assigns)) {
            add({Kind::Output, line.number, outputName(name), rest.substr(equals + 1)});
        } else if (is("set", 3) || is("bndry") || is("bdry") || is("only") || is("options")) {
            m_file.statements.push_back({Kind::Unread, line.number, word, line.text});
        } else {
            skip(line);
        }
    }

    void readDefinition(const Line& line, std::string head, const std::string& value)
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
            if (value.ends_with(';')) {
                m_note(line.number, "the ';' hides this value from XPPAUT; here it counts");
            }
            // XPPAUT takes x[1..5](0)= as initial values only, and not as histories.
            add({line.isFromArray ? Kind::Initial : Kind::History,
                 line.number,
                 head.substr(0, open),
                 value.substr(0, value.find_last_not_of(",; ") + 1),
                 {},
                 line.isFromArray});
        } else if (open != std::string::npos && head.ends_with(')')) {
            std::vector<std::string> arguments;
            for (const auto& [argument, unused] :
                 assignmentsIn(head.substr(open + 1, head.size() - open - 2))) {
                arguments.push_back(argument);
            }
            add({Kind::Function, line.number, head.substr(0, open), value, arguments});
        } else if (head.starts_with('!')) {
            add({Kind::Derived, line.number, head.substr(1), value});
        } else {
            add({Kind::Fixed, line.number, head, value});
        }
    }

    const AddNote& m_note;
    File m_file;
    std::vector<int> m_volterraLines;
    bool m_hasVolterraMethod = false;
};

} // namespace

File statementsOf(std::string_view text, const AddNote& note)
{
    return Reader(note).run(text);
}

std::string droppedTermText(const std::string& text)
{
    return inQuotes(excerpt(text)) + " stands on a line of its own, so this term is dropped. To "
                                     "continue a formula, put a \\ at the end of the line before";
}

double leadingNumber(const std::string& text)
{
    double value = 0;
    std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), text.data() + text.size(),
                    value);
    return value;
}

} // namespace lucilia::ode
