#include "core/equilibria/stability.h"

#include "core/continuation/tolerances.h"
#include "core/model/structure/populations.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/spectrum/root_count.h"

namespace lucilia {
namespace {

/// Linearised stability: an equilibrium is stable if all roots have Re λ < 0, and unstable if one
/// has Re λ > 0 (Hale and Verduyn Lunel 1993). Roots within the margin of the axis decide nothing.
void classify(SteadyProblem& problem, const SteadyState& rest, const Parameters& at,
              const StabilityOptions& options, const Progress& progress, Solution& result,
              Notes& notes)
{
    const Face& face = *rest.face;
    if (!problem.equations.prepareLinearisation(rest.state, at)) {
        result.local = localStabilityOf(problem, face, {countNotLinearisable});
        return;
    }
    const EquilibriumCurve states(problem, face, ParameterSlice::point(at), rest.state);
    const Characteristic whole = problem.equations.characteristic();
    std::vector<Characteristic> blocks;
    std::vector<int> counts;
    bool isMarginal = false;
    for (int index = 0; index < sizeOf(face.blocks); ++index) {
        Characteristic& block = blocks.emplace_back(states.blockOf(whole, index));
        if (!rest.isIsolated && !problem.isAbsent(face, index)) {
            // Σ A_k is singular only on the continuum, so its rank allows for the error of the
            // state.
            const int zeros = nullityOf(block.coefficients(true), solutionError * block.scale());
            while (sizeOf(block.knownRoots()) < zeros) {
                block.deflate(0);
            }
        }
        const std::optional<RootCount> unstable =
            countRoots(block, block.margin(), progress, options.mostCounted);
        counts.push_back(unstable ? unstable->count : missingCount(block));
        if (unstable && unstable->count == 0) {
            const std::optional<RootCount> notStable = countRoots(block, -block.margin(), progress);
            isMarginal = isMarginal || !notStable || notStable->count > 0;
        }
    }
    result.local = localStabilityOf(problem, face, counts);
    if (isMarginal && result.local.stability == Stability::Stable) {
        result.local.stability = Stability::Marginal;
    }
    if (options.roots) {
        result.roots.isComplete = false;
        // The search gets half the budget, so that the next equilibrium can still be judged.
        if (!progress.attempt([&] { result.roots = findRoots(blocks, *options.roots, progress); },
                              0.5)) {
            notes.add(cutShort("the search for roots"));
        }
        if (result.roots.isRefuted) {
            result.local = localStabilityOf(problem, face, {countUnresolved});
        }
    }
}

Notes doubtsOf(const Solution& equilibrium)
{
    if (equilibrium.roots.isRefuted) {
        return {{Note::Kind::Doubt, "the roots of an equilibrium do not agree with its determinant "
                                    "or with their count, so its stability is undecided"}};
    }
    if (equilibrium.local.stability == Stability::NotLinearisable) {
        return {{Note::Kind::Limit,
                 "an equilibrium cannot be linearised: the equations have no derivative there"}};
    }
    if (equilibrium.local.stability == Stability::Unresolved) {
        return {{Note::Kind::Doubt,
                 "an equilibrium has too many roots to count, so its stability is unknown"}};
    }
    if (equilibrium.local.stability == Stability::Chain) {
        return {{Note::Kind::Doubt, chainText}};
    }
    return equilibrium.roots.isComplete
               ? Notes()
               : Notes{{Note::Kind::Doubt, "some roots were counted but not located"}};
}

} // namespace

std::vector<LocalStability> Solutions::localStabilities() const
{
    std::vector<LocalStability> result;
    std::ranges::transform(all, std::back_inserter(result), &Solution::local);
    return result;
}

std::vector<LocalStability> Solutions::distinctStabilities() const
{
    std::vector<LocalStability> kinds;
    for (const Solution& each : all) {
        if (!hasContinuum || each.isIsolated ||
            std::ranges::none_of(kinds, [&](const LocalStability& known) {
                return known.composition.face == each.local.composition.face &&
                       known.stability == each.local.stability;
            })) {
            kinds.push_back(each.local);
        }
    }
    return kinds;
}

LinearRegime Solutions::linearRegime() const
{
    const LinearRegime found = linearRegimeOf(distinctStabilities());
    return isCutShort || (hasContinuum && found == LinearRegime::Unbounded)
               ? LinearRegime::Undecided
               : found;
}

const Solution* Solutions::leading() const
{
    const std::optional<int> index = leadingEquilibrium(localStabilities());
    return index ? &all[*index] : nullptr;
}

std::vector<const Solution*> Solutions::rivals() const
{
    const Solution* first = leading();
    std::vector<const Solution*> found;
    for (const Solution& each : all) {
        if (&each == first ||
            (each.local.presence == first->local.presence && each.local.mayAttract())) {
            found.push_back(&each);
        }
    }
    return found;
}

const Solution* Solutions::leadingFor(const Vector& state, bool isAtRest) const
{
    if (all.empty() || state.empty()) {
        return leading();
    }
    return std::ranges::min(rivals(), {}, [&](const Solution* each) {
        return std::pair((each->local.stability == Stability::Stable) != isAtRest,
                         relativeDistance(each->state, state));
    });
}

bool Solutions::has(const Vector& state) const
{
    // A run at rest has three digits.
    constexpr double tolerance = 1e-3;
    return std::ranges::any_of(all, [&](const Solution& equilibrium) {
        return isSameState(equilibrium.state, state, tolerance);
    });
}

Notes notesOn(const SteadyProblem& problem)
{
    Notes notes;
    if (!problem.conservation.isSeparable()) {
        notes.add({Note::Kind::Doubt, "the equilibria form a family, and only a run shows which "
                                      "member the history leads to. Those shown stand for it, and "
                                      "the zero root along it is not counted as unstable"});
    } else if (problem.conservation.count() > 0) {
        notes.add({Note::Kind::Assumption,
                   "the model conserves a total, so its equilibria are not "
                   "isolated. Those shown have the total of the history, and the "
                   "zero root along the family is not counted as unstable"});
    }
    for (const Variable& variable : problem.model.variables) {
        if (variable.seemsNonnegative && !variable.isNonnegative) {
            notes.add({Note::Kind::Assumption,
                       "at some of these values {names} may turn negative, so negative equilibria "
                       "count too",
                       {.variables = {variable.name}}});
        }
    }
    if (!problem.faces.isComplete) {
        notes.add({Note::Kind::Doubt,
                   "too many sets of variables can vanish together to search them all: some "
                   "equilibria with several variables at zero are left out"});
    }
    for (const Event& event : problem.model.events) {
        if (event.kind != Event::Kind::Every) {
            const bool movesTotal =
                event.kind == Event::Kind::At && problem.conservation.count() > 0;
            notes.add(
                {movesTotal || event.kind == Event::Kind::When ? Note::Kind::Doubt
                                                               : Note::Kind::Assumption,
                 event.kind == Event::Kind::When
                     ? "stability is that of the equations alone: only runs show what an event "
                       "does that waits for a condition"
                 : movesTotal
                     ? "an event may change a conserved total, and lead to another equilibrium"
                     : "stability is that of the time after the last event",
                 {.lines = {event.line}}});
        }
    }
    // A threshold's own change is in the linearisation.
    if (problem.model.thresholds.empty() &&
        std::ranges::any_of(problem.model.delays, [&](const Delay& delay) {
            return problem.model.graph.dependsOn(delay.length, OnState);
        })) {
        notes.add({Note::Kind::Assumption,
                   "delays that depend on the state are frozen at each equilibrium"});
    }
    return notes;
}

Solutions analyseStability(SteadyProblem& problem, const Parameters& at,
                           const StabilityOptions& options, const Progress& progress)
{
    Solutions result{{}, notesOn(problem)};
    const auto [found, doubts, isCutShort] =
        findEquilibria(problem, at, options.search, progress.step(0, 2));
    result.isCutShort = isCutShort;
    result.notes.add(doubts);
    for (const SteadyState& rest : found) {
        const Progress share = progress.step(1, 2).step(sizeOf(result.all), sizeOf(found));
        share.advance(0);
        Solution& judged = result.all.emplace_back(
            Solution{rest.state, localStabilityOf(problem, *rest.face, {countUnresolved}),
                     rest.isIsolated && problem.conservation.count() == 0});
        judged.isOfHistory = rest.isOfHistory;
        if (!share.attempt(
                [&] { classify(problem, rest, at, options, share, judged, result.notes); })) {
            result.notes.add(cutShort("the count of roots"));
        }
        result.notes.add(doubtsOf(judged));
    }
    // If nothing seems to attract, the search may have missed an equilibrium that a run would find.
    if (!options.search.withRun && result.linearRegime() == LinearRegime::Unbounded &&
        std::ranges::all_of(found, &SteadyState::isIsolated)) {
        StabilityOptions withRun = options;
        withRun.search.withRun = true;
        return analyseStability(problem, at, withRun, progress.silent());
    }
    result.notes.add(notesOn(result.localStabilities()));

    result.hasContinuum = !std::ranges::all_of(found, &SteadyState::isIsolated);
    if (result.hasContinuum) {
        result.notes.add({Note::Kind::Doubt,
                          "some equilibria are not isolated: one member stands for each "
                          "continuum, and others may differ in stability"});
    }
    if (sizeOf(found) >= mostEquilibriaPerFace) {
        result.notes.add({Note::Kind::Doubt, "there may be more equilibria than these"});
    }
    return result;
}

Solutions analyseStability(const Model& model, const Parameters& at,
                           const StabilityOptions& options, const Progress& progress)
{
    SteadyProblem problem(model, ParameterSlice::point(at), progress);
    model.checkDelays(at);
    return analyseStability(problem, at, options, progress);
}

std::vector<Solution> withUnreachable(const Solutions& found, const Model& model,
                                      const Parameters& at, const StabilityOptions& options,
                                      const Progress& progress, Notes& notes)
{
    const std::vector<InferredPopulation> inferred = inferPopulations(model, {at});
    if (inferred.empty() || found.isCutShort) {
        return found.all;
    }
    Model plain = model;
    plain.inferNoPopulations();
    // In the order of a search that infers nothing.
    std::vector<Solution> rest = found.all;
    std::vector<Solution> all;
    Solutions signedToo = analyseStability(plain, at, options, progress.silent().renewed());
    if (signedToo.isCutShort) {
        notes.add(cutShort("the search for equilibria that cannot be reached"));
    }
    for (Solution& each : signedToo.all) {
        const auto same = std::ranges::find_if(
            rest, [&](const Solution& known) { return isSameState(known.state, each.state); });
        if (same != rest.end()) {
            all.push_back(*same);
            rest.erase(same);
        } else if (std::ranges::any_of(inferred, [&](const InferredPopulation& population) {
                       return each.state[population.variable] < 0;
                   })) {
            each.isReachable = false;
            all.push_back(std::move(each));
        }
    }
    all.insert(all.end(), rest.begin(), rest.end());
    return all;
}

} // namespace lucilia
