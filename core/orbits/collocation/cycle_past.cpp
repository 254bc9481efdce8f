#include "core/orbits/collocation/cycle_past.h"

#include "core/continuation/tolerances.h"
#include "core/equilibria/steady_equations.h"
#include "core/expression/integral.h"
#include "core/expression/kernel_peaks.h"
#include "core/model/terms/threshold.h"

namespace lucilia {

CyclePast::CyclePast(const Model& model, Graph& graph, const MovingDelays& moving,
                     std::span<const NodeId> outputs)
    : m_model(model)
    , m_speeds(model.graph.size())
{
    for (std::size_t k = 0; k < model.delays.size(); ++k) {
        m_delays.push_back({.ends = moving.ends[k], .held = moving.held[k]});
        m_needs.insert(m_needs.end(), moving.ends[k].begin(), moving.ends[k].end());
    }
    for (const PastTerm& term : model.pastTerms) {
        m_delays[term.delay].terms.push_back(term);
        m_speeds[term.input] = graph.input(OnState);
    }
    for (const MovingDelays::Derivative& speed : moving.derivatives) {
        m_speeds[speed.term.input] = speed.input;
    }
    for (const Threshold& threshold : model.thresholds) {
        const bool switches = !switchingFunctions(graph, {&threshold.speed, 1}).empty();
        for (int k = threshold.delays[0]; k < threshold.delays[1]; ++k) {
            m_delays[k].readsSeason = switches && model.delays[k].distribution;
        }
        m_needs.push_back(m_thresholds.emplace_back(
            substitute(graph, {&threshold.length, 1}, moving.arguments)[0]));
    }
    std::vector<NodeId> all(outputs.begin(), outputs.end());
    all.insert(all.end(), m_needs.begin(), m_needs.end());
    for (const NodeId node : changingIntegrals(graph, all)) {
        const NodeId integrand = graph[node].a;
        if (std::vector<int> distributions = distributedDelaysIn(graph, {&integrand, 1});
            !distributions.empty()) {
            m_integrals[node] = std::move(distributions);
        }
    }
    std::vector<NodeId> laws = model.laws();
    std::ranges::transform(model.thresholds, std::back_inserter(laws), &Threshold::length);
    for (const NodeId node : changingIntegrals(graph, laws)) {
        const NodeId integrand = graph[node].a;
        for (const Separated& term : separated(graph, integrand)) {
            for (const int distribution : distributedDelaysIn(graph, {&integrand, 1})) {
                NodeId& kernel = m_delays[distribution].kernel;
                kernel =
                    graph.add(kernel, substitute(graph, {&term.kernel, 1}, moving.arguments)[0]);
            }
        }
    }
    for (Lag& lag : m_delays) {
        lag.kernelTape = recordInside(graph, {&lag.kernel, 1});
        lag.operands = operandsOf(graph, {&lag.kernel, 1});
        lag.tape =
            record(graph, std::array{lag.ends[0], lag.ends[1], lag.kernel}, OnState | OnTime);
        m_needs.push_back(lag.kernel);
    }
    for (const NodeId length : m_thresholds) {
        m_thresholdTapes.push_back(record(graph, {&length, 1}, OnState | OnTime));
    }
}

std::vector<int> CyclePast::distributedDelaysIn(const Graph& graph,
                                                std::span<const NodeId> integrands) const
{
    const std::vector<NodeId> inside = insideOf(graph, integrands);
    std::vector<int> distributions;
    for (int k = 0; k < sizeOf(m_delays); ++k) {
        if ((m_delays[k].readsSeason &&
             std::ranges::binary_search(inside, m_model.delays[k].age())) ||
            std::ranges::any_of(m_delays[k].terms, [&](const PastTerm& term) {
                return std::ranges::binary_search(inside, term.input) ||
                       std::ranges::binary_search(inside, m_speeds[term.input]);
            })) {
            distributions.push_back(k);
        }
    }
    return distributions;
}

double CyclePast::valueAt(const Reading& reading, const LagrangeBasis::Weights& weights,
                          int variable) const
{
    const Profile& profile = m_cycle->profile;
    const double value = profile.combine(weights, reading.place.interval, variable);
    if (m_disturbance == nullptr) {
        return value;
    }
    Complex sum = 0;
    for (int j = 0; j <= profile.degree; ++j) {
        const int node = (reading.place.interval * profile.degree) + j;
        sum += weights[j] * (node == profile.nodes() ? m_disturbance->multiplier : 1) *
               m_disturbance->values[((node % profile.nodes()) * profile.dimension) + variable];
    }
    return value + (sum * std::pow(m_disturbance->multiplier, reading.place.turn)).real();
}

CyclePast::Reading CyclePast::readingAt(double age) const
{
    const Profile& profile = m_cycle->profile;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(profile.degree);
    Profile::Place place = profile.locate(m_time - (std::max(age, 0.0) / m_period));
    // Rounding must not move a very short delay into the next interval.
    if (place.turn > 0 || (place.turn == 0 && place.interval > m_present.place.interval)) {
        place = m_present.place;
    }
    return {place, basis.values(place.fraction), basis.derivatives(place.fraction), age};
}

void CyclePast::setTerms(const Lag& lag, const Reading& reading)
{
    Evaluator& values = *m_values;
    const double duration = m_cycle->profile.length(reading.place.interval) * m_period;
    for (const PastTerm& term : lag.terms) {
        const double slope = valueAt(reading, reading.slopes, term.variable) / duration;
        if (term.kind == PastTerm::Kind::DelayedDerivative) {
            const LagrangeBasis& basis = LagrangeBasis::ofDegree(m_cycle->profile.degree);
            values[term.input] = slope;
            values[m_speeds[term.input]] =
                valueAt(reading, basis.secondDerivatives(reading.place.fraction), term.variable) /
                (duration * duration);
        } else {
            values[term.input] = valueAt(reading, reading.weights, term.variable);
            values[m_speeds[term.input]] = slope;
        }
    }
}

/// Gauss's rule on each part of the range of θ that lies in one interval of the mesh.
void CyclePast::addReadings(Lag& lag, double from, double to)
{
    const GaussRule& rule = GaussRule::with(GaussRule::shortRule);
    const Profile& profile = m_cycle->profile;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(profile.degree);
    const double first = (*m_values)[lag.held[0]];
    const double span = (*m_values)[lag.held[1]] - first;
    if (span < 0) {
        std::swap(from, to);
    }
    const Profile::Place start = readingAt(first + (span * from)).place;
    for (int interval = start.interval, turn = start.turn; from != to;) {
        const double begin = profile.mesh[interval] + turn;
        const double edge = (((m_time - begin) * m_period) - first) / span;
        const double end =
            std::isfinite(edge) ? std::clamp(edge, std::min(from, to), std::max(from, to)) : to;
        for (int i = 0; i < rule.count && end != from; ++i) {
            const double fraction = from + ((end - from) * (rule.nodes[i] + 1) / 2);
            const double age = first + (span * fraction);
            const double within = (m_time - begin - (age / m_period)) / profile.length(interval);
            lag.readings.push_back({{interval, within, turn},
                                    basis.values(within),
                                    basis.derivatives(within),
                                    age,
                                    fraction,
                                    rule.weights[i] * std::abs(end - from) / 2});
        }
        from = end;
        turn -= interval == 0 ? 1 : 0;
        interval = (interval == 0 ? profile.intervals() : interval) - 1;
    }
}

void CyclePast::distributeReadings(Lag& lag)
{
    // The panels have this relative error. The rule is exact for twice the degree that it could
    // interpolate.
    constexpr double tolerance = 1e-10;
    Evaluator& values = *m_values;
    if (Vector operands = values.get(lag.operands); lag.panels.empty() || operands != lag.madeAt) {
        lag.madeAt = std::move(operands);
        lag.panels = kernelPanels(values, lag.kernelTape, lag.kernel,
                                  GaussRule::with(SeriesPanel::mostTerms), tolerance);
        double size = 0;
        std::ranges::for_each(lag.panels, [&](const SeriesPanel& panel) { size += panel.size(); });
        while (lag.panels.back().size() < roundingError * size) {
            lag.panels.pop_back();
        }
    }
    std::ranges::for_each(
        lag.panels, [&](const SeriesPanel& panel) { addReadings(lag, panel.from, panel.to); });
}

bool CyclePast::readDelay(int index)
{
    // With a delay of so many periods, s − τ/T keeps only ten digits of its fraction.
    constexpr double mostPeriodsPerDelay = 1e6;
    // Each period that a distributed delay covers has readings of its own.
    constexpr double mostPeriodsCovered = 300;
    Evaluator& values = *m_values;
    Lag& lag = m_delays[index];
    values.run(lag.tape, [this](NodeId node) { return integral(node); });
    const double first = values[lag.held[0]] = values[lag.ends[0]];
    const double last = values[lag.held[1]] = values[lag.ends[1]];
    lag.readings.clear();
    if (!(std::min(first, last) > -roundingError &&
          first + last < 2 * mostPeriodsPerDelay * m_period &&
          std::abs(last - first) < mostPeriodsCovered * m_period)) {
        return false;
    }
    if (!m_model.delays[index].distribution) {
        setTerms(lag, lag.readings.emplace_back(readingAt(last)));
    } else if (!lag.terms.empty() || lag.readsSeason) {
        distributeReadings(lag);
        m_count += static_cast<double>(lag.readings.size());
    }
    return true;
}

bool CyclePast::read(Evaluator& values, const Cycle& cycle, double time, const Reading& present,
                     const Disturbance* disturbance)
{
    m_values = &values;
    m_cycle = &cycle;
    m_disturbance = disturbance;
    m_present = present;
    m_time = time;
    m_period = cycle.period();
    values[m_model.time] = time * m_period;
    for (int i = 0; i < m_model.dimension(); ++i) {
        values[m_model.stateInputs[i]] = valueAt(present, present.weights, i);
    }
    const auto readAll = [&](int from, int to) {
        while (from < to && readDelay(from)) {
            ++from;
        }
        return from >= to;
    };
    int next = 0;
    for (int index = 0; index < sizeOf(m_thresholds); ++index) {
        const Threshold& threshold = m_model.thresholds[index];
        const auto step = [&](double held) {
            values[threshold.held] = held;
            const bool isRead = readAll(threshold.delays[0], threshold.delays[1]);
            values.run(m_thresholdTapes[index], [this](NodeId node) { return integral(node); });
            return isRead ? values[m_thresholds[index]] : NAN;
        };
        if (!threshold.isAtStart()) {
            if (!readAll(next, threshold.delays[0]) ||
                !solveThreshold(step, values[threshold.held])) {
                values[threshold.held] = 0;
                return false;
            }
            next = threshold.delays[1];
        }
    }
    return readAll(next, sizeOf(m_delays));
}

void CyclePast::enter(int delay, const Reading& reading, const std::vector<int>& others)
{
    setTerms(m_delays[delay], reading);
    for (const int other : others) {
        if (const Lag& lag = m_delays[other]; other != delay) {
            setTerms(lag, readingAt(std::lerp((*m_values)[lag.held[0]], (*m_values)[lag.held[1]],
                                              reading.fraction)));
        }
    }
}

std::optional<double> CyclePast::integral(NodeId node)
{
    const auto found = m_integrals.find(node);
    if (found == m_integrals.end()) {
        return std::nullopt;
    }
    const std::vector<int>& distributions = found->second;
    double sum = 0;
    for (const Reading& reading : m_delays[distributions[0]].readings) {
        enter(distributions[0], reading, distributions);
        sum += reading.share * m_values->integrandOf(node, reading.fraction);
    }
    return sum;
}

} // namespace lucilia
