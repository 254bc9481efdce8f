#include "core/reproduction/reproduction_formula.h"

#include "core/continuation/tolerances.h"

namespace lucilia {
namespace {

using Symbolic = DenseMatrix<NodeId>;

bool agree(double a, double b)
{
    return std::abs(a - b) <= solutionError * std::abs(b);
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

/// Closed forms for the state. They are zero for absent variables. Another variable has one if its
/// equation, or its rate per capita, is linear in it once the known forms are put in.
InputMap closedForms(LinearisedTerms& linear, const Vector& state)
{
    Graph& graph = linear.graph();
    InputMap known;
    for (int i = 0; i < sizeOf(state); ++i) {
        if (state[i] == 0) {
            known[linear.model().stateInputs[i]] = Graph::zero;
        }
    }
    // The terms that a parameter switches off are not known, so it must not appear.
    for (int i = 0; i < sizeOf(linear.parameters()); ++i) {
        const NodeId parameter = linear.model().parameterInputs[i];
        if (linear.parameters()[i] == 0 ||
            (linear.parameters()[i] == 1 &&
             graph.subtract(Graph::one, parameter) < linear.model().graph.size())) {
            known[parameter] = graph.constant(linear.parameters()[i]);
        }
    }
    const std::vector<NodeId> rates = substitute(graph, linear.model().rates, linear.atRest());
    for (int i = 0; i < sizeOf(state); ++i) {
        const NodeId x = linear.model().stateInputs[i];
        std::vector<NodeId> taylor = substitute(graph, {&rates[i], 1}, known);
        for (int order = 1; order <= 2 && !known.contains(x); ++order) {
            taylor.push_back(differentiate(graph, {&taylor.back(), 1}, {{x, Graph::one}})[0]);
            const NodeId lower = substitute(graph, {&taylor[order - 1], 1}, {{x, Graph::zero}})[0];
            const NodeId zero =
                graph.divide(graph.multiply(graph.constant(-order), lower), taylor[order]);
            if (graph.dependsOn(zero, OnState)) {
                continue;
            }
            if (agree(linear.evaluate(record(graph, {&zero, 1}), state, i, 0)[zero], state[i])) {
                known[x] = zero;
                i = -1;
            }
        }
    }
    return known;
}

} // namespace

std::optional<std::string> reproductionFormula(LinearisedTerms& linear,
                                               const std::vector<LinearisedTerms::Entry>& entries,
                                               const std::vector<int>& invaders,
                                               const Vector& state, double number)
{
    // A longer formula does not fit on a line.
    constexpr std::size_t longest = 240;
    Graph& graph = linear.graph();
    const int n = sizeOf(invaders);
    const InputMap known = closedForms(linear, state);
    Symbolic f(n, n);
    Symbolic v(n, n);
    for (const LinearisedTerms::Entry& entry : entries) {
        // The others go to zero first, as in the limit that gave the entry.
        InputMap others = known;
        others.erase(linear.model().stateInputs[invaders[entry.column]]);
        const NodeId node =
            substitute(graph, substitute(graph, {&entry.node, 1}, others), known)[0];
        NodeId& sum = (entry.isNew ? f : v)(entry.row, entry.column);
        sum = graph.make(entry.isNew ? Op::Add : Op::Subtract, sum, node);
    }
    // Where all that is new is of one kind, R is the trace of K. Where two kinds make each other,
    // as hosts and vectors do, its eigenvalues are ±R, and R² is half the trace of K².
    const Symbolic k = solved(graph, v, f);
    NodeId trace = Graph::zero;
    NodeId square = Graph::zero;
    for (int i = 0; i < n; ++i) {
        trace = graph.add(trace, k(i, i));
        for (int j = 0; j < i; ++j) {
            square = graph.add(square, graph.multiply(k(i, j), k(j, i)));
        }
    }
    for (const NodeId candidate : {trace, graph.make(Op::Sqrt, square)}) {
        const std::optional<Written> found =
            written(linear.model(), graph, candidate, state, linear.parameters(), true);
        if (found && graph.dependsOn(candidate, OnParameters | OnState) &&
            found->text.size() <= longest && agree(found->value, number)) {
            return found->text;
        }
    }
    return std::nullopt;
}

} // namespace lucilia
