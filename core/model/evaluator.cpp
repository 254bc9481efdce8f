#include "core/model/evaluator.h"

namespace lucilia {
namespace {

template <typename Real> void execute(const Tape& tape, Real* values)
{
    for (const Instruction& step : tape) {
        values[step.result] = apply(step.op, values[step.a], values[step.b], values[step.c]);
    }
}

} // namespace

Tape record(const Graph& graph, std::span<const NodeId> outputs, int changing)
{
    Tape tape;
    for (const NodeId id : graph.ancestry(outputs)) {
        const Node& node = graph[id];
        if (node.op != Op::Input && graph.dependsOn(id, changing)) {
            tape.push_back({node.op, id, node.a, node.b, node.c});
        }
    }
    return tape;
}

Evaluator::Evaluator(const Graph& graph) : m_values(graph.size())
{
    for (NodeId id = 0; id < graph.size(); ++id) {
        m_values[id] = graph[id].value;
    }
}

void Evaluator::set(std::span<const NodeId> inputs, std::span<const double> values)
{
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        m_values[inputs[i]] = values[i];
    }
}

std::vector<double> Evaluator::get(std::span<const NodeId> nodes) const
{
    std::vector<double> values;
    values.reserve(nodes.size());
    for (const NodeId id : nodes) {
        values.push_back(m_values[id]);
    }
    return values;
}

void Evaluator::run(const Tape& tape)
{
    execute(tape, m_values.data());
}

void Evaluator::runWide(const Tape& tape)
{
    m_wideValues.resize(m_values.size());
    for (const Instruction& step : tape) {
        for (const NodeId operand : {step.a, step.b, step.c}) {
            m_wideValues[operand] = m_values[operand];
        }
    }
    execute(tape, m_wideValues.data());
    for (const Instruction& step : tape) {
        m_values[step.result] = static_cast<double>(m_wideValues[step.result]);
    }
}

} // namespace lucilia
