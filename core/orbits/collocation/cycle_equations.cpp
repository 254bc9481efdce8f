#include "core/orbits/collocation/cycle_equations.h"

#include "core/continuation/tolerances.h"
#include "core/equilibria/steady_equations.h"
#include "core/model/structure/applicability.h"

namespace lucilia {
OrbitProblem::OrbitProblem(const Model& source, ParameterSlice where, const Range& scale)
    : model(source)
    , slice(std::move(where))
    , range(scale)
    , barriers(source, slice)
    , forcing(forcingIn(source, slice.domain()))
{
    require(Analysis::Orbits, model, slice.domain());
}

CycleEquations::CycleEquations(const OrbitProblem& problem, Coordinates coordinates)
    : m_problem(problem)
    , m_coordinates(std::move(coordinates))
    , m_moved(problem.slice.moved())
    , m_arguments(problem.model.arguments())
    , m_values(compile())
    , m_periodChanges(problem.model.dimension())
{
    if (problem.forcing) {
        m_discontinuityFinder.emplace(problem.model);
    }
}

/// A factor of the rate that vanishes at a bound is cancelled, so that u may fall far below the
/// logarithm of the least number.
NodeId CycleEquations::rateOf(Graph& graph, int variable, const InputMap& arguments) const
{
    const auto [low, high, size] = m_coordinates[variable];
    const NodeId u = model().stateInputs[variable];
    const auto exp = [&](NodeId power) { return graph.make(Op::Exp, power); };
    const bool hasBoth = std::isfinite(low) && std::isfinite(high);
    NodeId rate = model().rates[variable];
    NodeId factor = graph.constant(hasBoth                                   ? high - low
                                   : m_coordinates[variable].isLogarithmic() ? 1
                                                                             : 1 / size);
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

CycleEquations::Law CycleEquations::lawOf(Graph& graph, std::vector<NodeId> rates) const
{
    Law law{rates};
    law.outputs = std::move(rates);
    for (const Coefficient<NodeId>& each : coefficientsOf(model(), graph, law.rates)) {
        (graph.dependsOn(each.term.input, OnFraction) ? law.distributions[each.term.delay].densities
                                                      : law.linearisation)
            .push_back(each);
        law.outputs.push_back(each.value);
    }
    const auto changesBy = [&](NodeId input) {
        const std::vector<NodeId> changes = differentiate(graph, law.rates, {{input, Graph::one}});
        law.outputs.insert(law.outputs.end(), changes.begin(), changes.end());
        return changes;
    };
    for (const int parameter : m_moved) {
        law.rateChanges.push_back(changesBy(model().parameterInputs[parameter]));
    }
    law.timeChanges = changesBy(model().time);
    law.tape = record(graph, law.outputs, OnState | OnTime);
    return law;
}

Graph CycleEquations::compile()
{
    Graph graph = model().graph;
    const MovingDelays moving(model(), graph, ~OnFraction, 1, [&](int variable, NodeId u) {
        return m_coordinates[variable].valueOf(graph, u);
    });
    std::vector<NodeId> rates;
    rates.reserve(model().variables.size());
    for (int i = 0; i < model().dimension(); ++i) {
        rates.push_back(rateOf(graph, i, moving.arguments));
    }
    m_laws.push_back(lawOf(graph, rates));
    for (const Event& event : model().events) {
        std::ranges::fill(rates, Graph::zero);
        for (const auto& [i, value] :
             event.kind == Event::Kind::Every ? event.values : std::map<int, NodeId>()) {
            // Only a variable that events multiply is held as its logarithm.
            const std::optional<NodeId> factor =
                m_coordinates[i].isLogarithmic() ? m_problem.barriers.quotient(graph, value, i, 0)
                                                 : std::nullopt;
            const NodeId jump = factor ? graph.make(Op::Log, *factor)
                                       : graph.divide(graph.subtract(value, model().stateInputs[i]),
                                                      graph.constant(m_coordinates[i].size));
            rates[i] = substitute(graph, {&jump, 1}, moving.arguments)[0];
        }
        m_laws.push_back(lawOf(graph, rates));
    }
    std::vector<NodeId> outputs;
    for (const Law& law : m_laws) {
        outputs.insert(outputs.end(), law.outputs.begin(), law.outputs.end());
    }
    const CyclePast& past = m_past.emplace(model(), graph, moving, outputs);
    for (Law& law : m_laws) {
        for (auto& [delay, distribution] : law.distributions) {
            std::vector<NodeId> densities;
            std::ranges::transform(distribution.densities, std::back_inserter(densities),
                                   &Coefficient<NodeId>::value);
            distribution.tape = recordInside(graph, densities);
            distribution.reads = past.distributedDelaysIn(graph, densities);
        }
    }
    outputs.insert(outputs.end(), past.needs().begin(), past.needs().end());
    outputs.push_back(m_season = m_problem.forcing.value_or(Forcing{Graph::one}).season);
    for (const int parameter : m_moved) {
        outputs.push_back(m_seasonChanges.emplace_back(differentiate(
            graph, {&m_season, 1}, {{model().parameterInputs[parameter], Graph::one}})[0]));
    }
    std::ranges::transform(model().delays, std::back_inserter(outputs), &Delay::shortest);
    m_parameterTape = record(graph, outputs);
    std::erase_if(m_parameterTape, [&](const Instruction& step) {
        return graph.dependsOn(step.result, OnState | OnTime);
    });
    return graph;
}

bool CycleEquations::moveTo(std::span<const double> fractions, int forcingPeriods)
{
    ParameterSlice::Place place = m_problem.slice(fractions);
    const bool hasMoved =
        place.values != m_place.values || forcingPeriods != m_forcingPeriods || m_law == nullptr;
    m_place = std::move(place);
    m_forcingPeriods = forcingPeriods;
    m_law = m_laws.data();
    m_meshSpeeds.clear();
    m_values.set(model().parameterInputs, m_place.values);
    m_values.run(m_parameterTape);
    if (m_discontinuityFinder && hasMoved) {
        m_discontinuities = std::isnormal(forcedPeriod())
                                ? (*m_discontinuityFinder)(m_place.values, forcedPeriod())
                                : Discontinuities();
    }
    return std::ranges::all_of(model().delays, [&](const Delay& each) {
        return each.isVariable || m_values[each.shortest] > -roundingError;
    });
}

bool CycleEquations::moveTo(const Cycle& cycle)
{
    const std::array fractions = {m_problem.range.fractionOf(cycle.value), cycle.height};
    const bool isValid = moveTo(fractions, m_forcingPeriods);
    // This keeps the conversion to an integer in range.
    constexpr double mostForcingPeriods = 1e6;
    const double forcingPeriods =
        m_discontinuityFinder ? std::round(m_forcingPeriods * cycle.period() / forcedPeriod()) : 1;
    return forcingPeriods == m_forcingPeriods ||
                   !(forcingPeriods >= 1 && forcingPeriods < mostForcingPeriods)
               ? isValid
               : moveTo(fractions, static_cast<int>(forcingPeriods));
}

double CycleEquations::forcedPeriodChange(int axis) const
{
    double sum = 0;
    for (std::size_t k = 0; k < m_moved.size(); ++k) {
        sum += m_place.derivatives[axis][m_moved[k]] * m_values[m_seasonChanges[k]];
    }
    return sum / m_values[m_season];
}

double CycleEquations::meshSpeedAt(int axis, const Profile::Place& place) const
{
    return std::lerp(m_meshSpeeds[axis][place.interval], m_meshSpeeds[axis][place.interval + 1],
                     place.fraction);
}

/// A reading at the age τ moves by τ d(log T) with the period, and against the profile by as much
/// as the mesh moves less there than at the present. A derivative also shrinks as its interval
/// grows.
void CycleEquations::couple(const Cycle& cycle, const Coefficient<NodeId>& coefficient,
                            const CyclePast::Reading& reading, Coupling& into)
{
    const auto& [row, term, node] = coefficient;
    const double value = m_scale * reading.share * m_values[node];
    const bool isNeutral = term.kind == PastTerm::Kind::DelayedDerivative;
    const int interval = reading.place.interval;
    const double length = cycle.profile.length(interval);
    const double factor = isNeutral ? value / (length * cycle.period()) : value;
    for (std::size_t j = 0; j < into.weights.size(); ++j) {
        into.weights[j] += factor * (isNeutral ? reading.slopes : reading.weights)[j];
    }
    into.value += value;
    if (term.isPresent()) {
        return;
    }
    const double shift = value * m_values[m_past->speedOf(term)];
    const double stretch = isNeutral ? value * m_values[term.input] : 0;
    m_periodChanges[row] += (shift * reading.age) - stretch;
    for (int axis = 0; axis < sizeOf(m_meshSpeeds); ++axis) {
        const Vector& speeds = m_meshSpeeds[axis];
        m_meshChanges[axis][row] +=
            (shift * cycle.period() *
             (meshSpeedAt(axis, m_present.place) - meshSpeedAt(axis, reading.place))) -
            (stretch * (speeds[interval + 1] - speeds[interval]) / length);
    }
}

void CycleEquations::addCouplings(const Cycle& cycle)
{
    const auto begin = [&](const Coefficient<NodeId>& coefficient,
                           const CyclePast::Reading& reading) {
        m_couplings.push_back({coefficient.row,
                               coefficient.term.variable,
                               reading.place.interval,
                               reading.place.turn,
                               {},
                               0,
                               coefficient.term.isPresent() && m_law == m_laws.data(),
                               coefficient.term.kind == PastTerm::Kind::DelayedDerivative});
    };
    m_couplings.clear();
    for (const Coefficient<NodeId>& each : m_law->linearisation) {
        const CyclePast::Reading& reading =
            each.term.isPresent() ? m_present : m_past->readings(each.term.delay)[0];
        begin(each, reading);
        couple(cycle, each, reading, m_couplings.back());
    }
    for (const auto& [delay, distribution] : m_law->distributions) {
        const std::size_t count = distribution.densities.size();
        const CyclePast::Reading* last = nullptr;
        for (const CyclePast::Reading& reading : m_past->readings(delay)) {
            if (last == nullptr || last->place.interval != reading.place.interval ||
                last->place.turn != reading.place.turn) {
                std::ranges::for_each(distribution.densities,
                                      [&](const auto& each) { begin(each, reading); });
            }
            last = &reading;
            m_past->enter(delay, reading, distribution.reads);
            m_values.runInside(distribution.tape, reading.fraction);
            for (std::size_t k = 0; k < count; ++k) {
                couple(cycle, distribution.densities[k], reading,
                       m_couplings[m_couplings.size() - count + k]);
            }
        }
    }
}

bool CycleEquations::evaluate(const Cycle& cycle, int interval, int point,
                              const Disturbance* disturbance)
{
    const Profile& profile = cycle.profile;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(profile.degree);
    const bool isJump = !m_discontinuities.events.empty() && profile.isJump(interval);
    const double fraction = isJump ? 0 : basis.points()[point];
    double time = profile.mesh[interval] + (fraction * profile.length(interval));
    m_law = m_laws.data();
    m_scale = 1;
    if (isJump) {
        int earlier = 0;
        for (int i = 0; i < interval; ++i) {
            earlier += profile.isJump(i) ? 1 : 0;
        }
        m_law = &m_laws[1 + m_discontinuities.events[earlier % m_discontinuities.events.size()]];
        m_scale = 1 / (profile.length(interval) * cycle.period());
    }
    // At a discontinuity the time is taken slightly early, so that a switch and a delayed jump are
    // read on their near sides.
    if (!m_discontinuities.all.empty() && (isJump || point + 1 == profile.degree)) {
        time -= isJump ? 2 * Profile::sameDiscontinuity
                       : std::min(2 * Profile::sameDiscontinuity, profile.length(interval) / 2);
    }
    m_present = {{interval, fraction, 0}, basis.values(fraction)};
    if (!m_past->read(m_values, cycle, time, m_present, disturbance)) {
        return false;
    }
    // Beyond so many e-folds, the product of a few populations leaves the range of a double.
    constexpr double deepTrough = 120;
    const auto isDeep = [&](const PastTerm& term) {
        return std::abs(m_values[term.input]) > deepTrough &&
               m_coordinates[term.variable].isLogarithmic();
    };
    const Evaluator::Quadrature quadrature = [this](NodeId node) { return m_past->integral(node); };
    if (std::ranges::any_of(m_arguments, isDeep)) {
        m_values.runWide(m_law->tape, quadrature);
    } else {
        m_values.run(m_law->tape, quadrature);
    }
    for (int i = 0; i < profile.dimension; ++i) {
        const double byPhase = m_scale * m_values[m_law->timeChanges[i]] * cycle.period();
        m_periodChanges[i] = (byPhase * time) - (isJump ? rate(i) : 0);
        for (int axis = 0; axis < sizeOf(m_meshSpeeds); ++axis) {
            m_meshChanges[axis].resize(profile.dimension);
            const Vector& speeds = m_meshSpeeds[axis];
            // The interval's own growth counts as that of the rate over it.
            m_meshChanges[axis][i] = (byPhase * meshSpeedAt(axis, m_present.place)) +
                                     (isJump ? 0
                                             : rate(i) * (speeds[interval + 1] - speeds[interval]) /
                                                   profile.length(interval));
        }
    }
    addCouplings(cycle);
    return true;
}

double CycleEquations::rateChange(int variable, int axis) const
{
    double sum = m_meshSpeeds.empty() ? 0 : m_meshChanges[axis][variable];
    for (std::size_t k = 0; k < m_moved.size(); ++k) {
        if (const double speed = m_place.derivatives[axis][m_moved[k]]; speed != 0) {
            sum += speed * m_scale * m_values[m_law->rateChanges[k][variable]];
        }
    }
    return sum;
}

double CycleEquations::work() const
{
    // By measurement, a reading takes about as long as this many entries of sparse factors.
    constexpr double perReading = 4;
    return perReading * m_past->count();
}

} // namespace lucilia
