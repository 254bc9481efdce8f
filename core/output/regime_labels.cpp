#include "core/output/regime_labels.h"

#include "core/base/names.h"
#include "core/bifurcation/equilibrium_name.h"

namespace lucilia {

Attractors shownOf(const Attractors& beyond)
{
    const auto has = [&](Regime regime) {
        return std::ranges::count(beyond, regime, &Attractor::regime) > 0;
    };
    Attractors shown;
    for (Attractor each : beyond) {
        each.doublings = std::min(each.doublings, 1);
        const bool isWindow = each.isFromRuns && isOscillating(each.regime) &&
                              each.regime != Regime::Chaotic &&
                              (has(Regime::Chaotic) ||
                               (each.regime == Regime::Periodic && has(Regime::QuasiPeriodic)));
        if (!isWindow && std::ranges::count(shown, each) == 0) {
            shown.insert(shown.begin(), each);
        }
    }
    return shown;
}

bool showsLinearRegime(LinearRegime linearRegime, const Attractors& beyond)
{
    return beyond.empty() || hasStableEquilibrium(linearRegime);
}

std::string labelOf(const Model& model, LinearRegime linearRegime, const Composition& survivors)
{
    if (const std::string absent = namesOf(model, survivors.absent); !absent.empty()) {
        return absent + " absent";
    }
    if (survivors.isCycle &&
        (linearRegime == LinearRegime::Steady || linearRegime == LinearRegime::Oscillating)) {
        return linearRegime == LinearRegime::Steady ? "forced cycle" : "forced cycle unstable";
    }
    constexpr std::array labels = {"extinct",     "some extinct",    "steady",   "several states",
                                   "oscillating", "no stable state", "undecided"};
    return labels.at(static_cast<std::size_t>(linearRegime));
}

std::vector<std::string> bandLabelsOf(const Model& model, LinearRegime linearRegime,
                                      const Composition& survivors, const Attractors& beyond)
{
    constexpr std::array labels = {"extinct",        "steady",         "cycle",
                                   "quasi-periodic", "chaos",          "",
                                   "unbounded",      "turns negative", ""};
    std::vector<std::string> all;
    for (const Attractor& each : shownOf(beyond)) {
        const std::string label = labels.at(static_cast<std::size_t>(each.regime));
        all.push_back((each.doublings > 0                                     ? "doubled cycle"
                       : survivors.isCycle && each.regime == Regime::Steady   ? "forced cycle"
                       : survivors.isCycle && each.regime == Regime::Periodic ? "locked cycle"
                       : label.empty() ? labelOf(model, linearRegime, survivors)
                                       : label));
    }
    if (showsLinearRegime(linearRegime, beyond)) {
        all.push_back(labelOf(model, linearRegime, survivors));
    }
    return all;
}

std::string labelOf(const Model& model, LinearRegime linearRegime, const Composition& survivors,
                    const Attractors& beyond)
{
    std::vector<std::string> labels = bandLabelsOf(model, linearRegime, survivors, beyond);
    const Attractors shown = shownOf(beyond);
    for (int i = 0; i < sizeOf(shown); ++i) {
        const auto isLike = [&](const Attractor& each) {
            return !each.isFromRuns && !shown[i].isFromRuns &&
                   (each.doublings > 0) == (shown[i].doublings > 0);
        };
        if (const auto count = std::ranges::count_if(beyond, isLike); count > 1) {
            labels[i] = std::to_string(count) + " " + labels[i] + "s";
        } else if (count == 1 && std::ranges::find_if(beyond, isLike)->doublings > 1) {
            labels[i].insert(0, "twice ");
        }
        const bool isOpen =
            shown[i].regime == Regime::Unsettled || shown[i].regime == Regime::Failed;
        labels[i] += isOpen ? " (runs do not settle)" : shown[i].isFromRuns ? " (in runs)" : "";
    }
    return joined(labels, " or ");
}

} // namespace lucilia
