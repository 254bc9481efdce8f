#include "core/simulation/run_length.h"

#include "core/base/number_text.h"
#include "core/model/structure/forcing.h"
#include "core/simulation/positivity.h"
#include "core/simulation/regimes/judged_run.h"

namespace lucilia {
namespace {

/// The unit of time is 1, unless all of a model is far faster or far slower than that. A variable's
/// rate is Σ |∂fᵢ/∂xᵢ| over its present and past values, or failing that its turnover: the size of
/// the terms of fᵢ over |xᵢ|. `rates` is evaluated at `state`.
double timeUnit(const Dynamics& dynamics, RightHandSide& rates, const Vector& state,
                double longestDelay)
{
    Vector diagonalSums(state.size());
    std::vector<SparseEntry> unused;
    rates.jacobian(unused);
    for (const auto& [row, term, value] : dynamics.jacobian) {
        diagonalSums[row] += row == term.variable ? std::abs(rates.valueOf(value)) : 0;
    }
    const Vector terms = rates.termSizes();
    double slowest = INFINITY;
    double fastest = 0;
    for (int i = 0; i < sizeOf(state); ++i) {
        const double turnover = state[i] != 0 ? terms[i] / std::abs(state[i]) : 0;
        const double rate = diagonalSums[i] > 0 ? diagonalSums[i] : turnover;
        slowest = rate > 0 ? std::min(slowest, rate) : slowest;
        fastest = std::max({fastest, rate, turnover});
    }
    if (dynamics.isForced || !std::isnormal(fastest) || !std::isnormal(slowest)) {
        return 1;
    }
    // Below this rate, the usual run would not show half an e-fold.
    constexpr double slowRate = 0.01;
    // This keeps a run finite where the rates nearly vanish at the start.
    constexpr double longestUnit = 1e12;
    // Beyond this rate, with no delay longer than this, all is over in a sliver of the usual run.
    constexpr double fastRate = 1e3;
    constexpr double shortDelay = 0.01;
    return fastest < slowRate                                ? std::min(1 / fastest, longestUnit)
           : slowest > fastRate && longestDelay < shortDelay ? 1 / slowest
                                                             : 1;
}

/// A duration that shows the transient and some cycles of a finished trial, but not so many cycles
/// that they cannot be told apart.
double durationOf(const LongRun& trial, double usual)
{
    // This many periods show that a cycle repeats. Fewer are shown only if they have many maxima.
    constexpr double periods = 5;
    constexpr double fewestPeriods = 3;
    // With this many maxima, a plot has some fifteen pixels for each.
    constexpr int mostMaxima = 40;
    // The duration is this many times the transient, so that what follows has a third of the plot.
    constexpr double room = 1.5;
    const Course& course = trial.end->course.value();
    const bool oscillates = course.keepsOscillating();
    if (trial.regime == Regime::Unsettled && !oscillates && course.drifts()) {
        return usual;
    }
    const double cycles = trial.period ? trial.transient + (periods * *trial.period)
                          : oscillates ? course.timeOfMaxima(3 * mostMaxima / 4)
                                       : 0;
    double wanted = std::max(room * trial.transient, std::isfinite(cycles) ? cycles : trial.until);
    // Keep the usual length, unless everything is over in half of it.
    if (wanted == 0 || wanted > usual / 2) {
        wanted = std::max(wanted, usual);
    }
    wanted = std::max(std::min({wanted, course.timeOfMaxima(mostMaxima), trial.until}),
                      fewestPeriods * trial.period.value_or(0));
    // Round it, so that an axis does not jitter during a drag.
    return wanted == usual ? usual : roundNumber(wanted, true);
}

} // namespace

double usualDuration(const Model& model, const Parameters& at)
{
    if (model.duration) {
        if (const double duration = model.evaluate(*model.duration, at);
            duration > 0 && std::isfinite(duration)) {
            return duration;
        }
    }
    const Dynamics dynamics(model, 0, false);
    const Trajectory nothingYet(model.dimension());
    RightHandSide rates(dynamics, at, nothingYet);
    const Vector state = rates.initialState();
    Vector unused(state.size());
    rates(0, state, unused);
    double longest = 0;
    for (int delay = 0; delay < sizeOf(model.delays); ++delay) {
        // The mean of an endless kernel is about this share of the age at which it has faded.
        constexpr double meanShare = 0.25;
        const bool isEndless =
            model.delays[delay].distribution.value_or(DelayDistribution()).isEndless;
        const double length = (isEndless ? meanShare : 1) * rates.delay(delay);
        longest = std::isfinite(length) ? std::max(longest, length) : longest;
    }
    // Leave room for a transient and some cycles, few enough to tell apart in a plot. A cycle that
    // is caused by delayed negative feedback takes about two to four delays.
    constexpr double timeUnits = 50;
    constexpr double delays = 25;
    double lastEvent = 0;
    for (const Event& event : model.events) {
        lastEvent = std::fmax(lastEvent, rates.valueOf(event.time));
    }
    // This many seasons are enough for a population to lock to the forcing.
    constexpr double seasons = 20;
    const std::optional<double> season = forcingPeriod(model, at);
    const double usual =
        (timeUnits * timeUnit(dynamics, rates, state, longest)) + (delays * longest);
    return lastEvent + std::max(usual, seasons * season.value_or(0));
}

LongRunOptions settlingRun(const Model& model, const ParameterSlice& slice, Effort effort)
{
    // Half of the run is discarded, and the rest has enough cycles to tell a regime.
    constexpr double usualDurations = 8;
    // A duration this many times those beside it is a spike, caused by rates that happen to vanish
    // in the middle of the slice.
    constexpr double spike = 10;
    const auto durationAt = [&](double fraction) {
        return usualDuration(model, slice(Vector(slice.dimension(), fraction)).values);
    };
    const double middle = durationAt(0.5);
    const double beside =
        slice.dimension() > 0 ? std::max(durationAt(0.4), durationAt(0.6)) : middle;
    return settlingRun(usualDurations * (middle > spike * beside ? beside : middle), effort);
}

double shownDuration(const Model& model, const Parameters& at, const Progress& progress)
{
    const double usual = usualDuration(model, at);
    if (model.duration) {
        return usual;
    }
    LongRunOptions options = settlingRun(2 * usual, Effort::Drag);
    // With integrals over the past, a drag affords only one run, and a rougher one.
    const bool isCostly = model.hasDistributedDelay();
    options.tolerance *= isCostly ? 10 : 1;
    const Dynamics dynamics(model);
    const LongRun trial = isCostly ? runOnce(dynamics, at, options, progress.silent())
                                   : runUntilSettled(dynamics, at, options, progress.silent());

    // If the run is unbounded after it loses positivity, that part would dominate the axes.
    const bool isBounded = isAtRest(trial.regime) || trial.regime == Regime::Periodic;
    if (const auto loss = trial.isNegative && !isBounded
                              ? lossOfPositivity(model, at, trial, progress.silent())
                              : std::nullopt;
        loss && loss->time > 0) {
        constexpr double beyondLoss = 1.05;
        return roundedTo(beyondLoss * loss->time, roundNumber(loss->time, false) / 50);
    }
    return trial.end ? durationOf(trial, usual) : usual;
}

} // namespace lucilia
