#include "core/language/syntax/parser.h"

#include "core/base/names.h"
#include "core/language/syntax/expression_parser.h"

#include <algorithm>

namespace lucilia {
namespace {

using syntax::Definition;

/// A keyword starts its statement only if no `=` or `'` follows, so keywords can also be names.
class StatementParser : ExpressionParser {
public:
    using ExpressionParser::ExpressionParser;

    syntax::File file()
    {
        while (peek().kind != Token::Kind::EndOfText) {
            if (!atLineEnd()) {
                statement();
                expectLineEnd();
            }
            take();
        }
        return std::move(m_file);
    }

private:
    void statement()
    {
        if (peek().kind != Token::Kind::Name) {
            fail("a name at the start of the line",
                 "To continue a line, end the one before it with the operator.");
        }
        if (at("=", 1) || atStartingValue()) {
            commaList([&] {
                if (atStartingValue()) {
                    m_file.histories.push_back(start("0"));
                } else {
                    parameter();
                }
            });
        } else if (at("'", 1) || at("/", 1) || (at("(", 1) && at(")", 3) && at("/", 4))) {
            equation();
        } else if (accept("let")) {
            let();
        } else if (accept("history")) {
            commaList([&] { m_file.histories.push_back(start("t")); });
        } else if (accept("initial")) {
            commaList([&] { m_file.initials.push_back(start("0")); });
        } else if (accept("nonnegative")) {
            commaList([&] { m_file.nonnegative.push_back(name()); });
        } else if (accept("signed")) {
            commaList([&] { m_file.signedVariables.push_back(name()); });
        } else if (accept("invaders")) {
            commaList([&] { m_file.invaders.push_back(name()); });
        } else if (accept("new")) {
            commaList([&] { m_file.newTerms.push_back(assignment({name()})); });
        } else if (accept("show")) {
            const std::string heading = optionalText();
            accept(":");
            commaList([&] { m_file.shown.push_back({.name = name(), .description = heading}); });
        } else if (accept("output")) {
            commaList([&] { m_file.outputs.push_back(axis()); });
        } else if (accept("title")) {
            m_file.title = text();
        } else if (accept("source")) {
            m_file.source = text();
        } else if (accept("until")) {
            m_file.duration = expression();
        } else if (accept("period")) {
            m_file.period = expression();
        } else if (at("at") || at("every") || at("when")) {
            event();
        } else if (accept("chart")) {
            chart();
        } else if (accept("theorem")) {
            theorem();
        } else {
            rejectStatement();
        }
    }

    bool atStartingValue() const { return at("(", 1) && at("0", 2) && at(")", 3) && at("=", 4); }

    [[noreturn]] void rejectStatement() const
    {
        const std::string& word = peek().text;
        std::string fix = suggestion(word, keywords());
        if (at("(", 1)) {
            fix = "Start a function with 'let', and a history with 'history'.";
        } else if (fix.empty()) {
            fix = "Write " + word + "' = … for an equation, or " + word + " = 1 for a parameter.";
        }
        throw InputError(inQuotes(word) + " does not start a statement", peek().position, fix);
    }

    template <typename Item> void commaList(const Item& item)
    {
        item();
        while (at(",") && peek(1).kind != Token::Kind::Number) {
            take();
            item();
        }
    }

    syntax::Name name()
    {
        if (peek().kind != Token::Kind::Name) {
            fail("a name");
        }
        const Token token = take();
        return {token.text, token.position};
    }

    std::string text()
    {
        if (peek().kind != Token::Kind::Text) {
            fail("a text in double quotes");
        }
        return take().text;
    }

    std::string optionalText() { return peek().kind == Token::Kind::Text ? text() : ""; }

    void optionalArgument(std::string_view argument)
    {
        if (accept("(")) {
            expect(argument);
            expect(")");
        }
    }

    Definition assignment(Definition definition)
    {
        expect("=");
        definition.value = expression();
        return definition;
    }

    std::optional<syntax::Bounds> optionalBounds()
    {
        if (!accept("in")) {
            return std::nullopt;
        }
        const std::string fix = "Write a range as: in [0, 1.5]";
        syntax::Bounds bounds;
        expect("[", fix);
        bounds.min = expression();
        expect(",", fix);
        bounds.max = expression();
        expect("]", fix);
        bounds.log = accept("log");
        return bounds;
    }

    void parameter()
    {
        Definition definition{name()};
        if (at("?", 1)) {
            expect("=");
            definition.blank = take().position;
            definition.value = parseExpression("1");
        } else {
            definition = assignment(std::move(definition));
        }
        definition.bounds = optionalBounds();
        definition.description = optionalText();
        m_file.parameters.push_back(std::move(definition));
    }

    void equation()
    {
        syntax::Name variable = name();
        const bool hasPrime = accept("'");
        if (at("'")) {
            throw InputError("only first derivatives can be defined", peek().position,
                             "Add a variable for the first derivative: x' = v and v' = …");
        }
        optionalArgument("t");
        if (!hasPrime) {
            if (variable.text.size() < 2 || !variable.text.starts_with('d') || !at("dt", 1)) {
                throw InputError("this is not a derivative", variable.position,
                                 "Write N' = … or dN/dt = …");
            }
            expect("/");
            expect("dt");
            variable.text.erase(0, 1);
        }
        Definition definition = assignment({variable});
        definition.description = optionalText();
        m_file.equations.push_back(std::move(definition));
    }

    void let()
    {
        Definition definition{name()};
        if (accept("(")) {
            commaList([&] { definition.arguments.push_back(name()); });
            expect(")");
        }
        definition = assignment(std::move(definition));
        definition.description = optionalText();
        m_file.lets.push_back(std::move(definition));
    }

    Definition start(std::string_view argument)
    {
        Definition definition{name()};
        optionalArgument(argument);
        return assignment(std::move(definition));
    }

    Definition axis()
    {
        Definition definition{name()};
        definition.value = accept("=") ? expression() : parseExpression(definition.name.text);
        if (definition.value.text == definition.name.text) {
            definition.value.position = definition.name.position;
        }
        definition.bounds = optionalBounds();
        return definition;
    }

    void chart()
    {
        const syntax::Name called = name();
        auto chart = std::ranges::find(m_file.charts, called.text,
                                       [](const syntax::Chart& known) { return known.name.text; });
        if (chart == m_file.charts.end()) {
            chart = m_file.charts.insert(chart, {called});
        }
        if (accept("back")) {
            expect(":");
            commaList([&] { chart->back.push_back(assignment({name()})); });
        } else if (accept("labels")) {
            expect(":");
            commaList([&] { chart->labels.push_back({.name = name(), .description = text()}); });
        } else {
            expect(":", "Write a chart as: chart name: x, y");
            commaList([&] { chart->axes.push_back(axis()); });
        }
    }

    void event()
    {
        const Token word = take();
        syntax::Event event{word.position};
        std::string fix = "Write: when x > 3: x = 1";
        if (word.text == "at") {
            fix = "Write: at t = 10: x = x + 1";
            expect("t", fix);
            expect("=", fix);
            event.time = expression();
        } else if (word.text == "every") {
            fix = "Write: every 1: x = x/2, or: every 1 from 0.5: x = x/2";
            event.period = expression();
            event.time = accept("from") ? expression() : event.period;
        } else {
            event.condition = expression();
        }
        expect(":", fix);
        commaList([&] { event.assignments.push_back(assignment({name()})); });
        m_file.events.push_back(std::move(event));
    }

    void theorem()
    {
        const std::string fix = R"(Write: theorem "name" if R0 < 1: "what follows")";
        syntax::Theorem theorem;
        theorem.name = text();
        expect("if", fix);
        theorem.condition = expression();
        expect(":", fix);
        theorem.conclusion = text();
        m_file.theorems.push_back(std::move(theorem));
    }

    syntax::File m_file;
};

} // namespace

const std::vector<std::string>& keywords()
{
    static const std::vector<std::string> all = {
        "let",    "history", "initial", "nonnegative", "show", "title",  "source", "until", "chart",
        "output", "signed",  "theorem", "invaders",    "new",  "period", "at",     "every", "when"};
    return all;
}

syntax::File parseFile(std::string_view text)
{
    return StatementParser(text).file();
}

} // namespace lucilia
