#include "core/asymptotics/run_length.h"

#include "core/asymptotics/long_run.h"
#include "core/asymptotics/positivity.h"
#include "core/base/number_text.h"
#include "core/integration/dynamics.h"
#include "core/model/structure/forcing.h"

#include <algorithm>
#include <utility>

namespace lucilia {
namespace {

/// Of a variable's whole swing: a few pixels of a plot. A slow tail below that must not squeeze
/// what came before it.
constexpr double visibleShare = 0.04;

double widthOf(std::span<const double> values)
{
    const auto [low, high] = std::ranges::minmax(values);
    return high - low;
}

/// The times of the maxima from which it falls by more than `depth`, after rising by as much.
Vector peaksOf(std::span<const double> times, std::span<const double> values, double depth)
{
    Vector peaks;
    bool rises = false;
    std::size_t furthest = 0;
    for (std::size_t row = 1; row < values.size(); ++row) {
        const double onward = (rises ? 1 : -1) * (values[row] - values[furthest]);
        if (onward < -depth && std::exchange(rises, !rises)) {
            peaks.push_back(times[furthest]);
        }
        furthest = onward > 0 || onward < -depth ? row : furthest;
    }
    return peaks;
}

/// The last row outside the range of `tail`, or the first by which most of that range is covered.
std::size_t endOfTransient(const Vector& values, std::span<const double> tail)
{
    // Of the tail's range. Cycles that differ by less look alike.
    constexpr double slack = 0.2;
    // After an outbreak, a level is reached when it is near by its own size, unless it is lost
    // beside the outbreak.
    constexpr double sizesOfLevel = 5;
    constexpr double lostShare = 1e-4;
    const auto [low, high] = std::ranges::minmax(tail);
    const double swing = widthOf(values);
    const double size = std::max(std::abs(low), std::abs(high));
    const double margin =
        std::max(slack * (high - low), visibleShare * (size > lostShare * swing && low * high > 0
                                                           ? std::min(swing, sizesOfLevel * size)
                                                           : swing));
    std::size_t row = values.size() - 1;
    while (row > 0 && values[row] >= low - margin && values[row] <= high + margin) {
        --row;
    }
    const auto reached = [&](const auto& isThere) {
        return static_cast<std::size_t>(std::ranges::find_if(values, isThere) - values.begin());
    };
    return std::max({row, reached([&, end = low](double x) { return x <= end + margin; }),
                     reached([&, end = high](double x) { return x >= end - margin; })});
}

} // namespace

Course courseOf(const Simulation& run, int variables)
{
    // At some fifteen pixels each.
    constexpr std::size_t mostPeaks = 40;
    // Of the swing: a smaller ripple does not crowd a plot.
    constexpr double leastRipple = 0.03;
    // Of the range of the quarter before. Chaos varies by less, and a spiral that shrinks faster
    // is plainly no cycle.
    constexpr double leastKept = 0.7;
    // Of the range of the later half: a maximum of the cycle, not a shoulder on it.
    constexpr double leastPeak = 0.3;
    // Of its size: the noise of a run at rest is far smaller.
    constexpr double leastWidth = 1e-3;
    Course course;
    if (run.times.empty()) {
        return course;
    }
    const auto rowAt = [&](double share) {
        return static_cast<std::size_t>(
            std::ranges::lower_bound(run.times, share * run.times.back()) - run.times.begin());
    };
    const std::size_t half = rowAt(0.5);
    const std::size_t last = rowAt(0.75);
    for (const Vector& values : std::span(run.values).first(variables)) {
        const auto tail = std::span(values).subspan(half);
        const double swing = widthOf(values);
        const double width = widthOf(tail);
        course.transient = std::max(course.transient, run.times[endOfTransient(values, tail)]);
        if (const Vector all = peaksOf(run.times, values, leastRipple * swing);
            all.size() > mostPeaks && swing > leastWidth * maxNorm(values)) {
            course.crowded = std::min(course.crowded, all[mostPeaks]);
        }
        const Vector peaks = peaksOf(std::span(run.times).subspan(half), tail, leastPeak * width);
        if (peaks.size() < 2) {
            course.drifts = course.drifts || width > leastPeak * swing;
        } else if (width > leastWidth * maxNorm(tail) && last > half &&
                   widthOf(tail.subspan(last - half)) >
                       leastKept * widthOf(tail.first(last - half))) {
            course.cycle = std::max(course.cycle.value_or(0),
                                    (peaks.back() - peaks.front()) / (sizeOf(peaks) - 1));
        }
    }
    return course;
}

double naturalDuration(const Model& model, const Parameters& at, const Progress& progress)
{
    // The trial needs no more digits than a plot. With integrals a drag affords only one, and
    // rough.
    const bool isCostly = stepWeight(model) > 1;
    const double tolerance = isCostly ? 1e-4 : 1e-5;

    constexpr double points = 20'000;
    // Enough to see that a cycle repeats, and that chaos does not.
    constexpr double periods = 5;
    constexpr double irregularCycles = 25;
    constexpr double fewestPeriods = 3;
    // Times the transient, so that what follows it has a third of the plot.
    constexpr double room = 1.5;
    // The usual length stays unless all is over in this share of it.
    constexpr double leastShareOfUsual = 0.5;

    const double usual = usualDuration(model, at);
    if (model.duration || !model.infers) {
        return usual;
    }
    // A forced run that is slow to lock shows no more for being longer.
    constexpr int forcedWeight = 4;
    const int weight = forcingPeriod(model, at) ? forcedWeight : 1;
    const LongRun trial = isCostly ? LongRun{.regime = Regime::Unsettled, .until = 2 * usual}
                                   : longRunOf(Dynamics(model), at,
                                               {.until = 2 * usual,
                                                .discard = usual,
                                                .tolerance = tolerance,
                                                .stepsToSettle = briefStepsToSettle / weight},
                                               progress.silent());
    // What follows the loss of positivity would set the axes, if it has no bounds.
    if (const auto loss = trial.isNegative && trial.regime > Regime::Periodic
                              ? lossOfPositivity(model, at, trial, progress.silent())
                              : std::nullopt;
        loss && loss->time > 0) {
        constexpr double beyondLoss = 1.05;
        return roundedTo(beyondLoss * loss->time, roundNumber(loss->time, false) / 50);
    }
    const Simulation run = trial.outcome.isDone() ? simulate(model, at,
                                                             {.until = trial.until,
                                                              .tolerance = tolerance,
                                                              .mayPerturb = true,
                                                              .mostPoints = points},
                                                             progress.silent())
                                                  : Simulation{trial.outcome};
    if (!run.outcome.isDone()) {
        return usual;
    }
    const Course course = courseOf(run, model.dimension());
    if (trial.regime == Regime::Unsettled && course.drifts && !course.cycle) {
        return usual;
    }
    const double after =
        trial.period ? periods * *trial.period : irregularCycles * course.cycle.value_or(0);
    double wanted = std::max(room * course.transient, course.transient + after);
    if (wanted == 0 || wanted > leastShareOfUsual * usual) {
        wanted = std::max(wanted, usual);
    }
    wanted = std::max(std::min({wanted, course.crowded, trial.until}),
                      fewestPeriods * trial.period.value_or(0));
    // Round, so that an axis does not shiver during a drag.
    return wanted == usual ? usual : roundNumber(wanted, true);
}

double ampleDuration(const Model& model, const Parameters& at, const Progress& progress)
{
    return std::max(usualDuration(model, at), naturalDuration(model, at, progress));
}

} // namespace lucilia
