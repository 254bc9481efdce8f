#include "core/analysis/verdict/counterevidence.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

using Kind = Claim::Kind;
using State = Claim::State;

bool isOfKind(const Vector& state, State kind)
{
    const auto zeros = std::ranges::count(state, 0.0);
    const bool isReachable = std::ranges::min(state) >= 0;
    return kind == State::Any || (kind == State::Zero && zeros == std::ssize(state)) ||
           (isReachable && kind == (zeros == 0 ? State::Positive : State::Boundary));
}

std::string stateText(const Model& model, const Vector& state)
{
    constexpr int mostNamed = 4;
    std::vector<std::string> values;
    for (int i = 0; i < std::min(model.dimension(), mostNamed); ++i) {
        values.push_back(symbolText(model.variables[i].name) + " = " + numberText(state[i], 4));
    }
    return "the equilibrium with " + joined(values);
}

std::optional<std::string> findingAtRest(const Claim& claim, const Model& model,
                                         const Solutions& equilibria)
{
    // If the claim could mean several equilibria, all must contradict it.
    const Solution* witness = nullptr;
    for (const Solution& each : equilibria.all) {
        if (!isOfKind(each.state, claim.state)) {
            continue;
        }
        if (!each.local.isDecided() || each.local.isUnstable() == (claim.kind == Kind::Unstable)) {
            return std::nullopt;
        }
        witness = &each;
    }
    return witness == nullptr
               ? std::nullopt
               : std::optional(stateText(model, witness->state) +
                               (witness->local.isUnstable() ? " is unstable" : " is stable"));
}

/// A stable equilibrium of another kind than the one said to attract everything, if that exists.
std::optional<std::string> rivalOf(const Claim& claim, const Model& model,
                                   const Solutions& equilibria)
{
    const auto isMeant = [&](const Solution& each) { return isOfKind(each.state, claim.state); };
    for (const Solution& each : equilibria.all) {
        if (each.local.stability == Stability::Stable && each.isIsolated && !isMeant(each) &&
            std::ranges::min(each.state) >= 0 && std::ranges::any_of(equilibria.all, isMeant)) {
            return stateText(model, each.state) + " is stable too";
        }
    }
    return std::nullopt;
}

/// Whether the run shows its final behaviour. It may not if it approaches a stable equilibrium too
/// slowly, or if it rests where there is no stable equilibrium.
bool isConclusive(const Verdict& verdict, const Progress& progress)
{
    // A decay of fewer e-folds over the run could pass for a cycle.
    constexpr double leastDecay = 5;
    Solutions stable = analyseStability(
        *verdict.setup.model, verdict.setup.values,
        {RootOptions{.stableRoots = 1}, {.hints = {verdict.run.final}}}, progress.silent());
    std::erase_if(stable.all, [](const Solution& each) { return each.local.isUnstable(); });
    if (verdict.run.regime == Regime::Steady) {
        return stable.has(verdict.reached());
    }
    if (verdict.run.regime == Regime::Extinct) {
        return std::ranges::any_of(
            stable.all, [](const Solution& each) { return isOfKind(each.state, State::Zero); });
    }
    return std::ranges::none_of(stable.all, [&](const Solution& each) {
        return each.isIsolated && !each.roots.values.empty() &&
               -each.roots.values[0].real() * verdict.run.until < leastDecay;
    });
}

std::optional<std::string> findingInRun(const Claim& claim, const Model& model, const LongRun& run,
                                        const Vector& start)
{
    // A variable that ends below this share of its start may be zero but for rounding.
    constexpr double trace = 1e-6;
    const bool oscillates = isOscillating(run.regime);
    if (!isAtRest(run.regime) && !oscillates) {
        const bool isDenied = run.regime == Regime::Diverged && claim.kind != Kind::Persists &&
                              (claim.variables.empty() || model.dimension() == 1);
        return isDenied ? std::optional("this run grows without bound") : std::nullopt;
    }
    const auto vanishes = [&](int i) { return run.vanishes[i]; };
    if (claim.kind == Kind::Persists && claim.variables.empty()) {
        return std::ranges::all_of(populationsOf(model), vanishes)
                   ? std::optional("this run dies out")
                   : std::nullopt;
    }
    for (const int i : claim.variables.empty() ? populationsOf(model) : claim.variables) {
        const std::string subject = "in this run " + symbolText(model.variables[i].name);
        if (claim.kind == Kind::Persists && vanishes(i)) {
            return subject + " dies out";
        }
        // Only the first variable is observed, so only its oscillation is known not to fade.
        if (claim.kind != Kind::Persists && claim.kind != Kind::Bounded && oscillates && i == 0 &&
            run.oscillates[0]) {
            return subject + " keeps oscillating";
        }
        if (claim.kind == Kind::DiesOut && !oscillates && !vanishes(i) &&
            std::abs(run.final[i]) > trace * start[i]) {
            return subject + " settles at " + numberText(run.final[i], 4);
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<std::string> counterevidence(const Claim& claim, const Verdict& verdict,
                                           const Progress& progress)
{
    const Model& model = *verdict.setup.model;
    if (!claim.needsRun()) {
        return findingAtRest(claim, model, *verdict.equilibria);
    }
    if (claim.kind == Kind::AttractsAll) {
        if (std::optional<std::string> rival = rivalOf(claim, model, *verdict.equilibria)) {
            return rival;
        }
    }
    if (verdict.run.regime == Regime::Failed) {
        return std::nullopt;
    }
    Vector start;
    for (const Vector& values : simulate(model, verdict.setup.values, {.times = {0}}).values) {
        start.push_back(values.at(0));
    }
    // Theorems on the fate of solutions assume that every population is positive at the start.
    if (!std::ranges::all_of(populationsOf(model), [&](int i) { return start[i] > 0; })) {
        return std::nullopt;
    }
    const std::optional<std::string> finding = findingInRun(claim, model, verdict.run, start);
    return finding && (verdict.run.regime == Regime::Diverged || isConclusive(verdict, progress))
               ? finding
               : std::nullopt;
}

} // namespace lucilia
