#include "core/simulation/dynamics.h"

#include "core/model/calculus.h"

namespace lucilia {
namespace {

void addVariationalEquation(Model& model)
{
    Graph& graph = model.graph;
    const int n = model.dimension();
    InputMap disturbances;
    for (int i = 0; i < n; ++i) {
        const NodeId disturbance = disturbances[model.stateInputs[i]] = graph.input(OnState);
        model.stateInputs.push_back(disturbance);
        model.variables.push_back({"the disturbance of " + model.variables[i].name, {}});
        model.histories.push_back(Graph::zero);
        // Unequal, so that no symmetry of the model hides a direction of growth.
        model.initialValues.push_back(graph.constant(std::cos(1.0 + i)));
    }
    const std::vector<Lag> lags = model.lags;
    for (const Lag& lag : lags) {
        NodeId change = graph.input(OnState);
        model.lags.push_back({lag.variable + n, lag.delay, change});
        // Where the delay depends on the state, the time at which the lag is read moves too.
        const NodeId shift =
            differentiate(graph, {&model.delays[lag.delay].length, 1}, disturbances)[0];
        if (shift != Graph::zero) {
            model.lags.push_back({lag.variable, lag.delay, graph.input(OnState), true});
            change = graph.subtract(change, graph.multiply(model.lags.back().input, shift));
        }
        disturbances[lag.input] = change;
    }
    for (const NodeId rate : differentiate(graph, model.rates, disturbances)) {
        model.rates.push_back(rate);
    }
}

std::vector<NodeId> switchesInTime(Graph& graph, std::span<const NodeId> outputs)
{
    std::vector<NodeId> functions = switchingFunctions(graph, outputs);
    std::erase_if(functions, [&](NodeId function) {
        return !graph.dependsOn(function, OnTime) || graph.dependsOn(function, OnState);
    });
    return functions;
}

} // namespace

Dynamics::Dynamics(Model source, bool linearised)
    : model(std::move(source))
    , ownVariables(model.dimension())
{
    Graph& graph = model.graph;
    termSizes = lucilia::termSizes(graph, model.rates);
    std::vector<NodeId> timed = model.delayLengths();
    timed.insert(timed.end(), model.rates.begin(), model.rates.end());
    rateSwitches = switchesInTime(graph, timed);
    historySwitches = switchesInTime(graph, model.histories);
    if (linearised) {
        addVariationalEquation(model);
    }

    constexpr int changing = OnTime | OnState;
    std::vector<NodeId> constants;
    for (NodeId id = 0; id < graph.size(); ++id) {
        if (graph[id].dependence == OnParameters) {
            constants.push_back(id);
        }
    }
    ofParameters = record(graph, constants);
    rates = record(graph, model.rates, changing);
    termSizeTape = record(graph, termSizes, changing);
    initialValues = record(graph, model.initialValues);
    for (const NodeId history : model.histories) {
        histories.push_back(record(graph, {&history, 1}, changing));
    }
    for (const Delay& delay : model.delays) {
        delays.push_back(record(graph, {&delay.length, 1}, changing));
        isVariable.push_back(static_cast<char>(graph.dependsOn(delay.length, changing)));
    }
    lagsByDelay.resize(delays.size());
    for (const Lag& lag : model.lags) {
        lagsByDelay[lag.delay].push_back(lag);
    }
    hasRatio = std::ranges::find(rates, Op::Ratio, &Instruction::op) != rates.end();
}

} // namespace lucilia
