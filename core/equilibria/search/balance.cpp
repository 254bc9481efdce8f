#include "core/equilibria/search/balance.h"

#include "core/expression/calculus.h"

namespace lucilia {

GainLossBalance::GainLossBalance(const Model& model, const Progress& progress)
    : m_model(model)
    , m_progress(progress.silent())
    , m_values(compile())
{
}

Graph GainLossBalance::compile()
{
    Graph graph = m_model.graph;
    // `signedParts` takes an input to be positive, but splits the value of a function by its sign.
    // A variable that may be negative is therefore wrapped in a function that changes nothing.
    InputMap wrapped;
    for (int i = 0; i < m_model.dimension(); ++i) {
        if (!m_model.variables[i].isNonnegative) {
            wrapped[m_model.stateInputs[i]] = graph.make(Op::Finite, m_model.stateInputs[i]);
        }
    }
    m_parts = signedParts(
        graph, substitute(graph, substitute(graph, m_model.rates, m_model.atRest()), wrapped));
    std::vector<NodeId> outputs;
    std::vector<NodeId> imbalances;
    for (const auto [gains, losses] : m_parts) {
        outputs.insert(outputs.end(), {gains, losses});
        imbalances.push_back(
            graph.subtract(graph.make(Op::Log, gains), graph.make(Op::Log, losses)));
    }
    m_derivatives = coefficientsOf(m_model, graph, imbalances);
    std::ranges::transform(m_derivatives, std::back_inserter(outputs), &Coefficient<NodeId>::value);
    m_tapes.whole = record(graph, outputs);
    m_tapes.ofState = record(graph, outputs, OnState);
    return graph;
}

void GainLossBalance::moveTo(const Vector& state, const Parameters& at)
{
    // The measured work for an entry of the Jacobian, with its share of a step of Newton's method.
    constexpr double workPerEntry = 8e-8;
    m_progress.spend((workPerEntry * sizeOf(m_derivatives)) + m_values.takeWork());
    m_tapes.run(m_values, m_model, state, at);
}

double GainLossBalance::imbalanceOf(int variable) const
{
    return std::log(m_values[m_parts[variable].positive] / m_values[m_parts[variable].negative]);
}

bool GainLossBalance::evaluate(const std::vector<int>& free, const Vector& state,
                               const Parameters& at, Vector& residual, SparseMatrix& jacobian)
{
    moveTo(state, at);
    std::vector<int> unknownOf(state.size(), -1);
    residual.clear();
    for (const int i : free) {
        unknownOf[i] = sizeOf(residual);
        residual.push_back(imbalanceOf(i));
    }
    jacobian.rows = jacobian.columns = sizeOf(free);
    jacobian.entries.clear();
    for (const auto& [row, term, derivative] : m_derivatives) {
        if (unknownOf[row] >= 0 && unknownOf[term.variable] >= 0) {
            jacobian.entries.push_back({unknownOf[row], unknownOf[term.variable],
                                        state[term.variable] * m_values[derivative]});
        }
    }
    return allFinite(residual) && jacobian.isFinite();
}

int GainLossBalance::signOfAllTerms(int variable, const Vector& state, const Parameters& at)
{
    moveTo(state, at);
    const double imbalance = imbalanceOf(variable);
    return !std::isinf(imbalance) ? 0 : imbalance > 0 ? 1 : -1;
}

} // namespace lucilia
