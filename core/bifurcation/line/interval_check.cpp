#include "core/bifurcation/line/interval_check.h"

#include "core/continuation/tolerances.h"

#include <utility>

namespace lucilia {

Vector refutedValues(const std::vector<RegimeInterval>& intervals, const Range& range,
                     const Probe& probe)
{
    // Each interval is probed at these fractions, which avoid the round values. One that is too
    // narrow to be seen is not probed, as it lies within the error of its ends.
    constexpr std::array places = {0.13, nearMiddle, 0.89};
    constexpr double narrowest = 10 * edgeZone;
    Vector refuted;
    for (const RegimeInterval& interval : intervals) {
        const Range fractions{range.fractionOf(interval.from), range.fractionOf(interval.to)};
        for (const double place : places) {
            if (interval.linearRegime == LinearRegime::Undecided ||
                fractions.max - fractions.min < narrowest) {
                break;
            }
            const double value = range.at(fractions.at(place));
            const std::vector<LocalStability> direct = probe(value);
            if (std::ranges::all_of(direct,
                                    [](const LocalStability& each) {
                                        return each.isDecided() ||
                                               each.stability == Stability::NotLinearisable;
                                    }) &&
                (linearRegimeOf(direct) != interval.linearRegime ||
                 survivorsOf(direct).absent != interval.survivors.absent)) {
                refuted.push_back(value);
            }
        }
    }
    return refuted;
}

void withhold(Switches& found, const Vector& refuted, const std::string& parameter)
{
    for (RegimeInterval interval : std::exchange(found.intervals, {})) {
        for (const double value : refuted) {
            if (Range{interval.from, interval.to}.contains(value)) {
                interval = {interval.from, interval.to};
                found.notes.add({Note::Kind::Doubt,
                                 "the stability found directly differs from that along the "
                                 "branches, so a switch is missing, and the stretch is undecided",
                                 placeAt(parameter, value)});
            }
        }
        append(found.intervals, interval);
    }
}

} // namespace lucilia
