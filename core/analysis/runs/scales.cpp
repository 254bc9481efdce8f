#include "core/analysis/runs/scales.h"

#include "core/simulation/regimes/course.h"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace lucilia {

std::optional<double> floorOfTroughs(std::span<const double> times, std::span<const double> values)
{
    // A linear axis will do if the curve looks flat for at most this share of the time.
    constexpr double mostFlat = 0.55;
    // A rise in this first share of the time is skipped, as from zero it spans any number of
    // decades.
    constexpr double startShare = 0.01;
    // A curve has stopped falling if it keeps this share of its value over the last quarter.
    constexpr double leastKept = 0.7;
    if (values.empty()) {
        return std::nullopt;
    }
    const auto peak = std::ranges::max_element(values);
    const double length = times.back() - times.front();
    double flat = 0;
    double least = values[0] > 0 ? values[0] : *peak;
    double late = values.back();
    bool isStarting = true;
    for (std::size_t row = 1; row < values.size(); ++row) {
        flat += values[row] < visibleShare * *peak ? times[row] - times[row - 1] : 0;
        isStarting = isStarting && values[row] >= values[row - 1] &&
                     times[row] - times.front() < startShare * length;
        if (!isStarting) {
            least = std::min(least, values[row]);
        }
        late = times[row] - times.front() < 0.75 * length ? values[row] : late;
    }
    // A curve rebounds if it rises to twice a trough after its peak.
    bool rebounds = false;
    for (double trough = *peak; const double value : std::span(peak, values.end())) {
        rebounds = rebounds || value > 2 * trough;
        trough = std::min(trough, value);
    }
    const bool diesAway = !rebounds && !(values.back() > leastKept * late);
    const bool onlyRises = std::is_sorted(values.begin(), peak) &&
                           *std::min_element(peak, values.end()) > visibleShare * *peak;
    return least > 0 && flat > mostFlat * length && !diesAway && !onlyRises ? std::optional(least)
                                                                            : std::nullopt;
}

std::vector<std::vector<int>> groupsOf(const std::vector<Range>& ranges)
{
    // Curves fit together if each spans this share of their common axis.
    constexpr double leastShare = 0.25;
    // More axes would each be too low to read.
    constexpr int mostAxes = 6;
    const auto fitTogether = [&](const std::vector<int>& group) {
        Range whole = ranges[group[0]];
        for (const int i : group) {
            whole = whole.including(ranges[i].min).including(ranges[i].max);
        }
        return std::ranges::all_of(
            group, [&](int i) { return ranges[i].width() >= leastShare * whole.width(); });
    };
    std::vector<std::vector<int>> groups;
    groups.reserve(ranges.size());
    for (int i = 0; i < sizeOf(ranges); ++i) {
        groups.push_back({i});
    }
    const auto sizeOfGroup = [&](const std::vector<int>& group) {
        double size = std::numeric_limits<double>::min();
        for (const int i : group) {
            size = std::max(size, ranges[i].magnitude());
        }
        return std::log(size);
    };
    // Join the two groups that are nearest in size, as long as there are too many or they fit.
    while (sizeOf(ranges) > mostAxes && groups.size() > 1) {
        std::ranges::stable_sort(groups, {}, sizeOfGroup);
        const auto gapAfter = [&](std::size_t i) {
            return sizeOfGroup(groups[i + 1]) - sizeOfGroup(groups[i]);
        };
        const std::size_t first =
            std::ranges::min(std::views::iota(std::size_t(0), groups.size() - 1), {}, gapAfter);
        std::vector<int> joined;
        std::ranges::merge(groups[first], groups[first + 1], std::back_inserter(joined));
        if (sizeOf(groups) <= mostAxes && !fitTogether(joined)) {
            break;
        }
        groups[first] = joined;
        groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(first) + 1);
    }
    std::ranges::sort(groups);
    return groups;
}

} // namespace lucilia
