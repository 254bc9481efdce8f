#include "core/model/structure/averaged.h"
#include "core/expression/evaluator.h"
#include "core/model/algebra.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

namespace lucilia {
namespace {

/// Replaces all the nodes that govern a solution between events by their images.
template <typename Images> void rewrite(Model& model, const Images& imagesOf)
{
    std::vector<NodeId*> places;
    std::ranges::for_each(model.rates, [&](NodeId& rate) { places.push_back(&rate); });
    std::ranges::for_each(model.newTerms, [&](auto& term) { places.push_back(&term.second); });
    for (Delay& delay : model.delays) {
        places.insert(places.end(), {&delay.length, &delay.shortest});
        if (std::optional<DelayDistribution>& distribution = delay.distribution) {
            places.insert(places.end(), {&distribution->age, &distribution->ends.front(),
                                         &distribution->ends.back()});
        }
    }
    for (Threshold& each : model.thresholds) {
        if (!each.isAtStart()) {
            places.insert(places.end(), {&each.length, &each.speed, &each.pastSpeed, &each.atRest});
        }
    }
    std::vector<NodeId> nodes(places.size());
    std::ranges::transform(places, nodes.begin(), [](const NodeId* place) { return *place; });
    for (std::size_t i = 0; const NodeId image : imagesOf(nodes)) {
        *places[i++] = image;
    }
    for (Delay& delay : model.delays) {
        delay.isVariable = model.graph.dependsOn(delay.age(), OnTime | OnState);
    }
}

/// The steady flow for an event that sets x to `value`. The part of x that is kept and the x that
/// is replaced stay one term, so that the survivors of a harvest do not count as births.
NodeId flowOf(Graph& graph, NodeId frequency, NodeId value, NodeId x)
{
    NodeId own = graph.negate(x);
    NodeId rest = Graph::zero;
    for (const Summand& term : summandsOf(graph, value, Kept::Shares)) {
        NodeId& sum = graph.uses(term.value, x) ? own : rest;
        sum = graph.add(sum, term.value);
    }
    return graph.add(graph.make(Op::Scale, frequency, own), graph.multiply(frequency, rest));
}

NodeId addParameter(Model& model, int kinds = OnParameters)
{
    model.parameters.push_back({.name = "_" + std::to_string(model.parameters.size()), .value = 1});
    return model.parameterInputs.emplace_back(model.graph.input(kinds));
}

} // namespace

Averaged::Averaged(const Model& source, const Forcing& forcing)
    : model(source)
    , m_source(source)
    , m_forcing(forcing)
{
    Graph& graph = model.graph;
    for (int index = 0; const Event& event : source.events) {
        if (event.kind == Event::Kind::Every) {
            const NodeId frequency = addParameter(model);
            m_means.push_back({frequency, graph.divide(Graph::one, event.period), index});
            for (const auto& [i, value] : event.values) {
                model.rates[i] = graph.add(model.rates[i],
                                           flowOf(graph, frequency, value, model.stateInputs[i]));
            }
        }
        ++index;
    }
    std::erase_if(model.events,
                  [](const Event& event) { return event.kind == Event::Kind::Every; });
    model.statedPeriod.reset();
    rewrite(model, [&](const std::vector<NodeId>& nodes) { return evenedOut(nodes); });
}

NodeId Averaged::meanOf(NodeId node)
{
    const auto known = std::ranges::find(m_means, node, &Mean::of);
    // A mean inside an integral must stay inside it, so that it can be substituted back.
    return known != m_means.end()
               ? known->input
               : m_means
                     .emplace_back(
                         Mean{addParameter(model, OnParameters |
                                                      (model.graph[node].dependence & OnFraction)),
                              node})
                     .input;
}

std::vector<NodeId> Averaged::evenedOut(const std::vector<NodeId>& nodes)
{
    Graph& graph = model.graph;
    InputMap images;
    const auto imageOf = [&](NodeId id) { return m_isTime.contains(id) ? meanOf(id) : images[id]; };
    const auto isPlain = [&](NodeId id) {
        return m_isTime.contains(id) || !graph.dependsOn(id, ~OnParameters);
    };
    for (const NodeId id : graph.ancestry(nodes)) {
        const Node node = graph[id];
        const bool isMoved = (node.op == Op::Add || node.op == Op::Subtract) &&
                             node.a == model.time && !isPlain(node.b);
        if (!graph.dependsOn(id, OnTime)) {
            images[id] = id;
        } else if (id == model.time || isMoved ||
                   (!isQuadrature(node.op) && isPlain(node.a) && isPlain(node.b) &&
                    isPlain(node.c))) {
            m_isTime[id] = id == model.time || isMoved;
        } else if (node.op == Op::If && m_isTime.contains(node.a)) {
            const NodeId isOpen = graph.make(Op::If, node.a, Graph::one, Graph::zero);
            m_isTime[isOpen] = false;
            const NodeId share = meanOf(isOpen);
            images[id] = graph.add(
                graph.make(Op::Scale, share, imageOf(node.b)),
                graph.make(Op::Scale, graph.subtract(Graph::one, share), imageOf(node.c)));
        } else {
            images[id] = graph.make(node.op, imageOf(node.a), imageOf(node.b), imageOf(node.c));
        }
    }
    std::vector<NodeId> result(nodes.size());
    std::ranges::transform(nodes, result.begin(), imageOf);
    return result;
}

Parameters Averaged::parametersAt(const Parameters& at) const
{
    // The number is prime, so that no wave is sampled at one phase only, and large enough to see a
    // season of one day in a year.
    constexpr int samples = 367;
    const Graph& graph = model.graph;
    std::vector<NodeId> constants;
    for (const auto& [id, isTime] : m_isTime) {
        constants.insert(constants.end(), {graph[id].a, graph[id].b, graph[id].c});
    }
    std::ranges::transform(m_means, std::back_inserter(constants), &Mean::of);
    std::erase_if(constants, [&](NodeId id) { return graph.dependsOn(id, ~OnParameters); });
    Evaluator values(graph);
    values.set(m_source.parameterInputs, at);
    values.run(record(graph, constants));
    const double period = m_forcing.periodAt(m_source, at);
    Vector means(m_means.size());
    Vector sizes = means;
    for (int k = 0; k < samples; ++k) {
        for (const auto& [id, isTime] : m_isTime) {
            const Node& node = graph[id];
            values[id] = isTime ? period * (k + 0.5) / samples
                                : apply(node.op, values[node.a], values[node.b], values[node.c]);
        }
        for (std::size_t i = 0; i < means.size(); ++i) {
            means[i] += values[m_means[i].of] / samples;
            sizes[i] += std::abs(values[m_means[i].of]) / samples;
        }
    }
    Parameters all = at;
    for (std::size_t i = 0; i < means.size(); ++i) {
        all.push_back(std::abs(means[i]) > formulaRounding * sizes[i] ? means[i] : 0);
    }
    return all;
}

InputMap Averaged::seasons(NodeId frequency) const
{
    InputMap back;
    for (const Mean& mean : m_means) {
        back[mean.input] = mean.event ? frequency : mean.of;
    }
    return back;
}

NodeId Averaged::inSource(Graph& graph, NodeId term) const
{
    return substitute(graph, {&term, 1}, seasons(Graph::one))[0];
}

Model Averaged::blended() const
{
    Model blend = model;
    Graph& graph = blend.graph;
    const NodeId share = addParameter(blend);
    const auto partWay = [&](NodeId from, NodeId to) {
        return graph.add(graph.multiply(graph.subtract(Graph::one, share), from),
                         graph.multiply(share, to));
    };
    InputMap parts = seasons(Graph::zero);
    std::ranges::for_each(parts,
                          [&](auto& part) { part.second = partWay(part.first, part.second); });
    rewrite(blend,
            [&](const std::vector<NodeId>& nodes) { return substitute(graph, nodes, parts); });
    blend.events = m_source.events;
    for (Event& event : blend.events) {
        for (auto& [i, value] : event.values) {
            value = partWay(blend.stateInputs[i], value);
        }
    }
    blend.statedPeriod = {graph.multiply(graph.constant(m_forcing.multiple), m_forcing.season), {}};
    return blend;
}

Model Averaged::withScaled(Graph graph, const std::vector<std::pair<int, NodeId>>& terms) const
{
    Model changed = m_source;
    changed.graph = std::move(graph);
    const NodeId factor = addParameter(changed);
    Graph& nodes = changed.graph;
    const auto add = [&](NodeId& to, NodeId term) {
        to = nodes.add(to, nodes.multiply(nodes.subtract(factor, Graph::one),
                                          substitute(nodes, {&term, 1}, seasons(Graph::zero))[0]));
    };
    for (const auto& [variable, term] : terms) {
        add(changed.rates[variable], term);
        for (const Mean& mean : m_means) {
            if (mean.event && changed.events[*mean.event].values.contains(variable)) {
                add(changed.events[*mean.event].values[variable],
                    derivativeBy(nodes, term, mean.input));
            }
        }
    }
    return changed;
}

} // namespace lucilia
