#include "core/analysis/runs/long_runs.h"

#include "core/base/number_text.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

/// This many usual durations give about a thousand cycles, which fill a map and settle an exponent.
constexpr double lengthForStatistics = 60;
/// This many give some hundreds of cycles, which separate the peaks of a spectrum.
constexpr double lengthForSpectrum = 20;
/// An eighth of such a run is still several usual durations.
constexpr double transientShare = 1.0 / 8;

LongRunOptions longRun(const Context& context, const RunChoice& run, double usualDurations)
{
    const Parameters& at = context.setup.values;
    const double until =
        run.until ? *run.until
                  : usualDurations * std::max(usualDuration(context.model(), at),
                                              shownDuration(context.model(), at, context.progress));
    return run.applyTo({.until = until, .discard = transientShare * until});
}

void check(const Context& context, const Outcome& outcome)
{
    context.note(outcome.notes);
    context.note(context.model().notesOnHistory());
    if (!outcome.isDone()) {
        throw InputError("The run stopped: " + outcome.message);
    }
}

} // namespace

LongRunOptions RunChoice::applyTo(LongRunOptions usual) const
{
    const double end = until.value_or(std::max(usual.until, 2 * discard.value_or(0)));
    usual.discard = discard.value_or(usual.discard / usual.until * end);
    usual.until = end;
    usual.variable = variable;
    usual.tolerance = tolerance.value_or(usual.tolerance);
    usual.workToSettle = until || discard ? 0 : usual.workToSettle;
    if (usual.discard >= end) {
        throw InputError("nothing is left of a run that ends at " + numberText(end) + " once " +
                         numberText(usual.discard) + " is discarded");
    }
    return usual;
}

ReturnMap returnMapOf(const Context& context, const ReturnMapOptions& options)
{
    const Model& model = context.model();
    const LongRun run =
        runUntilSettled(Dynamics(model), context.setup.values,
                        longRun(context, options.run, lengthForStatistics), context.progress);
    check(context, run.outcome);
    const Vector& extrema = options.extrema == Extrema::Minima ? run.minima : run.maxima;
    if (extrema.size() < 2) {
        throw InputError("The run does not oscillate, so it has no return map.");
    }
    return {extrema, run.regime};
}

PowerSpectrum powerSpectrumOf(const Context& context, const RunChoice& run)
{
    PowerSpectrum spectrum =
        powerSpectrumOf(context.model(), context.setup.values,
                        longRun(context, run, lengthForSpectrum), context.progress);
    check(context, spectrum.outcome);
    if (spectrum.power.empty()) {
        throw InputError("The run does not oscillate, so it has no spectrum.");
    }
    return spectrum;
}

LyapunovSpectrum exponentsOf(const Context& context, const ExponentOptions& options)
{
    LyapunovSpectrum found =
        lyapunovSpectrum(context.model(), context.setup.values, options.count,
                         longRun(context, options.run, lengthForStatistics), context.progress);
    context.note(found.outcome.notes);
    context.note(context.model().notesOnHistory());
    if (found.outcome.status == Outcome::Status::BadStart) {
        throw InputError(found.outcome.message);
    }
    return found;
}

} // namespace lucilia
