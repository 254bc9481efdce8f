#include "core/simulation/patterns.h"

#include <algorithm>
#include <numeric>

namespace lucilia {

std::optional<double> periodOf(const std::vector<Extremum>& maxima, double amplitude)
{
    // Tight enough to tell a freshly doubled cycle, loose enough for a transient's last trace.
    const double tolerance = 1e-3 * amplitude;
    constexpr int mostPerPeriod = 64;
    const int count = sizeOf(maxima);
    for (int perPeriod = 1; perPeriod <= std::min(mostPerPeriod, (count - 1) / 2); ++perPeriod) {
        const int last = count - 1;
        const int periods = std::max(2, count / 2 / perPeriod);
        // As far back for each length, so that a multiple cannot pass where the period failed.
        const int reach = std::min(count, std::max(periods * perPeriod, count / 2) + perPeriod);
        // Now and then a step passes the error test by chance, and throws a few maxima off.
        int spare = count / 40;
        // Against the last period, not the next one, so that a slow drift adds up.
        for (int back = perPeriod; spare >= 0 && back < reach; ++back) {
            const double miss =
                std::abs(maxima[last - back].value - maxima[last - (back % perPeriod)].value);
            spare -= miss <= tolerance ? 0 : miss <= 20 * tolerance ? 1 : count;
        }
        if (spare >= 0) {
            return (maxima[last].time - maxima[last - (periods * perPeriod)].time) / periods;
        }
    }
    return std::nullopt;
}

double refinedPeriod(const ExtremumFinder& extrema, double rough)
{
    std::pair best(1e-3 * rough, rough); // its unevenness, and the period
    for (const auto* turns : {&extrema.maxima(), &extrema.minima()}) {
        const double span = turns->empty() ? 0 : turns->back().time - turns->front().time;
        const double periods = std::max(2.0, std::floor(span / rough / 2));
        if (span < (periods - 0.5) * rough) {
            continue;
        }
        const auto timeBack = [&](double count) {
            const double wanted = turns->back().time - (count * rough);
            const auto after = std::ranges::lower_bound(turns->begin() + 1, turns->end() - 1,
                                                        wanted, {}, &Extremum::time);
            return after->time - wanted < wanted - std::prev(after)->time ? after->time
                                                                          : std::prev(after)->time;
        };
        const double period = (timeBack(0) - timeBack(periods)) / periods;
        best = std::min(best, {std::abs(timeBack(0) - timeBack(1) - period) +
                                   std::abs(timeBack(periods - 1) - timeBack(periods) - period),
                               period});
    }
    return best.second;
}

bool grows(const Vector& maxima, double amplitude)
{
    return maxima.size() < 2 ||
           std::ranges::max(maxima) >
               std::ranges::max(std::span(maxima).first(maxima.size() / 2)) + (amplitude / 4);
}

bool isIrregular(const Vector& maxima)
{
    const int count = sizeOf(maxima);
    if (count < 12) {
        return false;
    }
    for (int lag = 1; lag <= std::min(32, count / 6); ++lag) {
        int reversals = 0;
        for (int i = count / 2; i < count; ++i) {
            reversals +=
                (maxima[i] - maxima[i - lag]) * (maxima[i - lag] - maxima[i - (2 * lag)]) < 0 ? 1
                                                                                              : 0;
        }
        if (reversals == 0) {
            return false;
        }
    }
    return true;
}

bool isStationary(const Vector& maxima, double amplitude, bool isForced)
{
    const auto [low, high] = std::ranges::minmax(maxima);
    const std::size_t third = maxima.size() / 3;
    for (std::size_t part = 0; part < 3; ++part) {
        const auto [partLow, partHigh] =
            std::ranges::minmax(std::span(maxima).subspan(part * third, third));
        if ((partLow - low) + (high - partHigh) > 0.03 * (high - low)) {
            return false;
        }
    }
    // On a torus they fill intervals. A long cycle, or one still being approached, has clusters.
    Vector gaps = maxima;
    std::ranges::sort(gaps);
    std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
    std::ranges::sort(gaps.begin() + 1, gaps.end());
    // Forcing adds ripples, and with them more than one interval.
    return (isForced || gaps.back() < 0.1 * (high - low)) && third >= 15 &&
           high - low > 0.01 * amplitude &&
           gaps[gaps.size() / 2] > 0.05 * (high - low) / sizeOf(gaps);
}

} // namespace lucilia
