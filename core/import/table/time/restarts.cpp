#include "core/import/table/time/restarts.h"

#include <cmath>

namespace lucilia {
namespace {

/// The least and greatest length of the period after which times up to `greatest` might start
/// again, such as 52 and 53 for weeks. Zeros if there is none.
std::pair<double, double> periodsOf(const ColumnTimes& times, double greatest)
{
    using Lengths = std::pair<double, double>;
    if (times.period > 0 || times.kind != ColumnTimes::Kind::Count || !times.unit) {
        const bool isElapsed = times.kind == ColumnTimes::Kind::Clock && greatest > times.period;
        return isElapsed ? Lengths() : Lengths(times.period, times.period);
    }
    for (const auto& [unit, least, most] : {std::tuple(TimeUnit::Months, 12, 12),
                                            {TimeUnit::Weeks, 52, 53},
                                            {TimeUnit::Days, 28, 31},
                                            {TimeUnit::Days, 365, 366},
                                            {TimeUnit::Hours, 24, 24},
                                            {TimeUnit::Years, 100, 100}}) {
        if (unit == times.unit && greatest < most + 1) {
            return {least, most};
        }
    }
    return {};
}

/// The times that result if each fall is taken for the start of a new period.
struct CarriedTimes {
    std::vector<double> values;
    std::optional<std::size_t> firstFall;
    double shortestRise = INFINITY;
    double longestRise = 0;
    double longestCarry = 0; ///< the longest step across a fall; infinite if one is not forward
    int falls = 0;
    bool isEven = true;   ///< whether each step across a fall is as long as the rise before it
    bool repeats = false; ///< whether a later period reaches the time at which the first began

    CarriedTimes(const ColumnTimes& times, const std::vector<int>& groups, double fixedPeriod)
        : values(times.values)
    {
        struct Group {
            double first = NAN;
            double last = NAN;
            double rise = 0;
            double offset = 0;
        };
        double greatest = 0;
        std::ranges::for_each(values, [&](double each) { greatest = std::fmax(greatest, each); });
        const auto [shortest, longest] =
            fixedPeriod > 0 ? std::pair(fixedPeriod, fixedPeriod) : periodsOf(times, greatest);
        std::vector<Group> all;
        for (std::size_t i = 0; i < values.size(); ++i) {
            all.resize(std::max(all.size(), static_cast<std::size_t>(groups[i]) + 1));
            auto& [first, last, rise, offset] = all[groups[i]];
            const double own = values[i];
            rise = own > last ? own - last : rise;
            if (own < last) {
                // A month or a year is given the length that keeps the step the same.
                const double period = std::clamp(std::round(last + rise - own), shortest, longest);
                const double step = own + period - last;
                isEven = isEven && std::abs(step - rise) <= rise / 100;
                ++falls;
                firstFall = firstFall.value_or(i);
                longestCarry = step > 0 ? std::max(longestCarry, step) : INFINITY;
                offset += period;
            }
            shortestRise = own > last ? std::min(shortestRise, rise) : shortestRise;
            longestRise = std::fmax(longestRise, own - last);
            repeats = repeats || (offset > 0 && own >= first);
            first = std::isnan(first) ? own : first;
            last = std::isnan(own) ? last : own;
            values[i] += offset;
        }
    }

    bool isSmooth() const
    {
        return longestCarry <= longestRise && (isEven ? 2 : 3) * falls < std::ssize(values);
    }
};

} // namespace

void carryOverRestarts(ColumnTimes& times, const TableColumn& column, Inquiry& inquiry)
{
    const CarriedTimes next(times, column.chosen.groups, 0);
    if (!next.firstFall || times.kind == ColumnTimes::Kind::Calendar) {
        return;
    }
    const bool isClock = times.kind == ColumnTimes::Kind::Clock;
    const bool isCyclic = times.period > 0;
    const QString given = inquiry.given(Topic::Restart);
    const QString place = column.cellText(column.chosen.rows[*next.firstFall]);
    // A clock without am and pm starts again after twelve hours.
    const CarriedTimes noon(times, column.chosen.groups, secondsPerDay / 2);
    const bool mayBeNoon = isClock && std::isfinite(noon.longestCarry) &&
                           std::ranges::none_of(times.values, [](double each) {
                               return each < 3600 || each >= 13 * 3600;
                           });
    if (given == "noon" ? !mayBeNoon : !std::isfinite(next.longestCarry)) {
        if (given == "next" || given == "noon") {
            reject(place +
                   " goes back, but these times do not begin again as a clock or a calendar does");
        }
        return;
    }
    const bool isShort = next.longestCarry <= times.period / 2 && !next.repeats;
    const bool isLikely =
        isCyclic ? next.isSmooth() || isShort : next.isSmooth() && next.isEven && !next.repeats;
    // A second pass over a count is a replicate if the step across the restart is shorter than any
    // other, or if it starts at a day, month or year 0.
    const bool isReplicate =
        next.repeats && (next.longestCarry < next.shortestRise ||
                         (times.unit != TimeUnit::Hours && times.unit != TimeUnit::Weeks &&
                          times.values[*next.firstFall] == 0));
    if (!isLikely && given.isEmpty() &&
        (isCyclic ? next.longestRise == 0 : !next.isSmooth() || isReplicate)) {
        return;
    }
    const QString period = isClock ? (times.period < secondsPerDay ? "hour" : "day")
                           : times.kind != ColumnTimes::Kind::Count ? "year"
                           : times.unit == TimeUnit::Hours          ? "day"
                           : times.unit == TimeUnit::Years          ? "century"
                           : times.unit == TimeUnit::Days && next.values[*next.firstFall] < 64
                               ? "month"
                               : "year";
    TableQuestion question{
        Topic::Restart,
        {{"next", "the next " + period + " begins"},
         {"same", "it is the same " + period + ", with replicates or in any order"}},
        isLikely ? "next" : "",
        place + " is earlier than the time before it, and may be in the next " + period};
    if (mayBeNoon) {
        question.options.push_back({"noon", "the clock has 12 hours"});
    }
    const QString answer = inquiry.settle(question);
    if (answer != "same") {
        times.values = answer == "noon" ? noon.values : next.values;
    }
    if (given.isEmpty()) {
        inquiry.note(Note::Kind::Assumption, place + " is taken to be in the next " + period);
    }
}

} // namespace lucilia
