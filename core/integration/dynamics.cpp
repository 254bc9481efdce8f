#include "core/integration/dynamics.h"

#include "core/base/transformed.h"
#include "core/expression/integral.h"
#include "core/model/structure/applicability.h"
#include "core/model/structure/natural_sizes.h"

#include <set>

namespace lucilia {
namespace {

constexpr int changing = OnTime | OnState;

/// The start of a disturbance of `n` variables. The numbers are arbitrary: they differ between
/// variables and between copies, so that no symmetry of the model hides a direction of growth.
void addDisturbanceHistory(Model& model, int n, int copy)
{
    Graph& graph = model.graph;
    const NodeId frequency = graph.constant(std::pow(1.6, copy - 4));
    for (int i = 0; i < n; ++i) {
        const NodeId phase = graph.constant((1.0 + i) * (1 + (0.7 * copy)));
        const NodeId wave =
            graph.make(Op::Cos, graph.add(graph.multiply(frequency, model.time), phase));
        model.histories.push_back(copy == 0 ? Graph::zero : wave);
        model.initialValues.push_back(graph.make(Op::Cos, phase));
    }
}

bool hasRatioOfProducts(const Graph& graph, std::span<const NodeId> outputs)
{
    std::vector<bool> hasProduct(graph.size());
    for (const NodeId id : graph.ancestry(outputs)) {
        const Node& node = graph[id];
        const bool isProduct =
            node.op == Op::Power ||
            ((node.op == Op::Multiply || node.op == Op::Scale) && graph.dependsOn(node.b, OnState));
        hasProduct[id] = (isProduct && graph.dependsOn(node.a, OnState)) || hasProduct[node.a] ||
                         hasProduct[node.b] || hasProduct[node.c];
        // Underflow is harmless in a denominator that has a constant term, such as 1 + x^n.
        const Node& below = graph[node.b];
        const bool isBounded = below.op == Op::Add && !(graph.dependsOn(below.a, OnState) &&
                                                        graph.dependsOn(below.b, OnState));
        if (node.op == Op::Ratio && hasProduct[id] && !isBounded) {
            return true;
        }
    }
    return false;
}

std::vector<Dynamics::Root> rootsIn(Model& model)
{
    Graph& graph = model.graph;
    std::map<NodeId, int> variables;
    for (int i = 0; i < model.dimension(); ++i) {
        variables[model.stateInputs[i]] = i;
    }
    std::ranges::for_each(model.pastTerms,
                          [&](const PastTerm& term) { variables[term.input] = term.variable; });
    const NodeId half = graph.constant(0.5);
    std::vector<bool> isUnguarded(graph.size());
    std::ranges::for_each(model.rates, [&](NodeId rate) { isUnguarded[rate] = true; });
    std::vector<Dynamics::Root> roots;
    for (NodeId id = graph.size() - 1; id >= 0; --id) {
        const Node& node = graph[id];
        if (!isUnguarded[id] || node.op == Op::If || node.op == Op::Horizon) {
            continue;
        }
        isUnguarded[node.a] = isUnguarded[node.b] = true;
        if ((node.op != Op::Sqrt && node.op != Op::Power) ||
            graph.dependsOn(node.b, OnState | OnTime)) {
            continue;
        }
        NodeId base = node.a;
        std::vector<NodeId> factors;
        while (graph[base].op == Op::Multiply || graph[base].op == Op::Divide) {
            const Node& product = graph[base];
            const bool isFirst = product.op == Op::Divide || graph.dependsOn(product.a, OnState);
            factors.push_back(isFirst ? product.b : product.a);
            base = isFirst ? product.a : product.b;
        }
        const auto changes = [&](NodeId factor) { return graph.dependsOn(factor, ~OnParameters); };
        if (variables.contains(base) && std::ranges::none_of(factors, changes)) {
            roots.push_back({variables[base], node.op == Op::Sqrt ? half : node.b, factors});
        }
    }
    return roots;
}

std::optional<PastIntegral> pastIntegralOf(Model& model, NodeId node)
{
    Graph& graph = model.graph;
    PastIntegral integral{node};
    std::set<int> delays;
    NodeId time = Graph::fraction;
    const std::vector<NodeId> inside = insideOf(graph, std::array{graph[node].a});
    for (const NodeId id : inside) {
        if (const auto term = std::ranges::find(model.pastTerms, id, &PastTerm::input);
            term != model.pastTerms.end()) {
            integral.terms.push_back(*term);
            delays.insert(term->delay);
        } else if (isPastTime(graph, id)) {
            time = id;
            delays.insert(static_cast<int>(
                std::ranges::find(model.delays, graph[id].b, &Delay::age) - model.delays.begin()));
        }
    }
    if (delays.empty() || *delays.begin() == sizeOf(model.delays)) {
        return std::nullopt;
    }
    integral.delay = *delays.begin();
    const std::vector<Separated> terms = separated(graph, graph[node].a);
    const auto [outer, kernel, past, isConvolution] = terms[0];
    if (terms.size() == 1 && delays.size() == 1 && isConvolution && outer == Graph::one &&
        !graph.dependsOn(kernel, OnState | OnTime) &&
        (kernel == Graph::one || !model.delays[integral.delay].isVariable)) {
        Tape pastTape = recordInside(graph, std::array{past});
        std::erase_if(pastTape, [&](const Instruction& step) { return step.result == time; });
        integral.convolution = {kernel, past, recordInside(graph, std::array{kernel}), pastTape,
                                time};
    }
    return integral;
}

/// The time marks of `nodes`. A variable with a constant rate is treated as a clock.
std::vector<TimeMark> marksOf(Model& model, const std::vector<NodeId>& nodes)
{
    Graph& graph = model.graph;
    InputMap clocks;
    for (int i = 0; i < model.dimension(); ++i) {
        const auto setsIt = [&](const Event& event) { return event.values.contains(i); };
        if (!graph.dependsOn(model.rates[i], ~OnParameters) &&
            !graph.dependsOn(model.initialValues[i], ~OnParameters) &&
            std::ranges::none_of(model.events, setsIt)) {
            clocks[model.stateInputs[i]] =
                graph.add(model.initialValues[i], graph.multiply(model.rates[i], model.time));
        }
    }
    return timeMarksOf(graph, model.time,
                       clocks.empty() ? nodes : substitute(graph, nodes, clocks));
}

/// Estimates the cost of a step. The weights are fitted to the timings of sweeps of a dozen models,
/// which they predict to within 50%.
Dynamics::Work workOf(const Model& model, const Tape& rates)
{
    constexpr double ofFunction = 12;
    double operations = 0;
    for (const Instruction& step : rates) {
        const bool isFunction = step.op >= Op::Exp || step.op == Op::Power;
        operations += isFunction ? ofFunction : 1;
    }
    const double variables = model.dimension();
    const double readings = sizeOf(model.pastTerms);
    // A variable delay is also read in the search for the times at which it meets a break.
    const double searching = std::ranges::any_of(model.delays, &Delay::isVariable) ? 1.6 : 1;
    const double stage =
        searching * (0.2 + (0.06 * variables) + (0.15 * readings) + (0.025 * operations));
    // The weights are in multiples of one step of a small model in the vector lanes.
    constexpr double unit = 5e-8;
    return {.laneStep = unit * (0.5 + (0.1 * variables) + (0.15 * readings) + (0.015 * operations)),
            .stage = unit * stage,
            .implicitStage = unit * (stage + 0.4 + (0.3 * variables)),
            .kernelPanel = unit * 2,
            .mixing = unit * 0.05};
}

} // namespace

Dynamics::Dynamics(Model given, int disturbances, bool withGaps)
    : model(given)
    , ownVariables(model.dimension())
    , sizes(naturalSizes(model, model.defaults()))
    , gaps(withGaps ? addGaps(model, sizes) : std::vector<Gap>())
    , firstDisturbance(model.dimension())

{
    if (!gaps.empty()) {
        withoutGaps = std::move(given);
    }
    Graph& graph = model.graph;
    termSizes = lucilia::termSizes(graph, model.rates);
    InputMap capped;
    const auto addSize = [&](NodeId input, int variable) {
        capped[input] = graph.make(Op::Min, graph.make(Op::Abs, input), sizeCaps[variable]);
    };
    for (int i = 0; i < firstDisturbance; ++i) {
        sizeCaps.push_back(graph.input(OnState));
        addSize(model.stateInputs[i], i);
    }
    std::ranges::for_each(model.pastTerms,
                          [&](const PastTerm& term) { addSize(term.input, term.variable); });
    for (const NodeId integral : changingIntegrals(graph, model.rates)) {
        capped[integral] = graph.make(Op::Abs, integral);
    }
    sensitivities = lucilia::sensitivities(graph, model.rates, capped);
    for (const PastTerm& term : model.pastTerms) {
        if (const Delay& delay = model.delays[term.delay];
            delay.isVariable && !delay.distribution && term.kind == PastTerm::Kind::Delayed) {
            readingErrors[term.input] = graph.input(OnState);
        }
    }
    roundingErrors = lucilia::roundingErrors(graph, model.rates, readingErrors);
    std::vector<NodeId> timed = model.laws();
    rateMarks = marksOf(model, timed);
    std::ranges::transform(model.outputs, std::back_inserter(timed), &Quantity::value);
    marksWithOutputs = model.outputs.empty() ? rateMarks : marksOf(model, timed);
    historyMarks = timeMarksOf(graph, model.time, model.histories);
    stateMarks = stateMarksOf(graph, model.rates);
    mayUnderflow = hasRatioOfProducts(graph, model.rates);
    lacksExponents = !applies(Analysis::LyapunovExponents, model);
    isForced = lucilia::isForced(model) || !model.events.empty();
    roots = rootsIn(model);
    const Model plain = disturbances > 0 ? model : Model();
    const auto followers =
        transformed(gaps, [](const Gap& gap) { return std::pair(gap.variable, gap.slope); });
    for (int copy = 0; copy < disturbances; ++copy) {
        addVariationalEquation(model, plain, sizes, followers);
        addDisturbanceHistory(model, ownVariables, copy);
    }
    sizes.resize(firstDisturbance, 1);
    jacobian = coefficientsOf(model, graph);
    prepareReadings();
    recordTapes();
    work = workOf(model, rates);
}

void Dynamics::prepareReadings()
{
    Graph& graph = model.graph;
    termsByDelay.resize(model.delays.size());
    historySlopes.resize(model.dimension());
    for (const PastTerm& term : model.pastTerms) {
        termsByDelay[term.delay].push_back(term);
        if (term.kind == PastTerm::Kind::DelayedDerivative) {
            historySlopes[term.variable] = differentiate(
                graph, {&model.histories[term.variable], 1}, {{model.time, Graph::one}})[0];
        }
    }
    std::vector<NodeId> read = model.laws();
    std::ranges::transform(model.outputs, std::back_inserter(read), &Quantity::value);
    std::ranges::transform(model.thresholds, std::back_inserter(read), &Threshold::length);
    for (const NodeId node : changingIntegrals(graph, read)) {
        if (std::optional<PastIntegral> integral = pastIntegralOf(model, node)) {
            integrals.push_back(std::move(*integral));
        }
    }
    std::vector<NodeId> awaited = transformed(model.events, &Event::condition);
    triggers = switchingFunctions(graph, awaited);
    std::erase_if(triggers, [&](NodeId id) { return graph.dependsOn(id, OnFraction); });
    awaited.insert(awaited.end(), triggers.begin(), triggers.end());
    conditions = record(graph, awaited, changing);
}

void Dynamics::recordTapes()
{
    const Graph& graph = model.graph;
    std::vector<NodeId> constants;
    for (NodeId id = 0; id < graph.size(); ++id) {
        if (graph[id].dependence == OnParameters) {
            constants.push_back(id);
        }
    }
    ofParameters = record(graph, constants);
    rates = record(graph, model.rates, changing);
    outputs = record(graph, transformed(model.outputs, &Quantity::value), changing);
    termSizeTape = record(graph, termSizes, changing);
    std::vector<NodeId> noises = sensitivities;
    noises.insert(noises.end(), roundingErrors.begin(), roundingErrors.end());
    noiseTape = record(graph, noises, changing);
    initialValues = record(graph, model.initialValues);
    for (const NodeId history : model.histories) {
        histories.push_back(record(graph, {&history, 1}, changing));
    }
    for (const NodeId slope : historySlopes) {
        historyDerivatives.push_back(record(graph, {&slope, 1}, changing));
    }
    for (const Delay& delay : model.delays) {
        const auto [first, last] = delay.distribution.value_or(DelayDistribution()).ends;
        delays.push_back(
            record(graph, std::array{delay.length, delay.shortest, first, last}, changing));
    }
    for (const Threshold& threshold : model.thresholds) {
        thresholds.push_back(record(graph, std::array{threshold.length, threshold.speed},
                                    threshold.isAtStart() ? ~0 : changing));
    }
    for (const Event& event : model.events) {
        const auto values = transformed(event.values, [](const auto& set) { return set.second; });
        events.push_back(record(graph, values, changing));
    }
    jacobianTape = record(graph, transformed(jacobian, &Coefficient<NodeId>::value), changing);
}

} // namespace lucilia
