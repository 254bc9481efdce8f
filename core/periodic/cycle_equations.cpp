#include "core/periodic/cycle_equations.h"

#include "core/model/applicability.h"
#include "core/stability/steady_equations.h"

namespace lucilia {
namespace {

double disturbanceAt(const CycleEquations::Disturbance& disturbance, const Profile& profile,
                     const Profile::Place& place, const LagrangeBasis::Weights& weights,
                     int variable)
{
    Complex sum = 0;
    for (int j = 0; j <= profile.degree; ++j) {
        const int node = (place.interval * profile.degree) + j;
        sum += weights[j] * (node == profile.nodes() ? disturbance.multiplier : 1) *
               disturbance.values[((node % profile.nodes()) * profile.dimension) + variable];
    }
    return (sum * std::pow(disturbance.multiplier, place.turn)).real();
}

} // namespace

OrbitProblem::OrbitProblem(const Model& source, ParameterSlice where, const Range& scale)
    : model(source)
    , slice(std::move(where))
    , range(scale)
    , barriers(source, slice)
{
    require(Analysis::Orbits, model, {slice.generic(), slice.moved()});
}

CycleEquations::CycleEquations(const OrbitProblem& problem, Coordinates coordinates)
    : m_problem(problem)
    , m_coordinates(std::move(coordinates))
    , m_moved(problem.slice.moved())
    , m_arguments(problem.model.arguments())
    , m_values(compile())
    , m_delayed(problem.model.delays.size())
{
}

/// A factor of the rate that vanishes at a bound is cancelled, so that u may fall far below the
/// logarithm of the least number.
NodeId CycleEquations::rateOf(Graph& graph, int variable, const InputMap& arguments) const
{
    const auto [low, high] = m_coordinates[variable];
    const NodeId u = model().stateInputs[variable];
    const auto exp = [&](NodeId power) { return graph.make(Op::Exp, power); };
    const bool hasBoth = std::isfinite(low) && std::isfinite(high);
    NodeId rate = model().rates[variable];
    NodeId factor = graph.constant(hasBoth ? high - low : 1);
    for (const double level : {low, high}) {
        if (!std::isfinite(level)) {
            continue;
        }
        if (const std::optional<NodeId> rest =
                m_problem.barriers.quotient(graph, rate, variable, level)) {
            rate = level == low ? *rest : graph.negate(*rest);
            continue;
        }
        // 1 / |x − level|
        const NodeId inverse = exp(level == low ? graph.negate(u) : u);
        factor = graph.multiply(factor, hasBoth ? graph.divide(graph.add(Graph::one, inverse),
                                                               graph.constant(high - low))
                                                : inverse);
    }
    return graph.multiply(factor, substitute(graph, {&rate, 1}, arguments)[0]);
}

Graph CycleEquations::compile()
{
    Graph graph = model().graph;
    const MovingDelays moving(model(), graph, ~0, 1, [&](int variable, NodeId u) {
        return m_coordinates[variable].valueOf(graph, u);
    });
    m_lengths = moving.lengths;
    m_heldLengths = moving.held;
    m_termsOf.resize(m_lengths.size());
    m_speeds.resize(model().graph.size());
    for (const PastTerm& term : model().pastTerms) {
        m_termsOf[term.delay].push_back(term);
        m_speeds[term.input] = graph.input(OnState);
    }
    for (const MovingDelays::Derivative& speed : moving.derivatives) {
        m_speeds[speed.term.input] = speed.input;
    }
    for (int i = 0; i < model().dimension(); ++i) {
        m_rates.push_back(rateOf(graph, i, moving.arguments));
    }
    m_linearisation = coefficientsOf(model(), graph, m_rates);
    std::vector<NodeId> outputs = m_rates;
    std::ranges::transform(m_linearisation, std::back_inserter(outputs),
                           &Coefficient<NodeId>::value);
    for (const int parameter : m_moved) {
        std::ranges::copy(m_rateChanges.emplace_back(differentiate(
                              graph, m_rates, {{model().parameterInputs[parameter], Graph::one}})),
                          std::back_inserter(outputs));
    }
    for (const NodeId& length : m_lengths) {
        m_lengthTapes.push_back(record(graph, {&length, 1}, OnState));
        outputs.push_back(length);
    }
    m_parameterTape = record(graph, outputs);
    std::erase_if(m_parameterTape,
                  [&](const Instruction& step) { return graph.dependsOn(step.result, OnState); });
    m_stateTape = record(graph, outputs, OnState);
    return graph;
}

bool CycleEquations::moveTo(std::span<const double> fractions)
{
    m_place = m_problem.slice(fractions);
    m_values.set(model().parameterInputs, m_place.values);
    m_values.run(m_parameterTape);
    return std::ranges::all_of(model().delays, [&](const Delay& each) {
        return each.isVariable || m_values[each.length] > -SteadyEquations::delayRounding;
    });
}

bool CycleEquations::moveTo(const Cycle& cycle)
{
    return moveTo(std::array{m_problem.range.fractionOf(cycle.value), cycle.height});
}

bool CycleEquations::evaluate(const Cycle& cycle, int interval, int point,
                              const Disturbance* disturbance)
{
    // With a delay of so many periods, s − τ/T keeps only ten digits of its fraction.
    constexpr double mostPeriodsPerDelay = 1e6;
    const Profile& profile = cycle.profile;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(profile.degree);
    const double fraction = basis.points()[point];
    const double time = profile.mesh[interval] + (fraction * profile.length(interval));
    const double period = cycle.period();
    const auto read = [&](const Profile::Place& place, const LagrangeBasis::Weights& weights,
                          int variable) {
        return profile.combine(weights, place.interval, variable) +
               (disturbance != nullptr
                    ? disturbanceAt(*disturbance, profile, place, weights, variable)
                    : 0);
    };
    m_present = {{interval, fraction, 0}, basis.values(fraction)};
    for (int i = 0; i < profile.dimension; ++i) {
        m_values[model().stateInputs[i]] = read(m_present.place, m_present.weights, i);
    }
    for (int k = 0; k < sizeOf(m_lengths); ++k) {
        m_values.run(m_lengthTapes[k]);
        const double tau = m_values[m_heldLengths[k]] = m_values[m_lengths[k]];
        if (!(tau > -SteadyEquations::delayRounding && tau < mostPeriodsPerDelay * period)) {
            return false;
        }
        Profile::Place place = profile.locate(time - (std::max(tau, 0.0) / period));
        // Rounding must not move a very short delay into the next interval.
        place = place.turn > 0 || (place.turn == 0 && place.interval > interval) ? m_present.place
                                                                                 : place;
        m_delayed[k] = {place, basis.values(place.fraction)};
        const LagrangeBasis::Weights slopes = basis.derivatives(place.fraction);
        for (const PastTerm& term : m_termsOf[k]) {
            m_values[term.input] = read(place, m_delayed[k].weights, term.variable);
            m_values[m_speeds[term.input]] =
                read(place, slopes, term.variable) / (profile.length(place.interval) * period);
        }
    }
    // In e-folds: beyond this, the product of a few populations leaves the range of a double.
    constexpr double deepTrough = 120;
    const auto isDeep = [&](const PastTerm& term) {
        return std::abs(m_values[term.input]) > deepTrough &&
               m_coordinates[term.variable].isLogarithmic();
    };
    if (std::ranges::any_of(m_arguments, isDeep)) {
        m_values.runWide(m_stateTape);
    } else {
        m_values.run(m_stateTape);
    }
    m_coefficients.clear();
    for (const auto& [row, term, value] : m_linearisation) {
        m_coefficients.push_back({row, term, m_values[value]});
    }
    return true;
}

double CycleEquations::rateChange(int variable, int axis) const
{
    double sum = 0;
    for (std::size_t k = 0; k < m_moved.size(); ++k) {
        if (const double speed = m_place.derivatives[axis][m_moved[k]]; speed != 0) {
            sum += speed * m_values[m_rateChanges[k][variable]];
        }
    }
    return sum;
}

double CycleEquations::periodChange(const PastTerm& term) const
{
    return m_values[m_heldLengths[term.delay]] * m_values[m_speeds[term.input]];
}

} // namespace lucilia
