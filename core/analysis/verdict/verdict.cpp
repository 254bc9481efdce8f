#include "core/analysis/verdict/verdict.h"

#include "core/analysis/stability/reproduction.h"
#include "core/analysis/verdict/counterevidence.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"
#include "core/reproduction/periodic_invasion.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

/// With `roots`, the count of the unstable ones is confirmed by finding them.
void analyse(Verdict& verdict, const std::vector<Vector>& hints, const Progress& progress,
             const std::optional<RootOptions>& roots = {})
{
    // Few starts are used, as each move of a slider repeats the search, and the run adds a hint.
    EquilibriumSearch search{.startsPerVariable = allowanceOf(Effort::Screen).starts,
                             .hints = hints};
    const Model& model = *verdict.setup.model;
    const Parameters& at = verdict.setup.values;
    try {
        if (forcingIn(model, {at})) {
            search.withRun = !hints.empty();
            verdict.equilibria = statesOf(model, at, {std::nullopt, search}, progress);
            verdict.invasions = invasionsAt(model, at, *verdict.equilibria, progress);
            return;
        }
        // One problem serves the stability and the invasions, which saves a compilation in a drag.
        SteadyProblem problem(model, ParameterSlice::point(at), progress);
        problem.model.checkDelays(at);
        verdict.equilibria = analyseStability(problem, at, {roots, search}, progress);
        verdict.invasions =
            NextGeneration(problem, at).invasionsAt(verdict.equilibria->all, progress);
    } catch (const InputError& error) {
        verdict.noAnalysis = error.cause();
    } catch (const Spent& error) {
        verdict.noAnalysis = error.what();
    }
}

void citeTheorems(Verdict& verdict)
{
    const Setup& setup = verdict.setup;
    verdict.isTheoryBorrowed = setup.model->hasBorrowedTheory();
    // On a switch itself, rounding would decide whether a theorem applies.
    const Solution* leading = verdict.equilibria ? verdict.equilibria->leading() : nullptr;
    const bool isInDoubt =
        (!verdict.equilibria && applies(Analysis::Equilibria, *setup.model, {setup.values})) ||
        (leading != nullptr && leading->local.stability == Stability::Marginal);
    for (const Statement& statement : theoremsOf(setup)) {
        if (!isInDoubt && std::get<bool>(statement.value)) {
            verdict.theorems.push_back(statement);
        }
    }
}

/// The claims that can be checked. They are about equilibria, so a forced model has none.
std::vector<Claim> checkableClaims(const Verdict& verdict, const Statement& theorem)
{
    return verdict.equilibria && !verdict.isPeriodic()
               ? verdict.setup.model->claimsIn(theorem.description)
               : std::vector<Claim>();
}

void checkTheorems(Verdict& verdict, const Progress& progress)
{
    verdict.contradictions.clear();
    for (const Statement& theorem : verdict.theorems) {
        for (const Claim& claim : checkableClaims(verdict, theorem)) {
            if (const std::optional<std::string> finding =
                    counterevidence(claim, verdict, progress)) {
                verdict.contradictions.push_back({theorem, *finding});
                break;
            }
        }
    }
}

/// Whether the run has settled on a state that the search did not find.
bool hasFoundMore(const Verdict& verdict, const Solutions& known)
{
    if (!verdict.isPeriodic()) {
        return verdict.run.regime == Regime::Steady && !known.has(verdict.reached());
    }
    return verdict.seasons() == 1 && std::ranges::none_of(known.all, [](const Solution& each) {
               return each.local.stability == Stability::Stable;
           });
}

/// Whether two runs show the same behaviour. An irregular run without an exponent cannot tell which
/// kind it is.
bool agree(const LongRun& run, const LongRun& finer)
{
    // A period is shown with five digits, and this allows a slow transient to spoil the last.
    constexpr double samePeriod = 2e-4;
    if (isIrregular(run.regime)) {
        return isIrregular(finer.regime) || finer.regime == Regime::Unsettled;
    }
    return finer.regime == run.regime &&
           (!run.period || std::abs(finer.period.value_or(0) / *run.period - 1) < samePeriod);
}

/// A regime and a period count only if a longer run at a tighter tolerance has them too. If that
/// shows something else, it is itself put to the test.
void confirmRun(Verdict& verdict, const Progress& progress)
{
    // The second run is finer and longer, so that its step errors and its transient both differ.
    constexpr double finer = 10;
    constexpr double longer = 1.5;
    constexpr int mostRuns = 3;
    const Dynamics dynamics(*verdict.setup.model);
    LongRunOptions options{.until = verdict.run.until, .perturbation = verdict.run.perturbation};
    for (int count = 1; verdict.run.outcome.isDone(); ++count) {
        options.tolerance /= finer;
        options.until *= longer;
        options.discard = options.until / 2;
        // Only a regular run is reviewed: an irregular one would need its exponent again.
        const Parameters& at = verdict.setup.values;
        verdict.finerRun = isSettled(verdict.run.regime) && !isIrregular(verdict.run.regime)
                               ? runUntilSettled(dynamics, at, options, progress.renewed())
                               : runOnce(dynamics, at, options, progress.renewed());
        if (!isSettled(verdict.run.regime) || agree(verdict.run, verdict.finerRun)) {
            return;
        }
        if (count == mostRuns || !verdict.finerRun.outcome.isDone()) {
            verdict.run.regime = Regime::Unsettled;
            verdict.run.period.reset();
            verdict.run.outcome.notes.add(
                {Note::Kind::Doubt, "a longer run at a tighter tolerance does not show the same, "
                                    "so the regime is undecided"});
            return;
        }
        verdict.run = verdict.finerRun;
    }
}

Notes notesOn(const std::vector<Verdict::Contradiction>& contradictions)
{
    Notes notes;
    for (const auto& [theorem, finding] : contradictions) {
        notes.add({Note::Kind::Doubt, "the computation contradicts the theorem " +
                                          inQuotes(theorem.name) + ": " + finding});
    }
    return notes;
}

} // namespace

Verdict verdictOf(const Setup& setup, const Progress& progress,
                  const std::function<void(const Verdict&)>& onEarly)
{
    setup.model->requireValues();
    Verdict verdict{setup};
    analyse(verdict, {}, progress.step(0, 2).renewed(0.5));
    citeTheorems(verdict);
    const Progress forRuns = progress.silent().renewed(0.5);
    std::vector<Vector> hints;
    const auto take = [&](const LongRun& run) {
        verdict.run = run;
        verdict.run.end.reset();
        verdict.loss = verdict.loss ? verdict.loss
                                    : lossOfPositivity(*setup.model, setup.values, run, forRuns);
        if (verdict.equilibria && hasFoundMore(verdict, *verdict.equilibria)) {
            analyse(verdict, hints = {run.final}, forRuns);
        }
        // Theorems that are unchecked must not be cited.
        if (!forRuns.attempt([&] { checkTheorems(verdict, forRuns); })) {
            verdict.theorems.clear();
        }
    };
    // The first round is short, to keep up with a drag. It is shown only if it is clear, and is
    // final only if no other can be afforded.
    const auto isInDoubt = [](const LongRun& run, int round) {
        return round == 0 || isIrregular(run.regime);
    };
    const auto showEarly = [&](std::span<const LongRun> runs, int /*continued*/, int round) {
        progress.advance(1 - std::pow(0.5, round + 2));
        const Regime regime = runs[0].regime;
        const bool isClear = isConclusive(regime) && !isIrregular(regime) && !runs[0].onItsWay;
        if (onEarly && (round > 0 || isClear)) {
            take(runs[0]);
            onEarly(verdict);
        }
    };
    // Each round discards as much as the whole of the one before.
    const double until = 2 * usualDuration(*setup.model, setup.values);
    take(runUntilSettled(Dynamics(*setup.model, 1), setup.values,
                         {.until = until, .discard = until / 4, .workToSettle = forRuns.workLeft()},
                         forRuns, {isInDoubt, showEarly}));
    if (onEarly) {
        onEarly(verdict);
    }
    confirmRun(verdict, progress.silent().renewed(0.5));
    // A cycle's multipliers are confirmed as they are found.
    if (verdict.equilibria && !verdict.isPeriodic()) {
        analyse(verdict, hints, progress.silent().renewed(0.5),
                RootOptions{.stableRoots = 1, .most = 20});
    }
    return verdict;
}

Notes contradictionsAt(const Setup& setup, const Progress& progress)
{
    std::vector<Claim> claims;
    for (const Statement& theorem : theoremsOf(setup)) {
        if (std::get<bool>(theorem.value) &&
            applies(Analysis::Equilibria, *setup.model, {setup.values})) {
            std::ranges::move(setup.model->claimsIn(theorem.description),
                              std::back_inserter(claims));
        }
    }
    if (std::ranges::any_of(claims, &Claim::needsRun)) {
        return notesOn(verdictOf(setup, progress).contradictions);
    }
    Verdict verdict{setup};
    if (!claims.empty()) {
        analyse(verdict, {}, progress);
        citeTheorems(verdict);
        checkTheorems(verdict, progress);
    }
    return notesOn(verdict.contradictions);
}

bool Verdict::hasChecked(const Statement& theorem) const
{
    return !checkableClaims(*this, theorem).empty();
}

bool Verdict::isPeriodic() const
{
    return forcingIn(*setup.model, {setup.values}).has_value();
}

std::optional<int> Verdict::seasons() const
{
    const std::optional<Forcing> forcing = forcingIn(*setup.model, {setup.values});
    return forcing && run.period
               ? seasonsOf(*run.period, forcing->periodAt(*setup.model, setup.values))
               : std::nullopt;
}

const Solution* Verdict::leading() const
{
    if (!equilibria || !equilibria->areCycles()) {
        return equilibria ? equilibria->leadingFor(run.isNegative ? Vector() : reached(),
                                                   isAtRest(run.regime))
                          : nullptr;
    }
    // A run ends at any phase, so a cycle is known by its first variable's peak.
    const double peak = run.maxima.empty() ? 0 : std::ranges::max(run.maxima);
    const auto distance = [&](const Solution& each) {
        return std::tuple(each.isSubharmonic(), each.local.stability != Stability::Stable,
                          std::abs(each.max[0] - peak));
    };
    const Solution& nearest = *std::ranges::min_element(equilibria->all, {}, distance);
    const bool isReached = isAtRest(run.regime) || seasons() == 1;
    return isReached && nearest.local.stability == Stability::Stable ? &nearest
                                                                     : equilibria->leading();
}

Vector Verdict::reached() const
{
    Vector state = run.final;
    for (int i = 0; i < sizeOf(state); ++i) {
        state[i] = run.vanishes[i] ? 0 : state[i];
    }
    return state;
}

std::vector<int> Verdict::lost() const
{
    std::vector<int> found;
    for (int i = 0; i < setup.model->dimension() && run.outcome.isDone(); ++i) {
        if (setup.model->variables[i].isPopulation() && run.vanishes[i]) {
            found.push_back(i);
        }
    }
    return found;
}

Notes Verdict::notes() const
{
    Notes all = notesOn(contradictions);
    all.add(setup.model->notes);
    for (const Quantity& quantity : setup.model->shown) {
        if (isR0(quantity.name) && !isTheoryBorrowed) {
            all.add(
                notesOnOwnNumber(setup.model->evaluate(quantity.value, setup.values), invasions));
        }
    }
    all.add(equilibria ? equilibria->notes : Notes());
    all.add(setup.model->notesOnHistory());
    Notes ofRun = run.outcome.notes;
    // In a run at rest, a variable that underflows is known not to recover.
    if (isAtRest(run.regime)) {
        ofRun.remove(underflowNote());
    }
    // The headline reports a loss of positivity.
    if (loss) {
        ofRun.remove(negativePopulation({}));
    }
    all.add(ofRun);
    // Warnings come first, since there may be room to show only one note.
    Notes ordered = all.warnings();
    ordered.add(all);
    return ordered;
}

} // namespace lucilia
