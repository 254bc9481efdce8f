#include "core/language/compiler.h"

#include "core/base/names.h"
#include "core/language/misreadings.h"
#include "core/language/syntax/expression_parser.h"
#include "core/language/syntax/parser.h"
#include "core/language/syntax/source_text.h"
#include "core/language/translator.h"
#include "core/model/structure/forcing.h"

namespace lucilia {
namespace {

using syntax::Definition;
using syntax::Expression;

class Compiler {
public:
    explicit Compiler(const syntax::File& file) : m_file(file), m_translator(file, m_model) {}

    /// Compiles an expression in the parameters and in some variables of its own.
    Function function(const Expression& expression, const std::vector<std::string>& variables)
    {
        Scope scope{Scope::Kind::Theory};
        std::vector<NodeId> inputs;
        for (const std::string& name : variables) {
            inputs.push_back(scope.locals[canonicalName(name)] = m_model.graph.input(OnOther));
        }
        const NodeId value = m_translator.translate(expression, scope);
        addParameters();
        return {std::move(m_model), inputs, value};
    }

    AnnotatedModel run()
    {
        m_model.title = m_file.title;
        m_model.source = m_file.source;
        addEquations();
        addParameters();
        addStart();
        addPeriod();
        addInvasion();
        addTheory();
        for (const syntax::Chart& chart : m_file.charts) {
            addChart(chart);
        }
        checkUnusedLets();
        return std::move(m_model);
    }

private:
    NodeId ofState(const Expression& expression)
    {
        return m_translator.translate(expression, {Scope::Kind::Equation, m_model.time});
    }

    NodeId ofParameters(const Expression& expression)
    {
        return m_translator.translate(expression, {Scope::Kind::Fixed});
    }

    void addEquations()
    {
        const Formula equals = Formula::upright(" = ");
        const bool hasOwnE = std::ranges::any_of(
            std::array{&m_file.equations, &m_file.parameters}, [](const auto* lines) {
                return std::ranges::any_of(
                    *lines, [](const Definition& line) { return line.name.text == "e"; });
            });
        for (const Definition& equation : m_file.equations) {
            m_model.rates.push_back(ofState(equation.value));
            const Formula rate{Formula::Kind::Dotted, {}, {Formula::symbol(equation.name.text)}};
            m_model.equations.push_back(rate + equals + typeset(equation.value, false, hasOwnE));
        }
        for (const Definition& output : m_file.outputs) {
            if (std::ranges::find(m_model.variables, output.name.text, &Variable::name) !=
                m_model.variables.end()) {
                throw InputError(inQuotes(output.name.text) +
                                     " is a variable, and is put out already",
                                 output.name.position);
            }
            m_model.outputs.push_back(
                {output.name.text, output.description, ofState(output.value)});
        }
        for (const syntax::Event& event : m_file.events) {
            addEvent(event);
            m_model.equations.push_back(typeset(event, hasOwnE));
        }
        for (const Memory& memory : m_translator.memories()) {
            for (int stage = 0; stage < memory.order; ++stage) {
                m_model.rates.push_back(memory.rateOf(m_model, stage));
            }
        }
        for (const Definition& let : m_file.lets) {
            if (!m_translator.isUsedByEquations(let)) {
                continue;
            }
            Expression head{Expression::Kind::Name, let.name.text, {}};
            for (const syntax::Name& argument : let.arguments) {
                head.kind = Expression::Kind::Call;
                head.operands.push_back({Expression::Kind::Name, argument.text, {}});
            }
            m_model.equations.push_back(typeset(head) + equals +
                                        typeset(let.value, false, hasOwnE));
        }
    }

    void addEvent(const syntax::Event& written)
    {
        Event event{written.condition ? Event::Kind::When
                    : written.period  ? Event::Kind::Every
                                      : Event::Kind::At,
                    written.position.line, written.time ? ofParameters(*written.time) : Graph::zero,
                    written.period ? ofParameters(*written.period) : Graph::zero,
                    written.condition ? ofState(*written.condition) : Graph::zero};
        if (written.condition && switchingFunctions(m_model.graph, {&event.condition, 1}).empty()) {
            throw InputError("a run would never see this turn true", written.condition->position,
                             "Compare with < or >, as in: when x > 3: x = 1");
        }
        for (const Definition& line : written.assignments) {
            if (!event.values
                     .try_emplace(m_translator.variableIndex(line.name), ofState(line.value))
                     .second) {
                throw InputError("this event sets " + inQuotes(line.name.text) + " twice",
                                 line.name.position);
            }
        }
        m_model.events.push_back(std::move(event));
    }

    void addPeriod()
    {
        m_model.seasons = seasonsIn(m_model);
        if (m_file.period) {
            m_model.statedPeriod = {ofParameters(*m_file.period), m_file.period->position};
            checkStatedPeriod(m_model, m_model.defaults());
        }
    }

    Range rangeOf(const syntax::Bounds& bounds)
    {
        const Range range{m_translator.number(bounds.min), m_translator.number(bounds.max),
                          bounds.log};
        if (!range.isValid()) {
            throw range.min < range.max
                ? InputError("a logarithmic range must be positive", bounds.min.position,
                             "Raise its lower end, or remove 'log'.")
                : InputError("this range is empty", bounds.min.position,
                             "Put the lower end first.");
        }
        return range;
    }

    void addParameters()
    {
        for (int i = 0; i < sizeOf(m_file.parameters); ++i) {
            const Definition& definition = m_file.parameters[i];
            Parameter& parameter = m_model.parameters[i];
            const double value = parameter.value = m_translator.number(definition.value);
            parameter.blank = definition.blank;
            if (definition.bounds) {
                parameter.range = rangeOf(*definition.bounds);
                parameter.range =
                    parameter.blank ? parameter.range : parameter.range.including(value);
                parameter.hasRange = true;
            } else if (value != 0) {
                parameter.range = {std::min(0.0, 3 * value), std::max(0.0, 3 * value)};
            }
        }
    }

    void addStart()
    {
        m_translator.checkStarts();
        for (int i = 0; i < m_model.dimension(); ++i) {
            m_model.histories.push_back(m_translator.history(i, m_model.time));
            m_model.initialValues.push_back(m_translator.initialValue(i));
        }
        const auto variable = [&](const syntax::Name& name) -> Variable& {
            return m_model.variables[m_translator.variableIndex(name)];
        };
        for (const Definition& history : m_file.histories) {
            variable(history.name).historyText = sourceText(history.value);
        }
        for (const Definition& initial : m_file.initials) {
            variable(initial.name).hasInitial = true;
        }
        for (const syntax::Name& name : m_file.nonnegative) {
            variable(name).isNonnegative = true;
        }
        for (const syntax::Name& name : m_file.signedVariables) {
            if (variable(name).isNonnegative) {
                throw InputError(inQuotes(name.text) + " cannot be both signed and nonnegative",
                                 name.position);
            }
            variable(name).isSigned = true;
        }
        for (const Memory& memory : m_translator.memories()) {
            for (int stage = 0; stage < memory.order && isNeverNegative(m_model, memory.input);
                 ++stage) {
                m_model.variables[memory.first + stage].isNonnegative = true;
            }
        }
        if (m_file.duration) {
            m_model.duration = ofParameters(*m_file.duration);
        }
    }

    void addInvasion()
    {
        for (const syntax::Name& name : m_file.invaders) {
            m_model.invaders.push_back(m_translator.variableIndex(name));
        }
        const std::size_t variables = m_model.variables.size();
        const std::size_t terms = m_model.pastTerms.size();
        for (const Definition& line : m_file.newTerms) {
            NodeId& sum = m_model.newTerms[m_translator.variableIndex(line.name)];
            sum = m_model.graph.add(sum, ofState(line.value));
            if (m_model.variables.size() > variables || m_model.pastTerms.size() > terms) {
                throw InputError("this reads a past that no equation reads", line.name.position,
                                 "Copy the term from the equation.");
            }
        }
    }

    void addTheory()
    {
        for (const Definition& shown : m_file.shown) {
            const syntax::Name& name = shown.name;
            Expression use = parseExpression(name.text);
            use.position = name.position;
            Quantity quantity{name.text,
                              {},
                              m_translator.translate(use, {Scope::Kind::Theory}),
                              shown.description};
            for (const Definition& let : m_file.lets) {
                if (canonicalName(let.name.text) == use.key) {
                    quantity.description = let.description;
                }
            }
            m_model.shown.push_back(quantity);
        }
        for (const syntax::Theorem& theorem : m_file.theorems) {
            m_model.theorems.push_back(
                {theorem.name, theorem.conclusion,
                 m_translator.translate(theorem.condition, {Scope::Kind::Theory})});
        }
    }

    int parameterIndex(const syntax::Name& name) const
    {
        try {
            return m_model.parameterIndex(name.text);
        } catch (const InputError& error) {
            throw InputError(error.problem(), name.position);
        }
    }

    void addChart(const syntax::Chart& written)
    {
        const std::string start = "chart " + written.name.text;
        if (written.axes.size() != 2 ||
            canonicalName(written.axes[0].name.text) == canonicalName(written.axes[1].name.text)) {
            throw InputError("a chart has two different coordinates", written.name.position,
                             "Write: " + start + ": x, y");
        }
        ChartDefinition chart{written.name.text};
        Scope inPlane{Scope::Kind::Fixed};
        bool isDerived = false;
        for (int i = 0; i < 2; ++i) {
            const Definition& axis = written.axes[i];
            ChartAxis& made = chart.axes[i];
            made = {axis.name.text, Formula::symbol(axis.name.text), std::nullopt,
                    ofParameters(axis.value), m_model.graph.input(OnOther)};
            inPlane.locals[canonicalName(axis.name.text)] = made.input;
            if (axis.bounds) {
                made.range = rangeOf(*axis.bounds);
            }
            if (axis.value.text == axis.name.text) {
                chart.back[parameterIndex(axis.name)] = made.input;
                continue;
            }
            isDerived = true;
            made.label = made.label + Formula::upright(" = ") + typeset(axis.value, true);
            if (!axis.bounds || written.back.empty()) {
                throw InputError(
                    "a derived coordinate needs a range, and a way back to the parameters",
                    axis.name.position,
                    axis.bounds ? "Add a line: " + start + " back: parameter = …"
                                : "Add one after it: in [0, 1]");
            }
        }
        for (const Definition& step : written.back) {
            chart.back[parameterIndex(step.name)] = m_translator.translate(step.value, inPlane);
        }
        if (isDerived) {
            checkWayBack(chart, written.back.front().name.position);
        } else {
            chart.back.clear();
        }
        addLabels(chart, written);
        m_model.charts.push_back(std::move(chart));
    }

    /// Checks that the `back` formulas of a chart invert its coordinates. Wrong ones would draw a
    /// plausible chart of something else.
    void checkWayBack(const ChartDefinition& chart, Position position) const
    {
        // The test point in each range. It avoids round values, where a wrong formula may be right.
        constexpr double trialFraction = 0.618;
        // A relative error: a right formula may lose half its digits, and a wrong one far more.
        constexpr double tolerance = 1e-8;
        Evaluator values(m_model.graph);
        Parameters moved = m_model.defaults();
        values.set(m_model.parameterInputs, moved);
        for (const ChartAxis& axis : chart.axes) {
            const Range range = axis.range
                                    ? *axis.range
                                    : m_model.parameters[m_model.parameterIndex(axis.name)].range;
            values[axis.input] = range.at(trialFraction);
        }
        for (const auto& [parameter, node] : chart.back) {
            values.run(record(m_model.graph, {&node, 1}));
            moved[parameter] = values[node];
        }
        for (const ChartAxis& axis : chart.axes) {
            const double wanted = values[axis.input];
            if (std::abs(m_model.evaluate(axis.value, moved) - wanted) >
                tolerance * std::abs(wanted)) {
                throw InputError("the way back does not return to the same " + inQuotes(axis.name),
                                 position,
                                 "Give each parameter in terms of the coordinates and of the "
                                 "parameters that stay fixed.");
            }
        }
    }

    static void addLabels(ChartDefinition& chart, const syntax::Chart& written)
    {
        const std::array<std::string, 9> parts = {"extinct",     "partial",     "steady",
                                                  "multistable", "oscillating", "boundary",
                                                  "hopf",        "fold",        "branch"};
        for (const Definition& label : written.labels) {
            if (std::ranges::find(parts, label.name.text) == parts.end()) {
                throw InputError("a chart has no part " + inQuotes(label.name.text),
                                 label.name.position, "It has " + joined(parts) + ".");
            }
            chart.labels[label.name.text] = label.description;
        }
    }

    /// Finds mistakes in definitions that nothing uses yet, on a scratch model, so that their
    /// delays do not become the real one's.
    void checkUnusedLets() const
    {
        Model scratch;
        Translator translator(m_file, scratch);
        for (const Definition& let : m_file.lets) {
            Scope scope{Scope::Kind::Unused, scratch.time};
            for (const syntax::Name& argument : let.arguments) {
                scope.locals[canonicalName(argument.text)] = scratch.time;
            }
            translator.translate(let.value, scope);
        }
    }

    const syntax::File& m_file;
    AnnotatedModel m_model;
    Translator m_translator;
};

} // namespace

AnnotatedModel compileModel(std::string_view text, const HistoryTexts& histories)
{
    syntax::File file = parseFile(text);
    for (const auto& [lines, most, what] : {std::tuple(&file.equations, mostVariables, "variables"),
                                            {&file.parameters, mostParameters, "parameters"}}) {
        if (sizeOf(*lines) > most) {
            throw InputError("a model has at most " + std::to_string(most) + " " + what,
                             (*lines)[most].name.position);
        }
    }
    if (file.equations.empty()) {
        throw InputError("the model has no equation", {1, 1}, "Add a line such as: x' = -x(t - 1)");
    }
    AnnotatedModel model = Compiler(file).run();
    for (const auto& [variable, expression] : histories) {
        const bool isInitial = variable.ends_with("(0)");
        const std::string name = model
                                     .variables[model.variableIndex(
                                         variable.substr(0, variable.size() - (isInitial ? 3 : 0)))]
                                     .name;
        std::vector<Definition>& lines = isInitial ? file.initials : file.histories;
        std::erase_if(lines, [&](const Definition& line) {
            return canonicalName(line.name.text) == canonicalName(name);
        });
        try {
            lines.push_back({.name = {name, {}}, .value = parseExpression(expression)});
            model = Compiler(file).run();
        } catch (const InputError& error) {
            throw error.withinField("history of " + name);
        }
    }
    model.text = text;
    model.givenHistories = histories;
    model.notes = likelyMisreadings(text);
    return model;
}

AnnotatedModel withHistories(const AnnotatedModel& model, const HistoryTexts& histories)
{
    AnnotatedModel restarted = compileModel(model.text, histories);
    restarted.longestStep = model.longestStep;
    for (int i = 0; Variable & variable : restarted.variables) {
        Variable kept = model.variables[i++];
        kept.historyText = variable.historyText;
        kept.hasInitial = variable.hasInitial;
        variable = kept;
    }
    return restarted;
}

Function compileFunction(std::string_view modelText, std::string_view expression,
                         const std::vector<std::string>& variables)
{
    const syntax::File file = parseFile(modelText);
    return Compiler(file).function(parseExpression(expression), variables);
}

double parseNumber(std::string_view text)
{
    Model scratch;
    const syntax::File nothing;
    return Translator(nothing, scratch).number(parseExpression(text));
}

} // namespace lucilia
