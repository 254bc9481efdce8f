#include "core/model/applicability.h"

#include "core/model/jumps.h"

#include <algorithm>

namespace lucilia {
namespace {

/// Each characteristic root costs the cube of this many variables.
constexpr int mostAnalysed = 100;

bool isTooLarge(const Model& model, const Domain& /*domain*/)
{
    return model.dimension() > mostAnalysed;
}

/// Whether the past is read in any other way than as x(t − τ).
bool readsBeyondPointDelays(const Model& model, const Domain& /*domain*/)
{
    return std::ranges::any_of(
        model.pastTerms, [](const PastTerm& term) { return term.kind != PastTerm::Kind::Delayed; });
}

bool readsBeyondConstantDelays(const Model& model, const Domain& domain)
{
    return std::ranges::any_of(model.delays, &Delay::isVariable) ||
           readsBeyondPointDelays(model, domain);
}

bool hasJumps(const Model& model, const Domain& /*domain*/)
{
    return jumpsWithState(model);
}

struct Obstacle {
    Analysis analysis;
    bool (*isIn)(const Model&, const Domain&);
    std::string cause;
    std::string advice = {};
};

/// The first that a model has is the one reported.
const std::vector<Obstacle>& obstacles()
{
    static const std::vector<Obstacle> all = {
        {Analysis::Equilibria, isForced,
         "the model depends on the time t, so it has no equilibria to analyse",
         "It can still be simulated."},
        {Analysis::Equilibria, isTooLarge,
         "the model has more than " + std::to_string(mostAnalysed) +
             " variables, too many to analyse",
         "It can still be simulated."},
        {Analysis::NormalForm, readsBeyondPointDelays,
         "the first Lyapunov coefficient needs point delays"},
        {Analysis::Orbits, isForced,
         "periodic orbits are followed only in models that do not depend on the time t",
         "A sweep shows what this one settles on."},
        {Analysis::Orbits, readsBeyondPointDelays,
         "periodic orbits are followed only with point delays", "A sweep shows the stable ones."},
        {Analysis::LyapunovExponents, hasJumps,
         "a rate jumps with the state, so there are no Lyapunov exponents; a steep tanh in place "
         "of the step has them"},
        {Analysis::VectorLanes, readsBeyondConstantDelays, "vector lanes need constant delays"},
    };
    return all;
}

} // namespace

std::optional<InputError> refusalOf(Analysis analysis, const Model& model, const Domain& domain)
{
    for (const Obstacle& obstacle : obstacles()) {
        if (obstacle.analysis == analysis && obstacle.isIn(model, domain)) {
            return InputError(obstacle.cause, {}, obstacle.advice);
        }
    }
    return std::nullopt;
}

bool applies(Analysis analysis, const Model& model, const Domain& domain)
{
    return !refusalOf(analysis, model, domain);
}

void require(Analysis analysis, const Model& model, const Domain& domain)
{
    if (const std::optional<InputError> refusal = refusalOf(analysis, model, domain)) {
        throw InputError(*refusal);
    }
}

bool isForced(const Model& model, const Domain& domain)
{
    std::vector<NodeId> nodes = model.delayLengths();
    nodes.insert(nodes.end(), model.rates.begin(), model.rates.end());
    const auto readsTime = [](const Graph& graph, const std::vector<NodeId>& outputs) {
        return std::ranges::any_of(outputs, [&](NodeId id) { return graph.dependsOn(id, OnTime); });
    };
    if (!readsTime(model.graph, nodes)) {
        return false;
    }
    Graph fixed = model.graph;
    InputMap values;
    for (int i = 0; i < sizeOf(domain.at); ++i) {
        if (std::ranges::count(domain.moved, i) == 0) {
            values[model.parameterInputs[i]] = fixed.constant(domain.at[i]);
        }
    }
    return readsTime(fixed, substitute(fixed, nodes, values));
}

} // namespace lucilia
