#include "core/simulation/regimes/patterns.h"

#include <algorithm>
#include <numeric>

namespace lucilia {

std::optional<double> periodOf(const std::vector<Extremum>& maxima, double amplitude)
{
    // This is tight enough to detect a newly doubled cycle, and allows for the end of a transient.
    constexpr double shareOfAmplitude = 1e-3;
    const double tolerance = shareOfAmplitude * amplitude;
    // This allows six doublings. Each further one needs twice the run, and splits the maxima more
    // finely.
    constexpr int mostPerPeriod = 64;
    const int count = sizeOf(maxima);
    for (int perPeriod = 1; perPeriod <= std::min(mostPerPeriod, (count - 1) / 2); ++perPeriod) {
        const int last = count - 1;
        const int periods = std::max(2, count / 2 / perPeriod);
        // Look equally far back for each length, so that a multiple cannot pass where the period
        // failed.
        const int reach = std::min(count, std::max(periods * perPeriod, count / 2) + perPeriod);
        // Now and then a step passes the error test by chance, and throws a few maxima off.
        // Allowing more of those, or further off, would let narrow bands of chaos pass.
        constexpr int maximaPerOutlier = 40;
        constexpr double worstOutlier = 20; // in tolerances
        int outliersLeft = count / maximaPerOutlier;
        // Compare with the last period, not with the next one, so that a slow drift adds up.
        for (int back = perPeriod; outliersLeft >= 0 && back < reach; ++back) {
            const double miss =
                std::abs(maxima[last - back].value - maxima[last - (back % perPeriod)].value);
            outliersLeft -= miss <= tolerance ? 0 : miss <= worstOutlier * tolerance ? 1 : count;
        }
        if (outliersLeft >= 0) {
            return (maxima[last].time - maxima[last - (periods * perPeriod)].time) / periods;
        }
    }
    return std::nullopt;
}

double refinedPeriod(const ExtremumFinder& extrema, double rough)
{
    // Extrema whose times jitter by more than is allowed do not improve on the rough period.
    std::pair best(periodJitter * rough, rough); // the jitter, and the period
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
    // Bounded chaos sets new records too, but by less than this. A larger share would miss slow
    // growth.
    constexpr double leastRise = 0.25;
    return maxima.size() < 2 ||
           std::ranges::max(maxima) > std::ranges::max(std::span(maxima).first(maxima.size() / 2)) +
                                          (leastRise * amplitude);
}

bool isIrregular(const Vector& maxima)
{
    const int count = sizeOf(maxima);
    // The later half must hold three cycles of a lag, and the lags 1 and 2 must both be tried.
    constexpr int maximaPerLag = 6;
    constexpr int fewestMaxima = 2 * maximaPerLag;
    // Each further lag finds the approach to a longer cycle, but may by chance have no reversal.
    constexpr int longestLag = 32;
    if (count < fewestMaxima) {
        return false;
    }
    for (int lag = 1; lag <= std::min(longestLag, count / maximaPerLag); ++lag) {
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
    // Each third may miss this share of the span of the maxima. Less would need a longer run, and
    // more would let a slowly dying modulation pass.
    constexpr double mostShortfall = 0.03;
    const auto [low, high] = std::ranges::minmax(maxima);
    const std::size_t third = maxima.size() / 3;
    for (std::size_t part = 0; part < 3; ++part) {
        const auto [partLow, partHigh] =
            std::ranges::minmax(std::span(maxima).subspan(part * third, third));
        if ((partLow - low) + (high - partHigh) > mostShortfall * (high - low)) {
            return false;
        }
    }
    // On a torus the maxima fill intervals. Those of a long cycle, or of an approach to one,
    // cluster.
    Vector gaps = maxima;
    std::ranges::sort(gaps);
    std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
    std::ranges::sort(gaps.begin() + 1, gaps.end());
    // The widest gap allowed, as a share of the span, is several times the mean of the fewest
    // maxima.
    constexpr double widestGap = 0.1;
    // Fewer maxima say too little about a span and its gaps.
    constexpr std::size_t fewestPerThird = 15;
    // The span must be this share of the amplitude, ten times what `periodOf` takes for equal.
    constexpr double leastSpan = 0.01;
    // The median gap must be this share of the mean. It is near zero if the maxima cluster.
    constexpr double leastMedianGap = 0.05;
    // Forcing adds ripples, and with them more than one interval.
    return (isForced || gaps.back() < widestGap * (high - low)) && third >= fewestPerThird &&
           high - low > leastSpan * amplitude &&
           gaps[gaps.size() / 2] > leastMedianGap * (high - low) / sizeOf(gaps);
}

} // namespace lucilia
