#include "core/integration/right_hand_side.h"

#include "core/base/number_text.h"
#include "core/base/transformed.h"
#include "core/integration/history/break_points.h"
#include "core/integration/steppers/step_control.h"
#include "core/model/terms/threshold.h"
#include "core/numerics/precision.h"

namespace lucilia {
namespace {

Evaluator withParameters(const Dynamics& dynamics, const Parameters& at)
{
    const Model& model = dynamics.model;
    Evaluator values(model.graph);
    values.set(model.parameterInputs, at);
    values.run(dynamics.ofParameters);
    for (int i = 0; i < sizeOf(model.thresholds); ++i) {
        const Threshold& threshold = model.thresholds[i];
        const auto step = [&](double held) {
            values[threshold.held] = held;
            values.run(dynamics.thresholds[i]);
            return values[threshold.length];
        };
        if (threshold.isAtStart()) {
            values[threshold.held] = solveThreshold(step, 0) ? values[threshold.length] : NAN;
            values.run(dynamics.ofParameters);
        }
    }
    return values;
}

Vector finite(Vector sizes)
{
    std::ranges::replace_if(sizes, [](double size) { return !std::isfinite(size); }, 0.0);
    return sizes;
}

} // namespace

RightHandSide::RightHandSide(const Dynamics& dynamics, const Parameters& at,
                             const Trajectory& trajectory, Past past, double tolerance)
    : m_dynamics(dynamics)
    , m_trajectory(trajectory)
    , m_values(withParameters(dynamics, at))
    , m_historyValues(m_values)
    , m_past(std::move(past))
    , m_readers(dynamics.delays.size())
    , m_integrals(dynamics, trajectory, m_values, std::bind_front(&RightHandSide::readInStep, this),
                  tolerance)
    , m_quadrature(std::ref(m_integrals))
    // A loose tolerance will do, since the error after the last Newton step is its square.
    , m_thresholdTolerance(std::max(exactThreshold, std::sqrt(tolerance) / 100))
    , m_isNeutral(std::ranges::any_of(dynamics.model.delays, &Delay::isNeutral))
{
    for (const Variable& variable : dynamics.model.variables) {
        m_hasFloor.push_back(static_cast<char>(variable.isNonnegative));
    }
    m_isSteep.resize(m_hasFloor.size());
    for (const Dynamics::Root& root : dynamics.roots) {
        if (const double exponent = m_values[root.exponent];
            exponent != std::floor(exponent) &&
            std::ranges::all_of(root.factors, [&](NodeId id) { return m_values[id] > 0; })) {
            m_hasFloor[root.variable] = 1;
            if (exponent > 0 && exponent < 1) {
                m_isSteep[root.variable] = 1;
            }
        }
    }
}

void RightHandSide::runRates(const Vector& state)
{
    const auto isTiny = [](double x) { return x != 0 && std::abs(x) < needsWideRange; };
    if (m_dynamics.mayUnderflow && std::ranges::any_of(state, isTiny)) {
        m_values.runWide(m_dynamics.rates, m_quadrature);
    } else {
        run(m_dynamics.rates);
    }
}

/// Where a neutral delay vanishes, the rates read themselves. They are iterated, which converges
/// just where that equation is the limit of those with a short delay.
void RightHandSide::solveForRates(double time, const Vector& state)
{
    constexpr int mostPasses = 1000;
    const Model& model = m_dynamics.model;
    Vector sizes;
    m_isImplicit = true;
    for (int pass = 0; pass < mostPasses && m_isImplicit; ++pass) {
        m_isImplicit = false;
        for (const PastTerm& term : model.pastTerms) {
            if (term.kind == PastTerm::Kind::DelayedDerivative &&
                delay(term.delay) <= BreakPoints::resolution(time)) {
                const double rate = m_values[model.rates[term.variable]];
                sizes = sizes.empty() ? termSizes() : sizes;
                const double size =
                    std::abs(rate) + (term.variable < sizeOf(sizes) ? sizes[term.variable] : 0);
                m_isImplicit = m_isImplicit ||
                               !(std::abs(rate - m_values[term.input]) <= roundingNoise * size);
                m_values[term.input] = rate;
            }
        }
        if (m_isImplicit) {
            runRates(state);
        }
    }
}

void RightHandSide::operator()(double time, const Vector& state, Vector& rates)
{
    readPast(time, state);
    runRates(state);
    if (m_isNeutral) {
        solveForRates(time, state);
    }
    for (std::size_t i = 0; i < rates.size(); ++i) {
        rates[i] = m_failedThreshold || m_isImplicit ? NAN : m_values[m_dynamics.model.rates[i]];
    }
}

void RightHandSide::readPast(double time, const Vector& state)
{
    const Model& model = m_dynamics.model;
    m_values[model.time] = time;
    m_values.set(model.stateInputs, state);
    m_failedThreshold.reset();
    int next = 0;
    for (int index = 0; index < sizeOf(model.thresholds); ++index) {
        if (const Threshold& threshold = model.thresholds[index]; !threshold.isAtStart()) {
            for (; next < threshold.delays[0]; ++next) {
                read(next, time, state);
            }
            readToThreshold(index, time, state);
            next = threshold.delays[1];
        }
    }
    for (; next < sizeOf(m_readers); ++next) {
        read(next, time, state);
    }
}

void RightHandSide::run(const Tape& tape)
{
    if (m_dynamics.integrals.empty()) {
        m_values.run(tape);
    } else {
        m_values.run(tape, m_quadrature);
    }
}

void RightHandSide::read(int index, double time, const Vector& state)
{
    const Delay& own = m_dynamics.model.delays[index];
    if (own.isVariable) {
        run(m_dynamics.delays[index]);
    }
    // A term inside an integral gets the present value, which only the Jacobian uses.
    const bool isInstant = own.distribution || (!own.isVariable && delay(index) == 0);
    Reader& reader = m_readers[index];
    for (const PastTerm& term : m_dynamics.termsByDelay[index]) {
        m_values[term.input] =
            isInstant
                ? term.atRest(state[term.variable])
                : term.along(
                      delay(index),
                      [&](double age) { return valueAt(term.variable, time - age, reader); },
                      [&](double age) { return derivativeAt(term.variable, time - age, reader); });
    }
}

void RightHandSide::readToThreshold(int index, double time, const Vector& state)
{
    const Threshold& threshold = m_dynamics.model.thresholds[index];
    const auto step = [&](double held) {
        m_values[threshold.held] = held;
        for (int each = threshold.delays[0]; each < threshold.delays[1]; ++each) {
            // The search may stray far to either side of t = 0.
            m_readers[each].inHistory = time <= held || m_trajectory.size() == 0;
            read(each, time, state);
        }
        run(m_dynamics.thresholds[index]);
        return m_values[threshold.length];
    };
    // Development may stop, but not run backward.
    if (!solveThreshold(step, m_values[threshold.length], m_thresholdTolerance) ||
        !(m_values[threshold.speed] >= 0)) {
        m_failedThreshold = index;
        m_values[threshold.held] = m_values[threshold.length] = NAN;
    }
}

double RightHandSide::readInStep(const PastTerm& term, double time, int step)
{
    Reader reader{step, step < 0};
    const bool hadRead = m_readLastStep;
    const double value = term.along(
        0, [&](double) { return valueAt(term.variable, time, reader); },
        [&](double) { return derivativeAt(term.variable, time, reader); });
    m_readLastStep = hadRead;
    return value;
}

std::optional<std::string> RightHandSide::faultOfDelays(double rounding) const
{
    const Model& model = m_dynamics.model;
    const double time = m_values[model.time];
    const auto when = [&] { return " at t = " + numberText(time); };
    for (int i = 0; i < sizeOf(model.thresholds); ++i) {
        const Threshold& threshold = model.thresholds[i];
        if (m_values[threshold.speed] < 0 || m_values[threshold.pastSpeed] < 0) {
            return "the speed in " + threshold.text +
                   (time > 0 ? " turns negative" + when() : " is negative in the history");
        }
        if (m_failedThreshold == i) {
            return "the speed in " + threshold.text + " does not add up to a positive level" +
                   when();
        }
    }
    for (const Delay& each : model.delays) {
        if (m_isImplicit && each.isNeutral) {
            return "the delay in " + each.text + " is zero" + when() +
                   ", and the term is so strong that the equation does not give the derivative";
        }
        if (const auto fault =
                each.faultAt(m_values[each.shortest], m_values[each.length], rounding)) {
            return *fault + (each.isVariable ? when() : "");
        }
    }
    return std::nullopt;
}

Trajectory::Place RightHandSide::locate(double time, Reader& reader)
{
    const Trajectory::Place place = m_trajectory.locate(time, reader.step);
    reader.step = place.step;
    m_readLastStep = m_readLastStep || place.step == m_trajectory.size() - 1;
    return place;
}

double RightHandSide::valueAt(int variable, double time, Reader& reader)
{
    if (reader.inHistory) {
        return history(variable, time);
    }
    const auto [step, fraction] = locate(time, reader);
    const double value = m_trajectory.pieces(step)[variable](fraction);
    return value < 0 && hasFloor(variable) ? 0 : value;
}

double RightHandSide::derivativeAt(int variable, double time, Reader& reader)
{
    if (reader.inHistory) {
        return historyDerivative(variable, time);
    }
    const auto [step, fraction] = locate(time, reader);
    return m_trajectory.pieces(step)[variable].derivative(fraction) / m_trajectory.length(step);
}

Vector RightHandSide::termSizes()
{
    run(m_dynamics.termSizeTape);
    return finite(m_values.get(m_dynamics.termSizes));
}

RateNoise RightHandSide::noise(const Vector& caps)
{
    m_values.set(m_dynamics.sizeCaps, caps);
    const double time = m_values[m_dynamics.model.time];
    for (const PastTerm& term : m_dynamics.model.pastTerms) {
        if (const auto error = m_dynamics.readingErrors.find(term.input);
            error != m_dynamics.readingErrors.end()) {
            m_values[error->second] =
                std::abs(time * derivativeAt(term.variable, time - delay(term.delay),
                                             m_readers[term.delay]));
        }
    }
    run(m_dynamics.noiseTape);
    return {finite(m_values.get(m_dynamics.sensitivities)),
            scaled(finite(m_values.get(m_dynamics.roundingErrors)),
                   std::numeric_limits<double>::epsilon())};
}

const Evaluator& RightHandSide::stateMarks()
{
    run(m_dynamics.stateMarks.tape);
    return m_values;
}

Vector RightHandSide::outputs()
{
    run(m_dynamics.outputs);
    return transformed(m_dynamics.model.outputs,
                       [&](const Quantity& output) { return m_values[output.value]; });
}

std::vector<bool> RightHandSide::conditions()
{
    run(m_dynamics.conditions);
    return transformed(m_dynamics.model.events,
                       [&](const Event& event) { return std::abs(m_values[event.condition]) > 0; });
}

Vector RightHandSide::stateAfter(int event, Vector state)
{
    run(m_dynamics.events[event]);
    for (const auto& [variable, value] : m_dynamics.model.events[event].values) {
        state[variable] = m_values[value];
    }
    return state;
}

void RightHandSide::jacobian(std::vector<SparseEntry>& entries)
{
    run(m_dynamics.jacobianTape);
    entries.clear();
    for (const auto& [row, term, value] : m_dynamics.jacobian) {
        if (term.isPresent() || Kernel(term.kind, delay(term.delay)).pointDelay() == 0.0) {
            entries.push_back(
                {row, term.variable, std::isfinite(m_values[value]) ? m_values[value] : 0});
        }
    }
}

double RightHandSide::history(int variable, double time)
{
    if (m_past && variable < m_dynamics.firstDisturbance) {
        return m_past(variable, time);
    }
    if (m_areDisturbancesMixed && variable >= m_dynamics.firstDisturbance) {
        return 0;
    }
    m_historyValues[m_dynamics.model.time] = time;
    m_historyValues.run(m_dynamics.histories[variable]);
    const double value = m_historyValues[m_dynamics.model.histories[variable]];
    return time > 0 && !std::isfinite(value) ? history(variable, 0) : value;
}

double RightHandSide::historyDerivative(int variable, double time)
{
    if (m_past && variable < m_dynamics.firstDisturbance) {
        // A difference quotient will do: this past is the end of another run, with far longer
        // steps.
        const double step = 1e-6 * (std::abs(time) + 1e-3);
        return (m_past(variable, time) - m_past(variable, time - step)) / step;
    }
    m_historyValues[m_dynamics.model.time] = time;
    m_historyValues.run(m_dynamics.historyDerivatives[variable]);
    return m_historyValues[m_dynamics.historySlopes[variable]];
}

void RightHandSide::stepsChanged(bool areMixed)
{
    m_areDisturbancesMixed = m_areDisturbancesMixed || (areMixed && !m_dynamics.integrals.empty());
    m_integrals.restart();
}

Vector RightHandSide::initialState()
{
    m_historyValues.run(m_dynamics.initialValues);
    Vector state = m_historyValues.get(m_dynamics.model.initialValues);
    for (int i = 0; m_past && i < m_dynamics.firstDisturbance; ++i) {
        state[i] = m_past(i, 0);
    }
    return state;
}

void RightHandSide::stepsForgotten(int count)
{
    for (Reader& reader : m_readers) {
        reader.step = std::max(0, reader.step - count);
    }
}

} // namespace lucilia
