#include "core/expression/evaluator.h"

#include "core/expression/integral.h"
#include "core/expression/kernel_peaks.h"
#include "core/numerics/quadrature/univariate.h"

#include <algorithm>
#include <numeric>
#include <set>

#include <utility>

namespace lucilia {
namespace {

template <typename Real> void execute(const Tape& tape, Real* values)
{
    for (const Instruction& step : tape) {
        values[step.result] = apply(step.op, values[step.a], values[step.b], values[step.c]);
    }
}

/// The powers of two between which a kernel is sampled: from far below any unit of time, to where
/// the tail of a kernel that falls like 1/s² is negligible.
constexpr int firstOctave = -40;
constexpr int lastOctave = 64;

/// Computes `Op::Horizon`, by the rectangle rule for s|f(s)| over log s. Since the sample points
/// are fixed, the result does not move with a small change in a parameter.
double horizonOf(const RealFunction& f, double share, const std::vector<KernelPeak>& peaks)
{
    // The second try is for a kernel so narrow that the first sees only zeros.
    for (const int perOctave : {4, 128}) {
        const auto placeOf = [&](int i) { return std::exp2(firstOctave + (1.0 * i / perOctave)); };
        std::vector<double> masses;
        for (int i = 0; i <= (lastOctave - firstOctave) * perOctave; ++i) {
            const double mass = placeOf(i) * std::abs(f(placeOf(i)));
            // A NaN after zeros is ∞·0: a power has overflowed where its exponential is zero.
            masses.push_back(std::isnan(mass) && (i == 0 || masses.back() == 0) ? 0 : mass);
        }
        const double least = share * std::accumulate(masses.begin(), masses.end(), 0.0);
        if (least == 0 && peaks.empty()) {
            continue;
        }
        int end = static_cast<int>(masses.size());
        for (double tail = 0; end > 0 && tail + masses[end - 1] <= least;) {
            tail += masses[--end];
        }
        for (const auto [place, reach] : peaks) {
            // A narrow peak may lie between two sample points, so the horizon is moved past it.
            while (reach < place && placeOf(end) < place + reach) {
                ++end;
            }
        }
        const bool decays =
            std::isfinite(least) && end < (lastOctave - firstOctave - 1) * perOctave;
        return decays ? placeOf(end) : NAN;
    }
    return 1;
}

} // namespace

Tape record(const Graph& graph, std::span<const NodeId> outputs, int changing)
{
    Tape tape;
    for (const NodeId id : graph.ancestry(outputs)) {
        const Node& node = graph[id];
        if (node.op != Op::Input && graph.dependsOn(id, changing) &&
            !graph.dependsOn(id, OnFraction)) {
            tape.push_back({node.op, id, node.a, node.b, node.c});
        }
    }
    return tape;
}

Tape recordInside(const Graph& graph, std::span<const NodeId> integrands)
{
    Tape tape;
    for (const NodeId id : insideOf(graph, integrands)) {
        if (const Node& node = graph[id]; node.op != Op::Input) {
            tape.push_back({node.op, id, node.a, node.b, node.c});
        }
    }
    return tape;
}

std::vector<NodeId> operandsOf(const Graph& graph, std::span<const NodeId> integrands)
{
    std::set<NodeId> operands(integrands.begin(), integrands.end());
    for (const Instruction& step : recordInside(graph, integrands)) {
        operands.insert({step.a, step.b, step.c});
    }
    std::erase_if(operands, [&](NodeId id) {
        return id == Graph::fraction ||
               (graph.dependsOn(id, OnFraction) && graph[id].op != Op::Input);
    });
    return {operands.begin(), operands.end()};
}

Evaluator::Evaluator(const Graph& graph) : m_values(graph.size())
{
    for (NodeId id = 0; id < graph.size(); ++id) {
        const Node& node = graph[id];
        m_values[id] = node.value;
        if (isQuadrature(node.op)) {
            m_integrands[id] = {node.a, recordInside(graph, {&node.a, 1}),
                                operandsOf(graph, std::array{node.a, node.b})};
        }
    }
}

void Evaluator::set(std::span<const NodeId> inputs, std::span<const double> values)
{
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        m_values[inputs[i]] = values[i];
    }
}

std::vector<double> Evaluator::get(std::span<const NodeId> nodes) const
{
    std::vector<double> values;
    values.reserve(nodes.size());
    for (const NodeId id : nodes) {
        values.push_back(m_values[id]);
    }
    return values;
}

void Evaluator::run(const Tape& tape)
{
    if (m_integrands.empty()) {
        m_operations += tape.size();
        execute(tape, m_values.data());
    } else {
        run(tape, {});
    }
}

void Evaluator::run(const Tape& tape, const Quadrature& quadrature)
{
    m_operations += tape.size();
    for (const Instruction& step : tape) {
        if (!isQuadrature(step.op)) {
            m_values[step.result] =
                apply(step.op, m_values[step.a], m_values[step.b], m_values[step.c]);
        } else {
            const std::optional<double> value = quadrature ? quadrature(step.result) : std::nullopt;
            m_values[step.result] = value ? *value : integral(step);
        }
    }
}

void Evaluator::runInside(const Tape& tape, double fraction)
{
    m_values[Graph::fraction] = fraction;
    m_operations += tape.size();
    execute(tape, m_values.data());
}

double Evaluator::integrandOf(NodeId integral, double fraction)
{
    const Integrand& integrand = m_integrands.at(integral);
    runInside(integrand.tape, fraction);
    return m_values[integrand.value];
}

double Evaluator::takeWork()
{
    // The cost of one operation, measured with a typical share of function calls.
    constexpr double perOperation = 3e-9;
    return perOperation * static_cast<double>(std::exchange(m_operations, 0));
}

double Evaluator::integral(const Instruction& step)
{
    Integrand& integrand = m_integrands.at(step.result);
    if (!std::ranges::equal(integrand.takenAt, integrand.operands, {}, {},
                            [&](NodeId id) { return m_values[id]; })) {
        integrand.takenAt = get(integrand.operands);
        const auto f = [&](double fraction) {
            runInside(integrand.tape, fraction);
            return m_values[integrand.value];
        };
        integrand.result = 0;
        if (step.op == Op::Integral) {
            const Vector cuts = withPeaks({0, 1}, *this, integrand.tape, integrand.value);
            for (std::size_t i = 1; i < cuts.size(); ++i) {
                integrand.result += integrate(f, cuts[i - 1], cuts[i]);
            }
        } else {
            integrand.result = horizonOf(
                f, m_values[step.b],
                peaksOf(*this, integrand.tape, integrand.value, 0, std::exp2(lastOctave)));
        }
    }
    return integrand.result;
}

void Evaluator::runWide(const Tape& tape, const Quadrature& quadrature)
{
    if (std::ranges::any_of(tape, [](const Instruction& step) { return isQuadrature(step.op); })) {
        run(tape, quadrature);
        return;
    }
    m_wideValues.resize(m_values.size());
    for (const Instruction& step : tape) {
        for (const NodeId operand : {step.a, step.b, step.c}) {
            m_wideValues[operand] = m_values[operand];
        }
    }
    execute(tape, m_wideValues.data());
    for (const Instruction& step : tape) {
        m_values[step.result] = static_cast<double>(m_wideValues[step.result]);
    }
}

} // namespace lucilia
