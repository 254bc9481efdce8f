#include "core/language/translator.h"

#include "core/base/names.h"
#include "core/expression/functions.h"

#include <numbers>

namespace lucilia {
namespace {

using syntax::Definition;
using syntax::Expression;

// `let`s that call each other can grow a short text without bound.
constexpr int maximumNodes = 100'000;
constexpr int maximumDepth = 700;

} // namespace

Translator::Translator(const syntax::File& file, Model& model)
    : m_model(model)
    , m_graph(model.graph)
{
    model.time = m_graph.input(OnTime);
    for (const Definition& equation : file.equations) {
        declare(equation, Meaning::Kind::Variable, model.dimension());
        model.variables.push_back({equation.name.text, equation.description});
        model.stateInputs.push_back(m_graph.input(OnState));
    }
    for (const Definition& parameter : file.parameters) {
        declare(parameter, Meaning::Kind::Parameter, sizeOf(model.parameters));
        model.parameters.push_back({parameter.name.text, parameter.description, 0, {}});
        model.parameterInputs.push_back(m_graph.input(OnParameters));
    }
    for (const Definition& let : file.lets) {
        declare(let, Meaning::Kind::Let, 0);
    }
    m_histories = byName(file.histories, "history");
    m_initials = byName(file.initials, "initial value");
}

void Translator::declare(const Definition& definition, Meaning::Kind kind, int index)
{
    const syntax::Name& name = definition.name;
    if (name.text == "t") {
        throw InputError("'t' is the time, and cannot be defined", name.position,
                         "Choose another name.");
    }
    const auto [entry, isNew] =
        m_meanings.try_emplace(canonicalName(name.text), Meaning{kind, index, &definition});
    if (!isNew) {
        const Position other = entry->second.definition->name.position;
        const bool meantHistory =
            kind == Meaning::Kind::Parameter && entry->second.kind == Meaning::Kind::Variable;
        throw InputError(inQuotes(name.text) + " is defined twice, here and on line " +
                             std::to_string(other.line),
                         name.position,
                         meantHistory
                             ? "For its starting value, write: history " + name.text + " = …"
                             : "Rename or remove one of them.");
    }
}

Translator::Lines Translator::byName(const std::vector<Definition>& lines, const std::string& what)
{
    Lines found;
    for (const Definition& line : lines) {
        const Definition*& entry = found[canonicalName(line.name.text)];
        if (entry != nullptr) {
            throw InputError("the " + what + " of " + inQuotes(line.name.text) +
                                 " is given twice, here and on line " +
                                 std::to_string(entry->name.position.line),
                             line.name.position, "Remove one of them.");
        }
        entry = &line;
    }
    return found;
}

const Definition* Translator::lineFor(const Lines& lines, int variable) const
{
    const auto line = lines.find(canonicalName(m_model.variables[variable].name));
    return line == lines.end() ? nullptr : line->second;
}

void Translator::checkStarts() const
{
    for (const Lines* lines : {&m_histories, &m_initials}) {
        std::ranges::for_each(*lines, [&](const auto& line) { variableIndex(line.second->name); });
    }
}

int Translator::variableIndex(const syntax::Name& name) const
{
    try {
        return m_model.variableIndex(name.text);
    } catch (const InputError& error) {
        throw InputError(error.problem(), name.position);
    }
}

bool Translator::isUsedByEquations(const Definition& let) const
{
    return m_usedByEquations.contains(&let);
}

NodeId Translator::translate(const Expression& expression, const Scope& scope)
{
    if (++m_depth > maximumDepth || std::max(m_graph.size(), sizeOf(m_expansions)) > maximumNodes) {
        throw InputError("the model is too large once its definitions are expanded",
                         expression.position, "Nest fewer 'let' functions.");
    }
    NodeId node = Graph::zero;
    if (expression.kind == Expression::Kind::Number) {
        node = m_graph.constant(expression.number);
    } else if (expression.kind == Expression::Kind::Negation) {
        node = m_graph.negate(translate(expression.operands[0], scope));
    } else if (expression.kind == Expression::Kind::Binary) {
        const NodeId left = translate(expression.operands[0], scope);
        const NodeId right = translate(expression.operands[1], scope);
        node = applyOperator(m_graph, expression.text, left, right);
    } else {
        node = named(expression, scope);
    }
    --m_depth;
    return node;
}

double Translator::number(const Expression& expression)
{
    const NodeId node = translate(expression, {Scope::Kind::Number});
    if (!std::isfinite(m_graph[node].value)) {
        throw InputError("this is not a finite number", expression.position);
    }
    return m_graph[node].value;
}

NodeId Translator::history(int variable, NodeId time)
{
    if (const Definition* line = lineFor(m_histories, variable)) {
        return expand(*line, {Scope::Kind::History, time});
    }
    if (lineFor(m_initials, variable) != nullptr) {
        return initialValue(variable);
    }
    for (const Memory& memory : m_memories) {
        if (const int stage = variable - memory.first;
            stage >= 0 && stage < memory.order && !m_memoryStarts.contains(variable)) {
            m_memoryStarts[variable] = memory.startOf(
                m_model, stage, [this](int other, NodeId then) { return history(other, then); });
        }
    }
    return m_model.variables[variable].isMemory ? m_memoryStarts.at(variable) : Graph::one;
}

NodeId Translator::initialValue(int variable)
{
    const Definition* line = lineFor(m_initials, variable);
    return line != nullptr ? expand(*line, {Scope::Kind::Initial}) : history(variable, Graph::zero);
}

NodeId Translator::named(const Expression& use, const Scope& scope)
{
    const bool isCall = use.kind == Expression::Kind::Call;
    if (use.isDerivative) {
        return neutral(use, scope);
    }
    if (!isCall && scope.locals.contains(use.key)) {
        return scope.locals.at(use.key);
    }
    const auto entry = m_meanings.find(use.key);
    const bool isKnown = entry != m_meanings.end();
    const bool isBuiltIn = isCall && builtIns().contains(use.key);
    if (isKnown && entry->second.kind == Meaning::Kind::Variable) {
        return variable(use, entry->second.index, scope);
    }
    if (isKnown && entry->second.kind == Meaning::Kind::Let) {
        return let(use, *entry->second.definition, scope);
    }
    if (isBuiltIn) {
        const BuiltIn& function = builtIns().at(use.key);
        return function.build(
            m_graph, arguments(use, scope, function.fewestArguments, function.mostArguments));
    }
    if (isCall && (isKnown || use.key == "t" || scope.locals.contains(use.key))) {
        throw InputError(inQuotes(use.text) + " is not a function", use.position,
                         "To multiply, write " + use.text + "*(…).");
    }
    if (isKnown) {
        if (scope.kind == Scope::Kind::Number) {
            throw InputError("a number is needed here, not the parameter " + inQuotes(use.text),
                             use.position,
                             "To define a name by others, start its line with 'let'.");
        }
        return m_model.parameterInputs[entry->second.index];
    }
    if (use.key == "t") {
        if (scope.isConstant()) {
            throw InputError("this value cannot depend on the time", use.position,
                             "To define a name by others, start its line with 'let'.");
        }
        return scope.time;
    }
    if (isCall && use.key == "integral") {
        return integral(use, scope);
    }
    if (isCall && use.key == "memory") {
        return memory(use, scope);
    }
    if (isCall && use.key == "threshold") {
        return threshold(use, scope);
    }
    // Γ is not in `builtIns`, since γ(x + y) is usually a product with a parameter γ.
    if (isCall && (use.key == canonicalName("Gamma") || use.key == canonicalName("gamma"))) {
        return m_graph.make(Op::Exp, logGamma(m_graph, arguments(use, scope, 1, 1)[0]));
    }
    if (isCall && use.key == "solve") {
        return zero(use, scope);
    }
    if (!isCall && use.key == "pi") {
        return m_graph.constant(std::numbers::pi);
    }
    rejectUnknown(use);
}

NodeId Translator::variable(const Expression& use, int index, const Scope& scope)
{
    if (scope.isConstant()) {
        throw InputError("this value cannot depend on the variable " + inQuotes(use.text),
                         use.position, "To define a name by others, start its line with 'let'.");
    }
    const NodeId time = use.operands.empty() ? scope.time : arguments(use, scope, 1, 1)[0];
    return scope.kind == Scope::Kind::Equation ? lag(use, index, time)
           : scope.kind == Scope::Kind::Probe  ? probed(time)
                                               : history(index, time);
}

NodeId Translator::let(const Expression& use, const Definition& definition, const Scope& scope)
{
    if (scope.kind == Scope::Kind::Equation) {
        m_usedByEquations.insert(&definition);
    }
    Scope inner{scope.kind, scope.time};
    const int count = sizeOf(definition.arguments);
    if (count > 0) {
        const std::vector<NodeId> values = arguments(use, scope, count, count);
        for (int i = 0; i < count; ++i) {
            inner.locals[canonicalName(definition.arguments[i].text)] = values[i];
        }
        // In `let F(t) = S*I`, the variables too are read at the time given.
        if (inner.locals.contains("t")) {
            inner.time = inner.locals["t"];
        }
    } else if (!use.operands.empty()) {
        inner.time = arguments(use, scope, 1, 1)[0];
        const bool needsTime = scope.isConstant() || scope.kind == Scope::Kind::Equation ||
                               scope.kind == Scope::Kind::Probe;
        if (needsTime && !m_graph.dependsOn(inner.time, OnTime)) {
            throw InputError(inQuotes(use.text) + " is not a function", use.position,
                             "To multiply, write " + use.text + "*(…).");
        }
    }
    return expand(definition, inner);
}

NodeId Translator::expand(const Definition& definition, const Scope& scope)
{
    const auto key = std::tuple(&definition, scope.kind, scope.time, scope.locals);
    if (const auto known = m_expansions.find(key); known != m_expansions.end()) {
        return known->second;
    }
    if (auto link = std::ranges::find(m_expanding, &definition); link != m_expanding.end()) {
        std::string chain;
        for (; link != m_expanding.end(); ++link) {
            chain += (*link)->name.text + " → ";
        }
        throw InputError("the definition is circular: " + chain + definition.name.text,
                         definition.name.position, "Define one of them without the others.");
    }
    m_expanding.push_back(&definition);
    const NodeId node = translate(definition.value, scope);
    m_expanding.pop_back();
    m_expansions[key] = node;
    return node;
}

std::vector<NodeId> Translator::arguments(const Expression& use, const Scope& scope, int fewest,
                                          int most)
{
    const int given = sizeOf(use.operands);
    if (given < fewest || given > most) {
        const bool hasDecimalComma =
            given > most && use.operands.back().kind == Expression::Kind::Number;
        throw InputError(
            inQuotes(use.text) + " takes " + (most > fewest && given < fewest ? "at least " : "") +
                std::to_string(given < fewest ? fewest : most) +
                (fewest == 1 ? " argument" : " arguments") + ", not " + std::to_string(given),
            use.position, hasDecimalComma ? "Write decimals with a point, as in 0.5." : "");
    }
    std::vector<NodeId> nodes;
    nodes.reserve(given);
    for (const Expression& operand : use.operands) {
        nodes.push_back(translate(operand, scope));
    }
    return nodes;
}

void Translator::rejectUnknown(const Expression& use) const
{
    const bool isCall = use.kind == Expression::Kind::Call;
    std::vector<std::string> candidates;
    std::string fix;
    for (const auto& [key, meaning] : m_meanings) {
        candidates.push_back(meaning.definition->name.text);
        if (use.key.starts_with(key) && m_meanings.contains(use.key.substr(key.size()))) {
            fix = "Did you mean " + key + "*" + use.key.substr(key.size()) + "?";
        }
    }
    if (isCall) {
        for (const auto& [name, function] : builtIns()) {
            candidates.push_back(name);
        }
    }
    if (builtIns().contains(use.key)) {
        fix = "Give the function its argument: " + use.text + "(…).";
    } else if (use.key == "e") {
        fix = "For the exponential, write exp(…).";
    } else if (fix.empty()) {
        fix = suggestion(use.text, candidates);
    }
    if (fix.empty() && !m_meanings.empty()) {
        fix = isCall ? "Define it with a line such as: let " + use.text + "(u) = …"
                     : "To make it a parameter, add a line such as: " + use.text + " = 1";
    }
    if (!isCall) {
        throw UndefinedName(InputError(inQuotes(use.text) + " is not defined", use.position, fix),
                            use.text);
    }
    throw InputError(inQuotes(use.text) + " is not defined", use.position, fix);
}

} // namespace lucilia
