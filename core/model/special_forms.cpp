// The translator's forms that bind a variable or add to the model: integral, solve and memory.
#include "core/model/names.h"
#include "core/model/translator.h"

namespace lucilia {

using syntax::Expression;

NodeId Translator::integral(const Expression& use, const Scope& scope)
{
    const std::string form = "Write: initial J = integral(b*exp(d*s)*A(s), s, -tau, 0)";
    if (scope.kind < Scope::Kind::Initial) {
        throw InputError("an integral can only give an initial value, and cannot be nested",
                         use.position, form);
    }
    return m_model.integrals.emplace_back(reduction(use, scope, Scope::Kind::History, form)).result;
}

NodeId Translator::zero(const Expression& use, const Scope& scope)
{
    const std::string form =
        "Write: let w = solve(w0*cos(w0) + sin(w0), w0, 2, 3), and then: show w";
    if (scope.kind != Scope::Kind::Theory && scope.kind != Scope::Kind::Unused) {
        throw InputError("'solve' is for thresholds and theorems, not for equations or charts",
                         use.position);
    }
    return m_model.zeros.emplace_back(reduction(use, scope, scope.kind, form)).result;
}

Reduction Translator::reduction(const Expression& use, const Scope& scope, Scope::Kind inside,
                                const std::string& form)
{
    if (use.operands.size() != 4 || use.operands[1].kind != Expression::Kind::Name) {
        throw InputError(inQuotes(use.text) + " takes an expression, its variable and two limits",
                         use.position, form);
    }
    Scope inner{inside, scope.time, scope.locals};
    const NodeId variable = m_graph.input(OnOther);
    inner.locals[use.operands[1].key] = variable;
    const NodeId expression = translate(use.operands[0], inner);
    const NodeId from = translate(use.operands[2], scope);
    const NodeId to = translate(use.operands[3], scope);
    return {m_graph.input(OnParameters), variable, expression, from, to};
}

NodeId Translator::memory(const Expression& use, const Scope& scope)
{
    constexpr int highestOrder = 100;
    const std::vector<NodeId> given = arguments(use, scope, 2, 3);
    if (scope.kind == Scope::Kind::Unused) {
        return given[0];
    }
    if (scope.kind != Scope::Kind::Equation) {
        throw InputError("a memory can only stand in an equation", use.position);
    }
    if (m_graph.dependsOn(given[1], OnState | OnTime)) {
        throw InputError("a memory's rate cannot depend on the time or the state",
                         use.operands[1].position);
    }
    const double order = given.size() < 3 ? 1 : m_graph[given[2]].value;
    if (!(order >= 1 && order <= highestOrder && order == std::floor(order))) {
        throw InputError("a memory's order is a whole number from 1 to " +
                             std::to_string(highestOrder),
                         use.operands[2].position, "It cannot be a parameter.");
    }
    const Memory made{given[0], given[1], static_cast<int>(order), m_model.dimension()};
    const std::vector<NodeId> used = m_graph.ancestry({&made.input, 1});
    for (const Memory& known : m_memories) {
        const NodeId last = m_model.stateInputs[known.first + known.order - 1];
        if (known.input == made.input && known.rate == made.rate && known.order == made.order) {
            return last;
        }
        if (std::ranges::binary_search(used, last)) {
            throw InputError("a memory cannot hold another", use.position,
                             "Raise its order, or write the chain's equations out.");
        }
    }
    if (made.first + made.order > mostVariables) {
        throw InputError("a model has at most " + std::to_string(mostVariables) + " variables",
                         use.position);
    }
    // In `let z = memory(…)`, the variable is called z.
    const bool isNamed = !m_expanding.empty() && &m_expanding.back()->value == &use &&
                         m_expanding.back()->arguments.empty() && scope.time == m_model.time;
    const std::string name =
        isNamed ? m_expanding.back()->name.text : "memory" + std::to_string(m_memories.size() + 1);
    for (int stage = 1; stage <= made.order; ++stage) {
        Variable variable{.name = stage < made.order ? name + "_" + std::to_string(stage) : name,
                          .description = "a memory",
                          .isMemory = true};
        while (!(isNamed && stage == made.order) &&
               m_meanings.contains(canonicalName(variable.name))) {
            variable.name += "_";
        }
        m_model.variables.push_back(variable);
        m_model.stateInputs.push_back(m_graph.input(OnState));
    }
    m_memories.push_back(made);
    return m_model.stateInputs.back();
}

} // namespace lucilia
