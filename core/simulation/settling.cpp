#include "core/simulation/settling.h"

#include "core/base/transformed.h"
#include "core/numerics/geometry/digraph.h"
#include "core/simulation/regimes/patterns.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace lucilia {
namespace {

using Finish = decltype(FurtherRuns::finish);
/// A function that repeats some runs, with or without the variational equation.
using Repeat = std::function<void(const std::vector<int>& runs, const LongRunOptions&,
                                  bool needsExponent, const Finish&)>;

/// The model's own variables that `node` reads, now or delayed.
std::vector<int> variablesIn(const Dynamics& dynamics, NodeId node, bool onlyDelayed = false)
{
    const Model& model = dynamics.source();
    const std::vector<NodeId> used = model.graph.ancestry({&node, 1});
    std::vector<int> found;
    for (int i = 0; i < dynamics.ownVariables && !onlyDelayed; ++i) {
        if (std::ranges::binary_search(used, model.stateInputs[i])) {
            found.push_back(i);
        }
    }
    for (const PastTerm& term : model.pastTerms) {
        if (std::ranges::binary_search(used, term.input)) {
            found.push_back(term.variable);
        }
    }
    return found;
}

/// The variables that do not affect the observed one and have a feedback loop of their own. They
/// may be chaotic while it is periodic. A variable that only relaxes to its input has no such loop.
std::vector<int> unobservedLoops(const Dynamics& dynamics, int observed)
{
    const int n = dynamics.ownVariables;
    Digraph reads;
    // The search for loops has cubic cost, so it is skipped for more variables than this.
    constexpr int mostSearched = 100;
    for (int i = 0; i < n && n <= mostSearched; ++i) {
        reads.push_back(variablesIn(dynamics, dynamics.source().rates[i]));
    }
    std::vector<int> loops;
    if (sizeOf(reads) < 2) {
        return loops;
    }
    const std::vector<bool> isObservable = reachedFrom(
        reads, observed < n ? std::vector{observed}
                            : variablesIn(dynamics, dynamics.model.outputs[observed - n].value));
    for (int i = 0; i < n; ++i) {
        std::vector<int> others = reads[i];
        std::erase(others, i);
        if (!isObservable[i] &&
            (reachedFrom(reads, others)[i] ||
             std::ranges::count(variablesIn(dynamics, dynamics.source().rates[i], true), i) > 0)) {
            loops.push_back(i);
        }
    }
    return loops;
}

/// Repeats with a perturbation the runs that rest by an exact balance, unless their exponent shows
/// no growth.
void perturbUnstableRests(const Dynamics& dynamics, std::span<LongRun> runs,
                          const std::vector<int>& reviewed, const LongRunOptions& options,
                          const Repeat& repeat)
{
    std::vector<int> unmeasured;
    std::map<int, std::optional<Estimate>> exponents;
    for (const int i : reviewed) {
        if (runs[i].balance != Perturbation::None) {
            exponents[i] = runs[i].lyapunov;
            if (!dynamics.hasDisturbance() && !dynamics.lacksExponents) {
                unmeasured.push_back(i);
            }
        }
    }
    repeat(unmeasured, options, true,
           [&](int run, const LongRun& result) { exponents[run] = result.lyapunov; });
    // Fewer e-folds over the run mean a neutral direction, such as that of a conserved total.
    constexpr double leastGrowth = 0.05;
    // A departure is a relative change of a hundred times the perturbation.
    constexpr double leastDeparture = 1e-2;
    // This is well beyond chance. At rest a disturbance grows evenly, so real growth passes easily.
    constexpr double leastStandardErrors = 3;
    std::map<Perturbation, std::vector<int>> unstable;
    for (const auto& [run, exponent] : exponents) {
        if (dynamics.lacksExponents || runs[run].regime == Regime::Unsettled ||
            (exponent && exponent->value * (options.until - options.discard) > leastGrowth &&
             exponent->value > leastStandardErrors * exponent->error)) {
            unstable[runs[run].balance].push_back(run);
        }
    }
    for (const auto& [perturbation, which] : unstable) {
        LongRunOptions perturbed = options;
        perturbed.perturbation = perturbation;
        repeat(which, perturbed, false, [&](int run, LongRun result) {
            const Vector& rest = runs[run].final;
            // A variable that was absent may be left with a trace.
            Vector reached = result.final;
            for (int i = 0; i < sizeOf(reached); ++i) {
                reached[i] =
                    rest[i] == 0 && std::abs(reached[i]) <= leastDeparture * dynamics.sizes[i]
                        ? 0
                        : reached[i];
            }
            const auto isNear = [&](double a, double b) {
                return std::abs(a - b) <= leastDeparture * std::abs(b);
            };
            if (isAtRest(result.regime) && std::ranges::equal(reached, rest, isNear)) {
                // The growth may be that of a population which the history leaves out on purpose.
                if (dynamics.lacksExponents || result.perturbation == Perturbation::Present) {
                    return;
                }
                result.regime = Regime::Unsettled;
            }
            runs[run] = std::move(result);
        });
    }
}

/// Adds to the first run what a second has found by observing another variable or the exponent.
void combine(LongRun& first, const LongRun& second)
{
    first.lyapunov = first.lyapunov ? first.lyapunov : second.lyapunov;
    if (isIrregular(second.regime)) {
        first.regime = second.regime;
        first.period.reset();
    } else if (second.period && !first.needsExponent) {
        // A response may take several cycles of what drives it: a whole number, from two on.
        const double cycles = *second.period / first.period.value_or(*second.period);
        if (!first.period ||
            (cycles > 1.5 && std::abs(cycles - std::round(cycles)) < periodJitter * cycles)) {
            first.regime = Regime::Periodic;
            first.onItsWay = second.onItsWay;
            first.period = second.period;
        }
    }
}

/// Repeats, with the exponent, the periodic and unsettled runs that need it, or in which another
/// variable has more to show than the observed one.
void reobserveDoubtfulRuns(const Dynamics& dynamics, std::span<LongRun> runs,
                           const std::vector<int>& reviewed, const LongRunOptions& options,
                           const Repeat& repeat)
{
    const std::vector<int> loops = unobservedLoops(dynamics, options.variable);
    std::map<std::pair<int, Perturbation>, std::vector<int>> groups;
    for (const int i : reviewed) {
        LongRun& run = runs[i];
        if (run.regime != Regime::Periodic && run.regime != Regime::Unsettled) {
            continue;
        }
        const std::vector<bool>& oscillates = run.oscillates;
        const auto loop =
            std::find_if(loops.rbegin(), loops.rend(), [&](int each) { return oscillates[each]; });
        const auto oscillating =
            static_cast<int>(std::ranges::find(oscillates, true) - oscillates.begin());
        const bool showsNoOscillation =
            run.regime == Regime::Unsettled && oscillating < dynamics.ownVariables &&
            (run.maxima.size() < 2 ||
             !oscillates[std::min(options.variable, dynamics.ownVariables)]);
        if (loop != loops.rend() || (showsNoOscillation && oscillating != options.variable)) {
            run.needsExponent = false;
            groups[{loop != loops.rend() ? *loop : oscillating, run.perturbation}].push_back(i);
        } else if (run.needsExponent) {
            groups[{options.variable, run.perturbation}].push_back(i);
        }
    }
    for (const auto& [key, which] : groups) {
        LongRunOptions again = options;
        std::tie(again.variable, again.perturbation) = key;
        // The sign of an exponent needs fewer digits than the extrema do.
        constexpr double roughTolerance = 2e-5;
        if (key.first == options.variable) {
            again.tolerance = std::max(options.tolerance, roughTolerance);
        }
        repeat(which, again, !dynamics.lacksExponents,
               [&](int run, const LongRun& result) { combine(runs[run], result); });
    }
}

/// Each round makes a run this many times as long.
constexpr int growth = 4;

/// The work for one of so many runs that go on together.
double shareOfWork(const LongRunOptions& options, int count)
{
    return std::min(options.workToSettle, options.workForAll / std::max(1, count));
}

/// The candidates that have not settled or are in doubt, and that can afford to go on. `works` has
/// what each run itself has cost, without its reviews.
std::vector<int> worthContinuing(std::span<const LongRun> runs, const Vector& works,
                                 std::vector<int> candidates, const LongRunOptions& options,
                                 const SettlingHooks& hooks, int round)
{
    std::erase_if(candidates, [&](int i) {
        const LongRun& run = runs[i];
        if (hooks.isInDoubt && run.outcome.isDone() && hooks.isInDoubt(run, round)) {
            // A doubt is worth one more round, however many steps the run has had.
            return round > 0 && run.outcome.steps > enoughSteps;
        }
        return (run.regime != Regime::Unsettled && !run.onItsWay) ||
               run.outcome.steps > enoughSteps;
    });
    const double share = shareOfWork(options, sizeOf(candidates));
    std::erase_if(candidates, [&](int i) { return (growth - 1) * works[i] >= share; });
    return candidates;
}

} // namespace

void settle(const Dynamics& dynamics, std::span<LongRun> runs, const LongRunOptions& options,
            const std::function<void(const FurtherRuns&)>& make, const SettlingHooks& hooks)
{
    // The last round makes a run a thousand times as long as at first. A drift that outlasts that
    // is taken to be permanent.
    constexpr int mostRounds = 5;
    std::optional<Dynamics> disturbed;
    // Where each run's present round began.
    std::vector<std::shared_ptr<const RunEnd>> starts(runs.size());
    const Repeat repeat = [&](const std::vector<int>& which, const LongRunOptions& again,
                              bool needsExponent, const Finish& finish) {
        if (which.empty()) {
            return;
        }
        const bool isAsBefore = !needsExponent || dynamics.hasDisturbance();
        if (!isAsBefore && !disturbed) {
            disturbed.emplace(dynamics.source(), 1);
        }
        std::vector<const RunEnd*> from;
        for (const int i : which) {
            // A run with a new perturbation must start again from the history.
            const bool isFresh = again.perturbation != Perturbation::None &&
                                 again.perturbation != runs[i].perturbation;
            from.push_back(isFresh ? nullptr : starts[i].get());
        }
        // A run that goes on may turn far more costly than it was, as when it has to leave the
        // lanes.
        const double workForEach =
            again.until > runs[which[0]].until ? 2 * shareOfWork(options, sizeOf(which)) : INFINITY;
        make({which, from, again, workForEach, isAsBefore ? dynamics : *disturbed,
              [&](int i, LongRun result) {
                  const double work = runs[i].outcome.work + result.outcome.work;
                  if (result.outcome.status != Outcome::Status::Spent) {
                      finish(i, std::move(result));
                  } else if (again.until == runs[i].until) {
                      // The doubt could not be resolved, so the run counts as unsettled.
                      runs[i].regime = Regime::Unsettled;
                      runs[i].period.reset();
                      runs[i].outcome.notes.add(cutShort("the review of a run's regime"));
                  }
                  runs[i].outcome.work = work;
              }});
    };
    std::vector<int> open(runs.size());
    std::iota(open.begin(), open.end(), 0);
    Vector works = transformed(runs, [](const LongRun& run) { return run.outcome.work; });
    LongRunOptions longer = options;
    for (int round = 0;; ++round) {
        perturbUnstableRests(dynamics, runs, open, longer, repeat);
        reobserveDoubtfulRuns(dynamics, runs, open, longer, repeat);
        const std::vector<int> continued =
            worthContinuing(runs, works, std::exchange(open, {}), options, hooks, round);
        if (continued.empty() || round == mostRounds) {
            return;
        }
        if (hooks.beforeContinuing) {
            hooks.beforeContinuing(runs, sizeOf(continued), round);
        }
        longer.until *= growth;
        longer.discard *= growth;
        for (const int i : continued) {
            starts[i] = runs[i].end;
        }
        // A run that turns stiff must not take far more steps than it was expected to.
        const auto most =
            std::ranges::max(continued, {}, [&](int i) { return runs[i].outcome.steps; });
        longer.stepLimit = std::min(
            options.stepLimit, growth * growth * std::max(enoughSteps, runs[most].outcome.steps));
        repeat(continued, longer, false, [&](int i, LongRun result) {
            if (result.regime != Regime::Failed) {
                works[i] = result.outcome.work + (starts[i] ? works[i] : 0);
                runs[i] = std::move(result);
                open.push_back(i);
            }
        });
        std::ranges::sort(open);
    }
}

LongRun runUntilSettled(const Dynamics& dynamics, const Parameters& at,
                        const LongRunOptions& options, const Progress& progress,
                        const SettlingHooks& hooks)
{
    LongRun run = runOnce(dynamics, at, options, progress);
    const auto make = [&](const FurtherRuns& further) {
        further.finish(
            0, runOnce(further.dynamics, at, further.options, progress.silent(), further.from[0]));
    };
    settle(dynamics, {&run, 1}, options, make, hooks);
    return run;
}

LongRunOptions settlingRun(double until, Effort effort)
{
    const Allowance allowed = allowanceOf(effort);
    return {.until = until,
            .discard = until / 2,
            .tolerance = allowed.extremaTolerance,
            .workToSettle = allowed.workToSettle};
}

} // namespace lucilia
