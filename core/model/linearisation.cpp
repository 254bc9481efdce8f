#include "core/model/linearisation.h"

#include "core/expression/integral.h"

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
    rates = rates.empty() ? model.rates : rates;
    InputMap held;
    std::map<NodeId, std::vector<NodeId>> byIntegral;
    for (const NodeId integral : changingIntegrals(graph, rates)) {
        held[integral] = Graph::zero;
        byIntegral[integral] = differentiate(graph, rates, {{integral, Graph::one}});
    }
    const auto densitiesOf = [&](const PastTerm& term, const std::vector<int>& rows) {
        std::vector<NodeId> column(rows.size(), Graph::zero);
        InputMap direction = held;
        direction[term.input] = Graph::one;
        for (const auto& [integral, weights] : byIntegral) {
            const NodeId inner = differentiate(graph, std::array{graph[integral].a}, direction)[0];
            for (std::size_t k = 0; k < column.size(); ++k) {
                column[k] = graph.add(column[k], graph.multiply(weights[rows[k]], inner));
            }
        }
        return column;
    };
    // In a large model, each argument is read by a few rates only.
    std::map<NodeId, std::vector<int>> readers;
    for (int row = 0; row < sizeOf(rates); ++row) {
        for (const NodeId id : graph.ancestry(rates.subspan(row, 1))) {
            if (graph[id].op == Op::Input) {
                readers[id].push_back(row);
            }
        }
    }
    std::vector<Coefficient<NodeId>> coefficients;
    for (const PastTerm& term : model.arguments()) {
        const std::vector<int>& rows = readers[term.input];
        std::vector<NodeId> read;
        std::ranges::transform(rows, std::back_inserter(read), [&](int row) { return rates[row]; });
        const std::vector<NodeId> column =
            graph.dependsOn(term.input, OnFraction)
                ? densitiesOf(term, rows)
                : variationOf({term}, graph, read, std::array{Graph::one});
        for (std::size_t k = 0; k < rows.size(); ++k) {
            if (column[k] != Graph::zero) {
                coefficients.push_back({rows[k], term, column[k]});
            }
        }
    }
    return coefficients;
}

NodeId MovingDelays::heldAge(Graph& graph, int delay) const
{
    const auto [first, last] = held[delay];
    return graph.add(first, graph.multiply(graph.subtract(last, first), Graph::fraction));
}

MovingDelays::MovingDelays(const Model& model, Graph& graph, int kinds, int order,
                           const ValueOf& valueOf)
{
    const auto valueAt = [&](int variable, NodeId u) { return valueOf ? valueOf(variable, u) : u; };
    for (int i = 0; i < model.dimension(); ++i) {
        arguments[model.stateInputs[i]] = valueAt(i, model.stateInputs[i]);
    }
    const auto define = [&](int delay, NodeId move) {
        std::map<int, NodeId> coordinates;
        for (const PastTerm& term : model.pastTerms) {
            if (term.delay != delay) {
                continue;
            }
            NodeId sum = term.input;
            NodeId power = Graph::one;
            for (const auto& [own, k, input] : derivatives) {
                if (own.input == term.input) {
                    power = graph.divide(graph.multiply(power, move), graph.constant(k));
                    sum = graph.add(sum, graph.multiply(input, power));
                }
            }
            // x′ = (dx/du) u′. The value's term comes before the derivative's.
            const NodeId u = coordinates.try_emplace(term.variable, sum).first->second;
            const NodeId own = model.stateInputs[term.variable];
            const auto slope = [&] {
                const auto there =
                    differentiate(graph, std::array{arguments[own]}, {{own, Graph::one}});
                return substitute(graph, there, {{own, u}})[0];
            };
            arguments[term.input] = term.kind == PastTerm::Kind::DelayedDerivative
                                        ? graph.multiply(slope(), sum)
                                        : valueAt(term.variable, u);
        }
    };
    const auto moved = [&](NodeId node) { return substitute(graph, {&node, 1}, arguments)[0]; };
    for (int index = 0; const Delay& delay : model.delays) {
        const auto [first, last] =
            delay.distribution.value_or(DelayDistribution{0, {delay.length, delay.length}}).ends;
        ends.push_back(delay.isVariable ? std::array{moved(first), moved(last)}
                                        : std::array{first, last});
        const NodeId input = graph.input(OnState);
        held.push_back({input, delay.distribution ? graph.input(OnState) : input});
        for (const PastTerm& term : model.pastTerms) {
            for (int k = 1;
                 k <= order && term.delay == index && graph.dependsOn(delay.length, kinds); ++k) {
                derivatives.push_back({term, k, graph.input(graph[term.input].dependence)});
            }
        }
        define(index, graph.subtract(heldAge(graph, index),
                                     delay.isVariable ? moved(delay.age()) : delay.age()));
        ++index;
        // A threshold's Newton step is exact to the second order, and to the third if its speed is
        // read half way to where it leads.
        for (const Threshold& threshold : model.thresholds) {
            if (order > 1 && threshold.delays[1] == index && !threshold.isAtStart()) {
                const NodeId back = graph.subtract(threshold.held, moved(threshold.length));
                for (int own = threshold.delays[0]; own < index; ++own) {
                    if (!model.delays[own].distribution) {
                        define(own, graph.divide(back, graph.constant(2)));
                    }
                }
            }
        }
    }
}

void addVariationalEquation(Model& model, const Model& source, const Vector& sizes,
                            const std::vector<std::pair<int, NodeId>>& followers)
{
    Graph& graph = model.graph;
    const int first = model.dimension();
    const std::vector<PastTerm> arguments = source.arguments();
    std::vector<NodeId> changes(source.pastTerms.size(), Graph::zero);
    // Only the ratios of the sizes matter, so a single variable is not scaled at all.
    const auto sizeAt = [&](int variable) { return graph.constant(sizes[variable] / sizes[0]); };
    for (int i = 0; i < sizeOf(sizes); ++i) {
        changes.push_back(
            graph.multiply(sizeAt(i), model.stateInputs.emplace_back(graph.input(OnState))));
        model.variables.push_back({"the disturbance of " + source.variables[i].name, {}});
    }
    for (const auto& [variable, multiple] : followers) {
        changes.push_back(graph.multiply(multiple, changes[source.pastTerms.size() + variable]));
    }
    const auto read = [&](PastTerm::Kind kind, int variable, int delay) {
        const NodeId input =
            graph.input(OnState | (model.delays[delay].distribution ? OnFraction : 0));
        model.pastTerms.push_back({kind, variable, input, delay});
        return model.pastTerms.back().input;
    };
    // A delay reads only terms before its own, so their changes are known by then.
    for (int j = 0; const PastTerm& term : source.pastTerms) {
        NodeId change = graph.multiply(sizeAt(term.variable),
                                       read(term.kind, first + term.variable, term.delay));
        const NodeId tauChange =
            variationOf(arguments, graph, std::array{source.delays[term.delay].age()}, changes)[0];
        if (tauChange != Graph::zero) {
            const NodeId speed = read(PastTerm::Kind::DelayedDerivative, term.variable, term.delay);
            change = graph.subtract(change, graph.multiply(speed, tauChange));
        }
        changes[j++] = change;
    }
    for (int i = 0; const NodeId rate : variationOf(
                        arguments, graph, std::span(source.rates).first(sizes.size()), changes)) {
        // Where the equations have no derivative, as at 0/0, the run itself still goes on.
        model.rates.push_back(
            graph.make(Op::Finite, graph.multiply(rate, graph.divide(Graph::one, sizeAt(i++)))));
    }
    for (std::size_t k = 0; k < source.events.size(); ++k) {
        for (const auto& [variable, value] : source.events[k].values) {
            model.events[k].values[first + variable] = graph.make(
                Op::Finite, graph.divide(variationOf(arguments, graph, {&value, 1}, changes)[0],
                                         sizeAt(variable)));
        }
    }
}

} // namespace lucilia
