#include "core/periodic/bounds.h"

#include "core/model/natural_sizes.h"
#include "core/numerics/number_text.h"

namespace lucilia {
namespace {

/// Of a level, or of 1 if that is more: what the few operations of a factor leave of rounding.
constexpr double levelRounding = 1e-12;
/// How far into a rate its factors are sought. It bounds the work where branches share their nodes.
constexpr int deepest = 10;

bool isSameLevel(double a, double b)
{
    return std::abs(a - b) <= levelRounding * std::max(1.0, std::abs(a));
}

NodeId derivativeOf(Graph& graph, NodeId node, NodeId x)
{
    return differentiate(graph, {&node, 1}, {{x, Graph::one}})[0];
}

} // namespace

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
    for (int i = 0; i < model.dimension(); ++i) {
        for (const double level : candidatesIn(graph, model.rates[i], model.stateInputs[i], 0)) {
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

std::optional<double> Barriers::rootOf(Graph& graph, NodeId node, NodeId x) const
{
    const NodeId slope = derivativeOf(graph, node, x);
    if (slope == Graph::zero || std::ranges::count(graph.ancestry({&slope, 1}), x) > 0) {
        return std::nullopt;
    }
    // A season may be off at any few times, so all that depends on the time alone is arbitrary too.
    const auto isSeason = [&](NodeId id) {
        return graph.dependsOn(id, OnTime) && !graph.dependsOn(id, OnState | OnFraction);
    };
    const Tape whole = record(graph, std::array{node, slope});
    Tape tape = whole;
    std::erase_if(tape, [&](const Instruction& step) { return isSeason(step.result); });
    Evaluator values(graph);
    values.set(m_model.parameterInputs, m_at);
    Vector roots;
    // Arbitrary numbers of order one, at which no terms cancel by chance.
    for (const double seed : {0.7548776662, 0.5698402910}) {
        const auto arbitrary = [&](NodeId input) { return 0.4 + std::fmod(seed * input, 1.0); };
        for (const PastTerm& term : m_model.arguments()) {
            values[term.input] = arbitrary(term.input);
        }
        values[m_model.time] = seed;
        for (const Instruction& step : whole) {
            values[step.result] = arbitrary(step.result);
            // Each side of a condition gets a turn.
            if (step.op == Op::If && isSeason(step.a) && !roots.empty()) {
                values[step.a] = 0;
            }
        }
        for (const int parameter : m_moved) {
            const NodeId input = m_model.parameterInputs[parameter];
            values[input] = m_at[parameter] * arbitrary(input);
        }
        values.run(tape);
        roots.push_back(values[x] - (values[node] / values[slope]));
    }
    if (!isSameLevel(roots[0], roots[1])) {
        return std::nullopt;
    }
    // Takes the rounding off a round level.
    constexpr double grain = 1e-14;
    return isSameLevel(roots[0], 0) ? 0 : roundedTo(roots[0], grain * std::abs(roots[0]));
}

Vector Barriers::candidatesIn(Graph& graph, NodeId node, NodeId x, int depth) const
{
    const Node parts = graph[node];
    if (depth > deepest || !graph.dependsOn(node, OnState) || graph.dependsOn(node, OnFraction)) {
        return {};
    }
    if (const std::optional<double> root = rootOf(graph, node, x)) {
        return {*root};
    }
    // A factor of a sum is one of its first term.
    Vector levels = candidatesIn(graph, parts.a, x, depth + 1);
    if (parts.op == Op::Multiply || parts.op == Op::Scale) {
        std::ranges::copy(candidatesIn(graph, parts.b, x, depth + 1), std::back_inserter(levels));
    }
    return levels;
}

std::optional<NodeId> Barriers::quotient(Graph& graph, NodeId f, int variable, double level) const
{
    return quotient(graph, f, m_model.stateInputs[variable], level, 0);
}

std::optional<NodeId> Barriers::quotient(Graph& graph, NodeId f, NodeId x, double level,
                                         int depth) const
{
    if (depth > deepest || !graph.dependsOn(f, OnState) || graph.dependsOn(f, OnFraction)) {
        return std::nullopt;
    }
    if (const std::optional<double> root = rootOf(graph, f, x); root && isSameLevel(*root, level)) {
        return derivativeOf(graph, f, x);
    }
    const Node node = graph[f];
    const std::optional<NodeId> a = quotient(graph, node.a, x, level, depth + 1);
    const auto ofB = [&] { return quotient(graph, node.b, x, level, depth + 1); };
    switch (node.op) {
    case Op::Add:
    case Op::Subtract: {
        const std::optional<NodeId> b = a ? ofB() : std::nullopt;
        return b ? std::optional(graph.make(node.op, *a, *b)) : std::nullopt;
    }
    case Op::Multiply:
    case Op::Scale:
        if (const std::optional<NodeId> b = a ? std::nullopt : ofB()) {
            return graph.make(node.op, node.a, *b);
        }
        [[fallthrough]];
    case Op::Divide:
    case Op::Ratio:
    case Op::Negate:
        return a ? std::optional(graph.make(node.op, *a, node.b)) : std::nullopt;
    case Op::Power:
        if (a && graph[node.b].op == Op::Constant && graph[node.b].value >= 1) {
            return graph.multiply(
                *a, graph.make(Op::Power, node.a, graph.subtract(node.b, Graph::one)));
        }
        break;
    default:
        break;
    }
    return std::nullopt;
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
    return std::ranges::any_of(m_levels[variable], [&](double level) {
        return level == 0 ? x == 0 : isSameLevel(level, x);
    });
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
