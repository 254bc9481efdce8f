#include "core/equilibria/conservation.h"

#include "core/continuation/tolerances.h"
#include "core/equilibria/faces.h"
#include "core/integration/right_hand_side.h"
#include "core/model/structure/forcing.h"
#include "core/model/structure/natural_sizes.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/quadrature/univariate.h"

#include <numbers>

namespace lucilia {

Conservation::Conservation(const Model& model, const Parameters& generic, const Progress& progress)
    : m_dynamics(model, 0, false)
    , m_progress(progress.silent())
    , m_values(m_dynamics.model.graph)
    , m_sizes(naturalSizes(model, generic))
    , m_reference(m_sizes)
{
    std::vector<NodeId> outputs = model.rates;
    outputs.insert(outputs.end(), m_dynamics.termSizes.begin(), m_dynamics.termSizes.end());
    m_rates = record(m_dynamics.model.graph, outputs);
    m_generic = weightsAt(generic);
    if (m_generic.empty()) {
        return;
    }
    // The history's total would be lost beside a far larger one.
    const double start = maxNorm(quotients(startAt(generic), m_sizes));
    m_reference = scaled(m_sizes, start > 0 ? std::min(start, 1.0) : 1);
    m_isSeparable = testSeparability();
}

Vector Conservation::startAt(const Parameters& at) const
{
    const Trajectory nothingYet(m_dynamics.model.dimension());
    return RightHandSide(m_dynamics, at, nothingYet).initialState();
}

double Conservation::termSizeOf(const Vector& weights) const
{
    double size = 0;
    for (int i = 0; i < sizeOf(weights); ++i) {
        size += std::abs(weights[i]) * m_values[m_dynamics.termSizes[i]] / m_sizes[i];
    }
    return size;
}

/// If w·f is separable, the change that one delay's reading makes does not depend on what is read
/// at any other time.
bool Conservation::testSeparability()
{
    const Vector state = genericState(m_reference, 1, 1);
    const Vector delayed = genericState(m_reference, 2, 1);
    for (int delay = 0; delay < sizeOf(m_dynamics.delays); ++delay) {
        // What is on its way is known only for a point delay that reads values.
        const Delay& own = m_dynamics.model.delays[delay];
        if (own.isNeutral) {
            return false;
        }
        const Vector here =
            plus(ratesWith(m_reference, delayed, delay), -1, ratesWith(m_reference, state, delay));
        const Vector there =
            plus(ratesWith(state, delayed, delay), -1, ratesWith(state, state, delay));
        for (const Vector& weights : m_generic) {
            if (std::abs(dot(weights, own.distribution ? here : plus(here, -1, there))) >
                solutionError * termSizeOf(weights)) {
                return false;
            }
        }
    }
    return true;
}

Vector Conservation::ratesWith(const Vector& state, const Vector& delayed, std::optional<int> delay)
{
    // This is the measured cost of the vectors that are made around each call.
    constexpr double overhead = 3e-7;
    m_progress.spend(overhead + m_values.takeWork());
    const Model& model = m_dynamics.model;
    m_values.set(model.stateInputs, state);
    for (const PastTerm& term : model.pastTerms) {
        m_values[term.input] =
            term.atRest((!delay || term.delay == delay ? delayed : state)[term.variable]);
    }
    m_values.run(m_rates);
    return quotients(m_values.get(model.rates), m_sizes);
}

std::vector<Vector> Conservation::weightsAt(const Parameters& at)
{
    // There are two samples for each variable and so many more. That is well over the n that could
    // show full rank, even if n is small.
    constexpr int spareSamples = 6;
    // The samples range over so many e-folds: enough for the terms to vary apart, but not for one
    // to drown the others.
    constexpr double spread = 1.5;
    const int n = sizeOf(m_reference);
    m_values.set(m_dynamics.model.parameterInputs, at);
    // Each rate is measured in units of its terms, so that neither a slow variable nor a large one
    // looks still.
    const Model& model = m_dynamics.model;
    // As a rule the weights are the same at all values, which two states show.
    const auto stillHolds = [&](int sample) {
        const Vector state = genericState(m_reference, sample, spread);
        const Vector rates = ratesWith(state, state, std::nullopt);
        return std::ranges::all_of(m_generic, [&](const Vector& weights) {
            return std::abs(dot(weights, rates)) <= roundingNoise * termSizeOf(weights);
        });
    };
    if (!m_generic.empty() && !m_dynamics.isForced && stillHolds(1) && stillHolds(2)) {
        return m_generic;
    }
    // A total may leak in one season only, or at an event.
    constexpr int seasons = 8;
    const double period = m_dynamics.isForced ? forcingPeriod(model, at).value_or(0) : 0;
    const int each = (2 * n) + spareSamples;
    Matrix samples(each * (period > 0 ? seasons + sizeOf(model.events) : 1), n);
    Vector units(n, nearUnderflow);
    for (int row = 0; row < samples.rows(); ++row) {
        const Vector state = genericState(m_reference, row + 1, spread);
        m_values[model.time] = period * row * std::numbers::phi;
        Vector rates = ratesWith(state, state, std::nullopt);
        if (const int event = (row / each) - seasons;
            event >= 0 && model.events[event].kind == Event::Kind::Every) {
            m_values.run(m_dynamics.ofParameters);
            m_values.run(m_dynamics.events[event]);
            rates.assign(n, 0);
            for (const auto& [variable, value] : model.events[event].values) {
                const double unit = period * m_sizes[variable];
                rates[variable] = (m_values[value] - state[variable]) / unit;
                units[variable] = std::max(units[variable], std::abs(m_values[value]) / unit);
            }
        }
        for (int i = 0; i < n; ++i) {
            samples(row, i) = rates[i];
            units[i] = std::max(units[i], m_values[m_dynamics.termSizes[i]] / m_sizes[i]);
        }
    }
    m_values[model.time] = 0;
    for (int i = 0; i < n; ++i) {
        units[i] = units[i] > nearUnderflow ? units[i] : 1;
        for (int row = 0; row < samples.rows(); ++row) {
            samples(row, i) /= units[i];
        }
    }
    if (!allFinite(samples.entries())) {
        return {};
    }
    std::vector<Vector> basis;
    // A total that leaks by more than some hundreds of roundings of its terms is not conserved.
    for (Vector weights : nullSpace(samples, fullAccuracy)) {
        weights = quotients(weights, units);
        for (const Vector& earlier : basis) {
            weights = plus(weights, -dot(weights, earlier), earlier);
        }
        basis.push_back(scaled(weights, 1 / norm(weights)));
    }
    return basis;
}

void Conservation::moveTo(const Parameters& at)
{
    // The budget may end this half way.
    m_at.reset();
    const int n = sizeOf(m_reference);
    const Trajectory nothingYet(n);
    RightHandSide start(m_dynamics, at, nothingYet);
    const Vector initial = start.initialState();
    start.readPast(0, initial);
    m_delays.clear();
    for (int delay = 0; delay < sizeOf(m_dynamics.delays); ++delay) {
        m_delays.push_back(start.delay(delay));
    }
    const std::vector<Vector> basis = weightsAt(at);
    const bool isHistoryConstant = std::ranges::none_of(m_dynamics.model.histories, [&](NodeId id) {
        return m_dynamics.model.graph.dependsOn(id, OnTime);
    });
    m_totals.clear();
    for (const Vector& generic : m_generic) {
        // The generic weights are projected, so that the weights change smoothly with the
        // parameters.
        Vector weights(n);
        for (const Vector& vector : basis) {
            weights = plus(weights, dot(generic, vector), vector);
        }
        Total total{weights, dot(weights, quotients(initial, m_sizes)), 0};
        for (int i = 0; i < n; ++i) {
            total.size += std::abs(weights[i]) * m_reference[i] / m_sizes[i];
        }
        for (int delay = 0; delay < sizeOf(m_delays); ++delay) {
            // This only keeps a delay of zero out of the denominator.
            constexpr double shortestDelay = 1e-100;
            // The offset keeps an integrand that vanishes from being refined without end.
            const double offset = total.size / std::max(m_delays[delay], shortestDelay);
            const auto inTransit = [&](double time) {
                Vector past(n);
                for (int i = 0; i < n; ++i) {
                    past[i] = start.history(i, time);
                }
                return offset + dot(weights, ratesWith(m_reference, past, delay));
            };
            total.value += (isHistoryConstant ? m_delays[delay] * inTransit(0)
                                              : integrate(inTransit, -m_delays[delay], 0)) -
                           (offset * m_delays[delay]);
        }
        m_totals.push_back(total);
    }
    m_at = at;
}

Vector Conservation::defects(const Vector& state, const Parameters& at)
{
    if (m_at != at) {
        moveTo(at);
    }
    Vector amounts = quotients(state, m_sizes);
    for (int delay = 0; delay < sizeOf(m_delays); ++delay) {
        amounts = plus(amounts, m_delays[delay], ratesWith(m_reference, state, delay));
    }
    // This is the measured cost of a product and a sum.
    constexpr double perWeight = 1e-9;
    m_progress.spend(perWeight * count() * sizeOf(state));
    Vector result;
    for (const Total& total : m_totals) {
        result.push_back((dot(total.weights, amounts) - total.value) / total.size);
    }
    return result;
}

} // namespace lucilia
