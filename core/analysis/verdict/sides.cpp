#include "core/analysis/verdict/sides.h"

#include "core/base/number_text.h"
#include "core/base/parallel.h"
#include "core/continuation/tolerances.h"

namespace lucilia {
namespace {

/// How far to go below or above the switch, as `direction` is −1 or 1.
double stepFrom(const Bifurcation& point, int direction, const Switches& along, const Range& range)
{
    // This share of the value is far enough for a run to show the difference soon.
    constexpr double usualShare = 0.3;
    double step = std::min(usualShare * (point.value != 0 ? std::abs(point.value) : range.width()),
                           std::abs((direction < 0 ? range.min : range.max) - point.value));
    for (const Bifurcation& other : along.points) {
        // The same point may be listed again for another branch.
        if (const double gap = direction * (other.value - point.value);
            other.otherUnstable == 0 && gap > samePoint * std::abs(point.value)) {
            step = std::min(step, gap / 2);
        }
    }
    return step;
}

} // namespace

std::array<Verdict, 2> runsBeside(const Setup& setup, const Switches& along,
                                  const Bifurcation& point, int threads, const Progress& progress)
{
    const Range& range = setup.ranges[setup.focus];
    const std::array steps = {stepFrom(point, -1, along, range), stepFrom(point, 1, along, range)};
    const auto runAt = [&](int side, double distance) {
        constexpr double grain = 0.2;
        Setup there = setup;
        there.values[there.focus] =
            roundedTo(point.value + (side == 0 ? -distance : distance), grain * distance);
        return verdictOf(there, progress.silent().renewed());
    };
    std::array<Verdict, 2> runs;
    parallelFor(sizeOf(runs), threads, [&](int side) { runs[side] = runAt(side, steps[side]); });

    // That far from a Hopf point, its cycle may have doubled, turned chaotic or collapsed.
    const auto showsCycle = [&](const Verdict& verdict) {
        // A period below this multiple of that at the Hopf point has not doubled.
        constexpr double mostStretch = 1.7;
        return verdict.run.regime == Regime::Periodic &&
               verdict.run.period < mostStretch * point.cyclePeriod().value_or(INFINITY);
    };
    const int unstable = point.direction > 0 ? 1 : 0;
    if (point.type != Bifurcation::Type::Hopf || showsCycle(runs[unstable])) {
        return runs;
    }
    std::array<Verdict, 2> nearer;
    parallelFor(sizeOf(runs), threads, [&](int side) {
        nearer[side] = runAt(side, std::min(steps[side], steps[unstable] / 4));
    });
    const auto oscillates = [](const Verdict& verdict) {
        return isOscillating(verdict.run.regime) || verdict.run.regime == Regime::Unsettled;
    };
    return showsCycle(nearer[unstable]) ||
                   (oscillates(nearer[unstable]) && !oscillates(runs[unstable]))
               ? nearer
               : runs;
}

} // namespace lucilia
