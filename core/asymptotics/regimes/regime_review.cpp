#include "core/asymptotics/regimes/regime_review.h"

#include "core/integration/simulation.h"
#include "core/numerics/geometry/digraph.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace lucilia {
namespace {

/// Has some runs made again, with or without the variational equation.
using Repeat = std::function<void(const std::vector<int>& runs, const LongRunOptions&,
                                  bool needsExponent, const Rerun::Finish&)>;

/// Those of the model's own variables that `node` reads, now or delayed.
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

/// The variables that the observed one cannot feel, and that have a loop of their own: they may
/// be chaotic while it cycles. One that only relaxes to its input has no such loop.
std::vector<int> unobservedLoops(const Dynamics& dynamics, int observed)
{
    const int n = dynamics.ownVariables;
    Digraph reads;
    // The search for loops costs the cube of this.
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

/// Repeats with a nudge the runs that rest by an exact balance, unless their exponent shows no
/// growth.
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
    // In e-folds over the run: less is a neutral direction, such as that of a conserved total.
    constexpr double leastGrowth = 0.05;
    // Relative. A hundred times the nudge, so that the nudge itself is no departure.
    constexpr double leastDeparture = 1e-2;
    // Well beyond chance. At rest a disturbance grows evenly, so a real growth passes easily.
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
            if (result.regime <= Regime::Steady && std::ranges::equal(reached, rest, isNear)) {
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

/// What a run that observed another variable, or measured the exponent, adds to the first.
void combine(LongRun& first, const LongRun& second)
{
    first.lyapunov = first.lyapunov ? first.lyapunov : second.lyapunov;
    if (second.regime == Regime::Chaotic || second.regime == Regime::QuasiPeriodic) {
        first.regime = second.regime;
        first.period.reset();
    } else if (second.period && !first.needsExponent) {
        // A response may take several cycles of what drives it: a whole number, from two on.
        // The tolerance is relative, and is the jitter that `refinedPeriod` allows a period.
        constexpr double tolerance = 1e-3;
        const double cycles = *second.period / first.period.value_or(*second.period);
        if (!first.period ||
            (cycles > 1.5 && std::abs(cycles - std::round(cycles)) < tolerance * cycles)) {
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

/// Each longer run is this many times the last, so that all before it cost a third of it.
constexpr int growth = 4;

/// Where a cycle has just taken over from chaos, runs wander for long before they find it. In a row
/// of runs, that may be so for the few beside several periodic ones.
bool mayBeTransient(std::span<const LongRun> row, int run)
{
    constexpr int reach = 3;
    constexpr int fewestPeriodic = 3;
    const auto near =
        std::ranges::subrange(row.begin() + std::max(0, run - reach - fewestPeriodic + 1),
                              row.begin() + std::min(sizeOf(row), run + reach + fewestPeriodic));
    return row[run].regime == Regime::Chaotic &&
           !std::ranges::search_n(near, fewestPeriodic, Regime::Periodic, {}, &LongRun::regime)
                .empty();
}

/// Those of the runs that have not settled, and can afford to be made for longer.
std::vector<int> worthLengthening(const Dynamics& dynamics, std::span<const LongRun> runs,
                                  std::vector<int> candidates, const LongRunOptions& options,
                                  bool doubtsChaos)
{
    std::erase_if(candidates, [&](int run) {
        return runs[run].regime != Regime::Unsettled && !runs[run].onItsWay &&
               !(doubtsChaos && mayBeTransient(runs, run));
    });
    // Of what all may take, an implicit step uses up as much as so many others.
    constexpr std::int64_t costOfImplicit = 30;
    // With the runs before it and their exponents, a step outside the lanes may take so many in
    // them.
    constexpr double mostLaneSteps = 16;
    const double mostWork = mostLaneSteps * dynamics.work.laneStep * stepWeight(dynamics.model) *
                            static_cast<double>(options.stepsToSettle);
    const std::int64_t share = options.stepsForAll / std::max(1, sizeOf(candidates));
    std::erase_if(candidates, [&](int run) {
        const Outcome& outcome = runs[run].outcome;
        return growth * outcome.steps > options.stepsToSettle || growth * outcome.work > mostWork ||
               growth * (outcome.steps + (costOfImplicit * outcome.implicitSteps)) > share;
    });
    return candidates;
}

} // namespace

void reviewRegimes(const Dynamics& dynamics, std::span<LongRun> runs, const LongRunOptions& options,
                   const std::function<void(const Rerun&)>& rerun,
                   const std::function<void()>& beforeLonger, bool isRow)
{
    std::optional<Dynamics> disturbed;
    const Repeat repeat = [&](const std::vector<int>& which, const LongRunOptions& again,
                              bool needsExponent, const Rerun::Finish& finish) {
        if (which.empty()) {
            return;
        }
        const bool isAsBefore = !needsExponent || dynamics.hasDisturbance();
        if (!isAsBefore && !disturbed) {
            disturbed.emplace(dynamics.source(), 1);
        }
        rerun({which, again, isAsBefore ? dynamics : *disturbed, [&](int run, LongRun result) {
                   if (result.outcome.status != Outcome::Status::Spent) {
                       finish(run, std::move(result));
                       return;
                   }
                   // What raised the doubt stands.
                   runs[run].regime = Regime::Unsettled;
                   runs[run].period.reset();
                   runs[run].outcome.notes.add(cutShort("the review of a run's regime"));
               }});
    };
    // A thousand times the first length. What drifts on after that is drifting for good.
    constexpr int mostRounds = 5;
    std::vector<int> reviewed(runs.size());
    std::iota(reviewed.begin(), reviewed.end(), 0);
    LongRunOptions longer = options;
    for (int round = 0;; ++round) {
        perturbUnstableRests(dynamics, runs, reviewed, longer, repeat);
        reobserveDoubtfulRuns(dynamics, runs, reviewed, longer, repeat);
        const std::vector<int> open = worthLengthening(dynamics, runs, std::exchange(reviewed, {}),
                                                       options, isRow && round == 0);
        if (open.empty() || round == mostRounds) {
            return;
        }
        // A few more that have settled are not worth another picture.
        constexpr std::size_t fewest = 8;
        if (beforeLonger && (round == 0 || fewest * open.size() > runs.size())) {
            beforeLonger();
        }
        longer.until *= growth;
        longer.discard *= growth;
        // One that turns stiff must not spend far more than it was allowed.
        longer.stepLimit = std::min(options.stepLimit, growth * options.stepsToSettle);
        repeat(open, longer, false, [&](int run, LongRun result) {
            if (result.regime != Regime::Failed) {
                runs[run] = std::move(result);
                reviewed.push_back(run);
            }
        });
        std::ranges::sort(reviewed);
    }
}

} // namespace lucilia
