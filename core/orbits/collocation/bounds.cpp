#include "core/orbits/collocation/bounds.h"

#include "core/model/structure/factors.h"
#include "core/model/structure/natural_sizes.h"

namespace lucilia {

double Bounds::coordinateOf(double x) const
{
    return isLogarithmic() ? (std::isfinite(low) ? std::log(x - low) : 0) -
                                 (std::isfinite(high) ? std::log(high - x) : 0)
                           : x / size;
}

double Bounds::valueOf(double u) const
{
    if (std::isfinite(high)) {
        return std::isfinite(low) ? low + ((high - low) / (1 + std::exp(-u))) : high - std::exp(-u);
    }
    return std::isfinite(low) ? low + std::exp(u) : size * u;
}

NodeId Bounds::valueOf(Graph& graph, NodeId u) const
{
    if (std::isfinite(low) && std::isfinite(high)) {
        // The derivative of the form with exponentials would overflow.
        const NodeId step = graph.make(Op::Tanh, graph.multiply(graph.constant(0.5), u));
        return graph.add(graph.constant((low + high) / 2),
                         graph.multiply(graph.constant((high - low) / 2), step));
    }
    if (std::isfinite(high)) {
        return graph.subtract(graph.constant(high), graph.make(Op::Exp, graph.negate(u)));
    }
    return std::isfinite(low) ? graph.add(graph.constant(low), graph.make(Op::Exp, u))
                              : graph.multiply(graph.constant(size), u);
}

double Bounds::derivativeAt(double x) const
{
    return isLogarithmic() ? (1 / (x - low)) + (1 / (high - x)) : 1 / size;
}

Barriers::Barriers(const Model& model, const ParameterSlice& slice)
    : m_model(model)
    , m_at(slice.generic())
    , m_sizes(naturalSizes(model, m_at))
    , m_moved(slice.moved())
    , m_inferred(inferPopulations(model, slice.corners()))
    , m_levels(model.dimension())
    , m_isSet(model.dimension())
{
    Graph graph = model.graph;
    const FactorFinder finder(model, graph, m_at, m_sizes, m_moved);
    for (int i = 0; i < model.dimension(); ++i) {
        for (const auto [node, level] : finder.candidatesIn(model.rates[i], i)) {
            if (!holdsAt(i, level) && quotient(graph, model.rates[i], i, level)) {
                m_levels[i].push_back(level);
            }
        }
        // An event keeps no level but that of a population which it multiplies.
        for (const Event& event : model.events) {
            if (event.kind == Event::Kind::Every && event.values.contains(i)) {
                m_isSet[i] =
                    m_isSet[i] || !staysPositive(i) || !quotient(graph, event.values.at(i), i, 0);
                std::erase_if(m_levels[i], [&](double level) { return level != 0 || m_isSet[i]; });
            }
        }
    }
}

std::optional<NodeId> Barriers::quotient(Graph& graph, NodeId f, int variable, double level) const
{
    const FactorFinder finder(m_model, graph, m_at, m_sizes, m_moved);
    return finder.quotient(f, variable, finder.factorAt(variable, level));
}

bool Barriers::isPopulation(int variable) const
{
    return m_model.variables[variable].isNonnegative ||
           std::ranges::count(m_inferred, variable, &InferredPopulation::variable) > 0;
}

bool Barriers::staysPositive(int variable) const
{
    return isPopulation(variable) &&
           std::ranges::none_of(m_inferred, [&](const InferredPopulation& each) {
               return each.variable == variable && each.isOverdrawn;
           });
}

bool Barriers::holdsAt(int variable, double x) const
{
    return std::ranges::any_of(m_levels[variable],
                               [&](double level) { return isSameLevel(level, x); });
}

Coordinates Barriers::around(const Vector& min, const Vector& max) const
{
    Coordinates all(min.size());
    for (int i = 0; i < sizeOf(all); ++i) {
        all[i].size = m_sizes[i];
        if (holdsAt(i, min[i]) || holdsAt(i, max[i]) || m_isSet[i]) {
            continue;
        }
        Bounds& bounds = all[i];
        for (const double level : m_levels[i]) {
            bounds.low = level < min[i] ? std::max(bounds.low, level) : bounds.low;
            bounds.high = level > max[i] ? std::min(bounds.high, level) : bounds.high;
        }
        if (staysPositive(i) && min[i] > 0 && bounds.low < 0) {
            bounds = {.low = 0, .size = m_sizes[i]};
        }
    }
    return all;
}

} // namespace lucilia
