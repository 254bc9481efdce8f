#include "core/model/structure/applicability.h"

#include "core/expression/integral.h"
#include "core/model/structure/jumps.h"

#include <algorithm>

namespace lucilia {
namespace {

/// The limit on the variables, since the eigenvalues that start a search for roots have cubic cost.
constexpr int mostAnalysed = 500;

bool isTooLarge(const Model& model, const Domain& /*domain*/)
{
    return model.dimension() > mostAnalysed;
}

/// Whether a run needs more than the present and constant point delays.
bool needsIntegrator(const Model& model, const Domain& /*domain*/)
{
    return !model.events.empty() || !changingIntegrals(model.graph, model.rates).empty() ||
           std::ranges::any_of(model.delays, [](const Delay& delay) {
               return delay.isVariable || delay.isNeutral || delay.distribution;
           });
}

bool isSteady(const Model& model, const Domain& domain)
{
    return !isForced(model, domain);
}

bool hasNoPeriod(const Model& model, const Domain& domain)
{
    return isForced(model, domain) && !forcingIn(model, domain);
}

bool deniesItsPeriod(const Model& model, const Domain& domain)
{
    return model.statedPeriod && hasNoPeriod(model, domain);
}

bool isPeriodic(const Model& model, const Domain& domain)
{
    return forcingIn(model, domain).has_value();
}

bool hasJumps(const Model& model, const Domain& /*domain*/)
{
    return jumpsWithState(model);
}

bool waitsForCondition(const Model& model, const Domain& /*domain*/)
{
    return model.hasEvents(Event::Kind::When);
}

/// A delay that depends on the state would move a jump that it reads, or need x″ for a neutral
/// term.
bool movesJumps(const Model& model, const Domain& /*domain*/)
{
    return std::ranges::any_of(model.delays, [&](const Delay& delay) {
        return model.graph.dependsOn(delay.length, OnState) &&
               (delay.isNeutral || model.hasEvents(Event::Kind::Every));
    });
}

struct Obstacle {
    Analysis analysis;
    bool (*isIn)(const Model&, const Domain&);
    std::string cause;
    std::string advice = {};
};

/// The obstacles in order of priority: the first that applies to a model is reported.
const std::vector<Obstacle>& obstacles()
{
    static const std::string tooLarge = "the model has more than " + std::to_string(mostAnalysed) +
                                        " variables, too many to analyse";
    static const std::string wrongPeriod =
        "the equations do not keep the stated period at all of these values";
    static const std::vector<Obstacle> all = {
        {Analysis::Equilibria, isPeriodic,
         "the model is periodic in the time t, so it has cycles in the place of equilibria",
         "The verdict, the tracks and the chart show those."},
        {Analysis::Equilibria, deniesItsPeriod, wrongPeriod,
         "Write the period in terms of the parameters."},
        {Analysis::Equilibria, isForced,
         "the model depends on the time t, so it has no equilibria to analyse",
         "It can still be simulated. If it is periodic, say so with a line such as: period 365"},
        {Analysis::Equilibria, isTooLarge, tooLarge, "It can still be simulated."},
        {Analysis::Cycles, isSteady, "the model does not depend on the time t"},
        {Analysis::Cycles, deniesItsPeriod, wrongPeriod,
         "Write the period in terms of the parameters."},
        {Analysis::Cycles, hasNoPeriod, "the model depends on the time t, but not with one period"},
        {Analysis::Cycles, isTooLarge, tooLarge, "It can still be simulated."},
        {Analysis::Cycles, waitsForCondition,
         "cycles are not followed through events that wait for a condition",
         "A sweep shows the stable ones."},
        {Analysis::Orbits, hasNoPeriod,
         "periodic orbits are followed only where the model depends on the time t periodically, or "
         "not at all",
         "A sweep shows what this one settles on."},
        {Analysis::Orbits, waitsForCondition,
         "periodic orbits are not followed through events that wait for a condition",
         "A sweep shows the stable ones."},
        {Analysis::LyapunovExponents, waitsForCondition,
         "there are no Lyapunov exponents with events that wait for a condition"},
        {Analysis::LyapunovExponents, movesJumps,
         "there are no Lyapunov exponents where a delay that depends on the state reads a neutral "
         "term or the jumps of events"},
        {Analysis::LyapunovExponents, hasJumps,
         "a rate jumps with the state, so there are no Lyapunov exponents; a steep tanh in place "
         "of the step has them"},
        {Analysis::VectorLanes, needsIntegrator,
         "vector lanes need constant point delays, and no events"},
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
    if (model.hasEvents(Event::Kind::Every)) {
        return true;
    }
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

std::optional<Forcing> forcingIn(const Model& model, const Domain& domain)
{
    // Each moved parameter is shifted by this arbitrary amount, to part periods that agree by
    // chance.
    constexpr double move = 0.0137;
    if (!isForced(model, domain)) {
        return std::nullopt;
    }
    std::vector<Parameters> sets = {domain.at.empty() ? model.defaults() : domain.at};
    for (const int parameter : domain.moved) {
        double& value = sets.emplace_back(Parameters(sets[0]))[parameter];
        value += move * (value != 0 ? value : 1);
    }
    return forcingOf(model, sets);
}

Forcing requireSeasons(const Model& model, const Domain& domain)
{
    if (const std::optional<Forcing> forcing = forcingIn(model, domain)) {
        return *forcing;
    }
    throw InputError("a stroboscopic view needs a model that is periodic in the time t");
}

} // namespace lucilia
