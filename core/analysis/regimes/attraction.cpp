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

void takeShownRegime(const Model& model, const Parameters& at, Attractor& run)
{
    run.regime = run.shownRegime();
    if (run.regime == Regime::Periodic && run.period && isInStep(model, at, *run.period)) {
        run.regime = Regime::Steady;
        run.period.reset();
    }
}

bool explains(Outlook outlook, const Attractions& beyond, Regime regime)
{
    const bool isAtRest = regime == Regime::Extinct
                              ? outlook == Outlook::Extinct || outlook == Outlook::Multistable
                              : regime == Regime::Steady && outlook != Outlook::Extinct &&
                                    hasStableEquilibrium(outlook);
    return isAtRest || std::ranges::count(beyond, regime, &Attraction::regime) > 0;
}

std::vector<Regime> regimesIn(const Stretch& stretch, const Switches& along)
{
    std::set<Regime> regimes;
    const double middle = (stretch.from + stretch.to) / 2;
    if (hasStableEquilibrium(stretch.outlook)) {
        regimes.insert(stretch.outlook == Outlook::Extinct ? Regime::Extinct : Regime::Steady);
    }
    for (const Branch& branch : along.branches) {
        for (std::size_t i = 1; i < branch.size() && stretch.outlook == Outlook::Multistable; ++i) {
            if (const LocalStability& local = branch[i - 1].local;
                (branch[i - 1].value - middle) * (branch[i].value - middle) <= 0 &&
                local.stability == Stability::Stable && local.presence == Presence::None) {
                regimes.insert(Regime::Extinct);
            }
        }
    }
    std::ranges::transform(stretch.beyond, std::inserter(regimes, regimes.end()),
                           &Attraction::regime);
    if (stretch.survivors.isCycle && regimes.erase(Regime::Steady) > 0) {
        regimes.insert(Regime::Periodic);
    }
    return {regimes.begin(), regimes.end()};
}

} // namespace lucilia
