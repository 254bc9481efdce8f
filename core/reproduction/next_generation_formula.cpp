// A reproduction number as a formula. Each candidate is held against the number itself.

#include "core/reproduction/next_generation.h"

namespace lucilia {
namespace {

using Symbolic = DenseMatrix<NodeId>;

bool agree(double a, double b)
{
    // Relative: far above the error of an equilibrium, and far below what chance gives.
    constexpr double tolerance = 1e-9;
    return std::abs(a - b) <= tolerance * std::abs(b);
}

/// V⁻¹F, by Gauss and Jordan's elimination. An M-matrix needs no pivoting.
Symbolic solved(Graph& graph, Symbolic v, Symbolic f)
{
    const int n = v.rows();
    for (int pivot = 0; pivot < n; ++pivot) {
        for (int row = 0; row < n; ++row) {
            const NodeId factor =
                row == pivot ? Graph::zero : graph.divide(v(row, pivot), v(pivot, pivot));
            for (int column = 0; column < n; ++column) {
                for (Symbolic* side : {&v, &f}) {
                    (*side)(row, column) = graph.subtract(
                        (*side)(row, column), graph.multiply(factor, (*side)(pivot, column)));
                }
            }
            v(row, pivot) = row == pivot ? v(row, pivot) : Graph::zero;
        }
    }
    for (int i = 0; i < n * n; ++i) {
        f(i % n, i / n) = graph.divide(f(i % n, i / n), v(i % n, i % n));
    }
    return f;
}

} // namespace

/// Zero for those that are absent, and the solution of each equation that is linear in its
/// variable, or is so per capita, once those before it are put in.
InputMap NextGeneration::closedForms(const Vector& state)
{
    InputMap known;
    for (int i = 0; i < sizeOf(state); ++i) {
        if (state[i] == 0) {
            known[m_model.stateInputs[i]] = Graph::zero;
        }
    }
    // The terms that a parameter switches off are not known, so it must not appear.
    for (int i = 0; i < sizeOf(m_at); ++i) {
        const NodeId parameter = m_model.parameterInputs[i];
        if (m_at[i] == 0 ||
            (m_at[i] == 1 && m_graph.subtract(Graph::one, parameter) < m_model.graph.size())) {
            known[parameter] = m_graph.constant(m_at[i]);
        }
    }
    const std::vector<NodeId> rates = substitute(m_graph, m_model.rates, m_atRest);
    for (int i = 0; i < sizeOf(state); ++i) {
        const NodeId x = m_model.stateInputs[i];
        std::vector<NodeId> taylor = substitute(m_graph, {&rates[i], 1}, known);
        for (int order = 1; order <= 2 && !known.contains(x); ++order) {
            taylor.push_back(differentiate(m_graph, {&taylor.back(), 1}, {{x, Graph::one}})[0]);
            const NodeId lower =
                substitute(m_graph, {&taylor[order - 1], 1}, {{x, Graph::zero}})[0];
            const NodeId zero =
                m_graph.divide(m_graph.multiply(m_graph.constant(-order), lower), taylor[order]);
            if (m_graph.dependsOn(zero, OnState)) {
                continue;
            }
            evaluate(record(m_graph, {&zero, 1}), state, i, 0);
            if (agree(m_values[zero], state[i])) {
                known[x] = zero;
                i = -1;
            }
        }
    }
    return known;
}

std::optional<std::string> NextGeneration::formulaOf(const Invasion& invasion, const Vector& state)
{
    // With more classes, or more characters, no formula fits on a line.
    constexpr int mostInvaders = 8;
    constexpr std::size_t longest = 240;
    const int n = sizeOf(invasion.invaders);
    if (n > mostInvaders) {
        return std::nullopt;
    }
    const InputMap known = closedForms(state);
    Symbolic f(n, n);
    Symbolic v(n, n);
    for (const Entry& entry : splitOf(invasion.invaders, state, invasion.kept).entries) {
        // The others go to zero first, as in the limit that gave the entry.
        InputMap others = known;
        others.erase(m_model.stateInputs[invasion.invaders[entry.column]]);
        const NodeId node =
            substitute(m_graph, substitute(m_graph, {&entry.node, 1}, others), known)[0];
        NodeId& sum = (entry.isNew ? f : v)(entry.row, entry.column);
        sum = m_graph.make(entry.isNew ? Op::Add : Op::Subtract, sum, node);
    }
    // Where all that is new is of one kind, R is the trace of K. Where two kinds make each other,
    // as hosts and vectors do, its eigenvalues are ±R, and R² is half the trace of K².
    const Symbolic k = solved(m_graph, v, f);
    NodeId trace = Graph::zero;
    NodeId square = Graph::zero;
    for (int i = 0; i < n; ++i) {
        trace = m_graph.add(trace, k(i, i));
        for (int j = 0; j < i; ++j) {
            square = m_graph.add(square, m_graph.multiply(k(i, j), k(j, i)));
        }
    }
    for (const NodeId candidate : {trace, m_graph.make(Op::Sqrt, square)}) {
        const std::optional<Written> found =
            written(m_model, m_graph, candidate, state, m_at, true);
        if (found && m_graph.dependsOn(candidate, OnParameters | OnState) &&
            found->text.size() <= longest && agree(found->value, invasion.number)) {
            return found->text;
        }
    }
    return std::nullopt;
}

} // namespace lucilia
