#include "core/analysis/regimes/attraction.h"
#include "core/model/structure/forcing.h"

namespace lucilia {

SearchOptions searchForStable(double work, int threads)
{
    constexpr double branchesWorth = 2;
    return {.accuracy = {.fineTolerance = 1e-8},
            .limits = {.mostUnstable = 0, .work = work},
            .threads = threads,
            .work = branchesWorth * work};
}

Notes withCyclesSought(const Notes& linear)
{
    const Notes answered = notesOn({{Stability::Stable}, {Stability::Oscillatory}});
    Notes rest;
    for (const Note& note : linear) {
        if (note.text != answered.begin()->text) {
            rest.add(note);
        }
    }
    return rest;
}

void takeShownRegime(const Model& model, const Parameters& at, LongRun& run)
{
    run.regime = run.shownRegime();
    if (run.regime == Regime::Periodic && run.period && isInStep(model, at, *run.period)) {
        run.regime = Regime::Steady;
        run.period.reset();
    }
}

bool explains(LinearRegime linearRegime, const Attractors& beyond, Regime regime)
{
    const bool isAtRest =
        regime == Regime::Extinct
            ? linearRegime == LinearRegime::Extinct || linearRegime == LinearRegime::Multistable
            : regime == Regime::Steady && linearRegime != LinearRegime::Extinct &&
                  hasStableEquilibrium(linearRegime);
    return isAtRest || std::ranges::count(beyond, regime, &Attractor::regime) > 0;
}

std::vector<Regime> regimesIn(const RegimeInterval& interval, const Switches& along)
{
    std::set<Regime> regimes;
    const double middle = (interval.from + interval.to) / 2;
    if (hasStableEquilibrium(interval.linearRegime)) {
        regimes.insert(interval.linearRegime == LinearRegime::Extinct ? Regime::Extinct
                                                                      : Regime::Steady);
    }
    for (const Branch& branch : along.branches) {
        for (std::size_t i = 1;
             i < branch.size() && interval.linearRegime == LinearRegime::Multistable; ++i) {
            if (const LocalStability& local = branch[i - 1].local;
                (branch[i - 1].value - middle) * (branch[i].value - middle) <= 0 &&
                local.stability == Stability::Stable && local.presence == Presence::None) {
                regimes.insert(Regime::Extinct);
            }
        }
    }
    std::ranges::transform(interval.beyond, std::inserter(regimes, regimes.end()),
                           &Attractor::regime);
    if (interval.survivors.isCycle && regimes.erase(Regime::Steady) > 0) {
        regimes.insert(Regime::Periodic);
    }
    return {regimes.begin(), regimes.end()};
}

} // namespace lucilia
