#include "core/model/linearisation.h"

namespace lucilia {

std::vector<NodeId> variationOf(const std::vector<PastTerm>& arguments, Graph& graph,
                                std::span<const NodeId> outputs, std::span<const NodeId> changes)
{
    InputMap direction;
    for (std::size_t j = 0; j < arguments.size(); ++j) {
        direction[arguments[j].input] = changes[j];
    }
    return differentiate(graph, outputs, direction);
}

std::vector<Coefficient<NodeId>> coefficientsOf(const Model& model, Graph& graph,
                                                std::span<const NodeId> rates)
{
    std::vector<Coefficient<NodeId>> coefficients;
    for (const PastTerm& term : model.arguments()) {
        const std::vector<NodeId> column =
            variationOf({term}, graph, rates.empty() ? model.rates : rates, std::array{Graph::one});
        for (int row = 0; row < sizeOf(column); ++row) {
            if (column[row] != Graph::zero) {
                coefficients.push_back({row, term, column[row]});
            }
        }
    }
    return coefficients;
}

MovingDelays::MovingDelays(const Model& model, Graph& graph, int kinds, int order,
                           const ValueOf& valueOf)
    : lengths(model.delayLengths())
{
    const auto define = [&](const PastTerm& term, NodeId coordinate) {
        arguments[term.input] = valueOf ? valueOf(term.variable, coordinate) : coordinate;
    };
    std::generate_n(std::back_inserter(held), lengths.size(), [&] { return graph.input(OnState); });
    for (const PastTerm& term : model.arguments()) {
        if (term.isPresent()) {
            define(term, term.input);
        }
    }
    for (const PastTerm& term : model.pastTerms) {
        const Delay& delay = model.delays[term.delay];
        if (delay.isVariable) {
            lengths[term.delay] = substitute(graph, {&delay.length, 1}, arguments)[0];
        }
        NodeId sum = term.input;
        NodeId power = Graph::one;
        for (int k = 1; k <= order && graph.dependsOn(delay.length, kinds); ++k) {
            const NodeId move = graph.subtract(held[term.delay], lengths[term.delay]);
            power = graph.divide(graph.multiply(power, move), graph.constant(k));
            derivatives.push_back({term, k, graph.input(OnState)});
            sum = graph.add(sum, graph.multiply(derivatives.back().input, power));
        }
        define(term, sum);
    }
}

void addVariationalEquation(Model& model, const Model& source)
{
    Graph& graph = model.graph;
    const int first = model.dimension();
    const std::vector<PastTerm> arguments = source.arguments();
    std::vector<NodeId> changes(source.pastTerms.size(), Graph::zero);
    for (const Variable& variable : source.variables) {
        changes.push_back(model.stateInputs.emplace_back(graph.input(OnState)));
        model.variables.push_back({"the disturbance of " + variable.name, {}});
    }
    const auto read = [&](PastTerm::Kind kind, int variable, int delay) {
        model.pastTerms.push_back({kind, variable, graph.input(OnState), delay});
        return model.pastTerms.back().input;
    };
    // A delay reads only terms before its own, so their changes are known by then.
    for (int j = 0; const PastTerm& term : source.pastTerms) {
        NodeId change = read(term.kind, first + term.variable, term.delay);
        const NodeId tauChange =
            variationOf(arguments, graph, {&source.delays[term.delay].length, 1}, changes)[0];
        if (tauChange != Graph::zero) {
            const NodeId speed = read(PastTerm::Kind::DelayedDerivative, term.variable, term.delay);
            change = graph.subtract(change, graph.multiply(speed, tauChange));
        }
        changes[j++] = change;
    }
    for (const NodeId rate : variationOf(arguments, graph, source.rates, changes)) {
        // Where the equations have no derivative, as at 0/0, the run itself still goes on.
        model.rates.push_back(graph.make(Op::Finite, rate));
    }
}

} // namespace lucilia
