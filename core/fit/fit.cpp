#include "core/fit/fit.h"

#include "core/base/input_error.h"
#include "core/fit/doubts.h"
#include "core/fit/region.h"

namespace lucilia {
namespace {

/// The tolerance of the run behind the reported sum, which then has about nine correct digits.
constexpr double finestTolerance = 1e-10;

void check(const FitProblem& problem)
{
    const int free = sizeOf(problem.free);
    if (free == 0 || free > mostFreeParameters) {
        throw InputError(free == 0 ? "no parameter is free"
                                   : "at most " + std::to_string(mostFreeParameters) +
                                         " parameters can be free");
    }
    if (sizeOf(problem.measurements) <= free) {
        throw InputError("the data has " + std::to_string(problem.measurements.size()) +
                         " points to fit, and needs more than the " + std::to_string(free) +
                         " free parameters");
    }
}

/// A tolerance at which the error of a run is negligible beside the scatter of the data.
double toleranceFor(const Misfit& misfit, double sum)
{
    constexpr double shareOfScatter = 1e-5;
    constexpr double coarsest = 1e-6;
    const double size = std::max(norm(misfit.data()), std::numeric_limits<double>::min());
    return std::clamp(shareOfScatter * std::sqrt(sum) / size, finestTolerance, coarsest);
}

/// Keeps the few minima that may be the best or rival it, and refines them with all the data.
void refine(const Misfit& misfit, std::vector<Descent>& minima)
{
    constexpr std::size_t mostRefined = 6;
    // A rival's sum is at most `mayRival` times the least, plus `variances` residual variances for
    // each parameter, which matters when there are few points.
    constexpr double mayRival = 1.3;
    constexpr double variances = 5;
    const int freedom = misfit.size() - misfit.dimension();
    const double limit = minima[0].sum * (mayRival + (variances * misfit.dimension() / freedom));
    std::erase_if(minima, [&](const Descent& each) { return each.sum > limit; });
    minima.resize(std::min(minima.size(), mostRefined));
    misfit.descend(minima, toleranceFor(misfit, minima[0].sum),
                   {.iterations = 30, .settled = 1e-2 / freedom});
    keepDifferent(minima);
}

void polish(const Misfit& misfit, Descent& best)
{
    // This locates the minimum to a hundredth of a standard error, or better.
    constexpr double settled = 1e-9;
    constexpr double finer = 1e-2;
    const Descent rough = best;
    misfit.descend({&best, 1}, std::max(finer * toleranceFor(misfit, best.sum), finestTolerance),
                   {.iterations = 50, .settled = settled, .isCentral = true});
    if (!std::isfinite(best.sum)) {
        best = rough;
    }
}

/// Builds the `Optimum`. Its sum is recomputed at the tolerance of the profiles, to be comparable.
Optimum optimumAt(const Misfit& misfit, Descent best)
{
    const double tolerance = toleranceFor(misfit, best.sum);
    misfit.descend({&best, 1}, tolerance, {});
    return {misfit, best, tolerance};
}

std::vector<FittedParameter> parametersOf(const Misfit& misfit, const Optimum& optimum,
                                          const Profiles& profiles,
                                          const std::vector<Vector>& draws)
{
    std::vector<FittedParameter> all;
    auto end = profiles.ends.begin();
    for (int side = 0; side < misfit.dimension(); ++side) {
        const auto valueOf = [&](const Vector& point) { return misfit.valueAt(side, point[side]); };
        const ProfileEnd& low = *end++;
        const ProfileEnd& high = *end++;
        const double error = std::sqrt(optimum.covariance(side, side)) *
                             misfit.slopeAt(side, optimum.best.point[side]);
        all.push_back(
            {misfit.problem().free[side].name, valueOf(optimum.best.point),
             optimum.isFlat(side) || !std::isfinite(error) ? std::nullopt : std::optional(error),
             valueOf(low.at.point), valueOf(high.at.point), low.isOpen, high.isOpen});
        std::ranges::transform(draws, std::back_inserter(all.back().draws), valueOf);
    }
    return all;
}

} // namespace

Fit fitModel(const Model& model, const FitProblem& problem, const Progress& progress,
             const FitListener& onBetter)
{
    // The rough share of the whole time that the search takes.
    constexpr double searchShare = 0.7;
    constexpr int mostRestarts = 3;
    check(problem);
    Misfit misfit(model, problem, progress);
    const auto tell = [&](const Descent& best) {
        if (onBetter) {
            onBetter(misfit.parametersAt(best.point), best.sum);
        }
    };
    Minima minima = searchMinima(misfit, progress.part(0, searchShare), tell);
    refine(misfit, minima.all);
    if (minima.all.empty()) {
        throw InputError("the runs that come near the data fail when they are made more exactly");
    }
    Descent best = minima.all[0];
    std::optional<Optimum> optimum;
    Profiles profiles{{}, best};
    for (int restart = 0; restart <= mostRestarts && profiles.better; ++restart) {
        best = *profiles.better;
        polish(misfit, best);
        tell(best);
        progress.advance(searchShare);
        profiles = profilesOf(misfit, optimum.emplace(optimumAt(misfit, best)));
    }
    progress.advance((1 + searchShare) / 2);
    SampledRun run = misfit.runs({&best.point, 1}, finestTolerance, progress.silent().renewed())[0];
    Fit fit{.points = misfit.size(), .sum = best.sum, .notes = run.outcome.notes};
    const Vector residuals = misfit.residualsOf(std::move(run));
    if (!residuals.empty()) {
        fit.sum = dot(residuals, residuals);
        const ResidualReview review = reviewResiduals(misfit, residuals);
        fit.widening = review.widening;
        fit.isDoubtful = review.isPoor;
        fit.notes.add(review.notes);
    }
    if (residuals.empty() || profiles.better ||
        !(std::abs(fit.sum - optimum->best.sum) < optimum->allowance(1))) {
        fit.notes.add(
            {Note::Kind::Doubt,
             "the sum is rough near this minimum, as where runs are chaotic, so neither it nor the "
             "errors can be trusted: fit a shorter stretch of the data"});
        fit.isDoubtful = true;
    }
    fit.parameters =
        parametersOf(misfit, *optimum, profiles, drawsFrom(misfit, *optimum, fit.widening));
    fit.notes.add(notesOnParameters(*optimum, fit));
    const Notes onMinima = notesOnMinima(misfit, *optimum, minima, fit);
    fit.notes.add(onMinima);
    if (minima.isCutShort) {
        fit.notes.add(cutShort("the search for the least sum"));
        fit.isDoubtful = true;
    }
    fit.isDoubtful = fit.isDoubtful || !onMinima.warnings().empty();
    for (int side = 0; side < misfit.dimension(); ++side) {
        const double place = optimum->best.point[side];
        fit.isDoubtful = fit.isDoubtful || ((place == 0 || place == 1) && !optimum->isFlat(side));
    }
    return fit;
}

std::vector<Parameters> regionOf(const Model& model, const FitProblem& problem,
                                 const std::vector<int>& sides, double widening,
                                 const Progress& progress)
{
    const Misfit misfit(model, problem, progress);
    Descent best{misfit.startingPoint()};
    misfit.descend({&best, 1}, Misfit::roughTolerance, {});
    std::vector<Parameters> border;
    for (const Vector& point : std::isfinite(best.sum)
                                   ? borderOf(misfit, optimumAt(misfit, best), sides, widening)
                                   : std::vector<Vector>()) {
        border.push_back(misfit.parametersAt(point));
    }
    return border;
}

} // namespace lucilia
