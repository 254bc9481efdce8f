#include "core/analysis/regimes/tracks.h"

#include "core/analysis/regimes/attractors.h"
#include "core/base/input_error.h"
#include "core/orbits/states.h"

namespace lucilia {

namespace {

Switches linearTrackOf(const Setup& setup, int parameter, bool isConfirmed,
                       const Progress& progress)
{
    // The searches are brief, as they are repeated at every move of another slider. Only the table
    // of the parameter in focus lists the Hopf points of equilibria that are unstable already.
    SwitchOptions options =
        parameter == setup.focus
            ? SwitchOptions{.mostUnstable = 40, .effort = Effort::Screen}
            : SwitchOptions{.mostUnstable = 0, .effort = Effort::Drag, .withCoefficients = false};
    options.isConfirmed = isConfirmed;
    // A track gets only this share of an analysis's budget, since every slider has one.
    constexpr double share = 0.2;
    try {
        setup.model->requireValues();
        return switchesOf(*setup.model, setup.values, parameter, setup.ranges[parameter], options,
                          progress.renewed(share));
    } catch (const InputError& error) {
        return {.notes = {{Note::Kind::Limit, "no switches: " + error.cause()}}};
    } catch (const Spent&) {
        return {.notes = {cutShort("the search for switches")}};
    }
}

} // namespace

Switches trackOf(const Setup& setup, int parameter, const Progress& progress)
{
    return linearTrackOf(setup, parameter, false, progress);
}

Switches refinedTrackOf(const Setup& setup, int parameter, const Progress& progress,
                        const std::function<void(const Switches&)>& onContinued)
{

    const Switches linear = linearTrackOf(setup, parameter, true, progress.step(0, 2));
    const auto with = [&](const std::vector<RegimeInterval>& intervals) {
        Switches track = linear;
        track.intervals = intervals;
        return track;
    };
    const auto show = [&](const std::vector<RegimeInterval>& intervals) {
        onContinued(with(intervals));
    };
    if (linear.intervals.empty()) {
        return linear;
    }
    try {
        const Context context{
            .setup = setup, .progress = progress.renewed(0.5), .effort = Effort::Screen};
        const RegimesAlong found =
            attractorsAlong(context, {parameter, setup.ranges[parameter]}, linear,
                            onContinued ? std::function(show) : nullptr);
        Switches track = with(found.intervals);
        track.notes = withCyclesSought(track.notes);
        track.notes.add(found.orbits.notes);
        return track;
    } catch (const InputError&) {
        // Fall back on the linear regimes, which need no orbits.
        return linear;
    }
}

} // namespace lucilia
