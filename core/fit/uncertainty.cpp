#include "core/fit/uncertainty.h"

#include "core/fit/profile_walk.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/precision.h"
#include "core/numerics/statistics/statistics.h"

namespace lucilia {
namespace {

/// The sides along which `direction` has a component greater than `leastPart`.
std::vector<int> sidesOf(const Vector& direction, double leastPart)
{
    std::vector<int> sides;
    for (int i = 0; i < sizeOf(direction); ++i) {
        if (std::abs(direction[i]) > leastPart) {
            sides.push_back(i);
        }
    }
    return sides;
}

} // namespace

Optimum::Optimum(const Misfit& misfit, Descent end, double runTolerance)
    : best(std::move(end))
    , tolerance(runTolerance)
    , freedom(misfit.size() - misfit.dimension())
    , covariance(misfit.dimension(), misfit.dimension())
{
    // This tolerance gives derivatives with five digits or more.
    constexpr double fineTolerance = 1e-9;
    // The error of a whole run is taken to be this many times that of one step.
    constexpr double accumulation = 100;
    // An eigenvalue of JᵀJ, scaled to a unit diagonal, that belongs to two parameters with a
    // correlation of 0.99. An insignificant one is within the noise of finite differences.
    constexpr double shallowValue = 1e-2;
    constexpr double flatPart = 0.01;
    constexpr double shallowPart = 0.3;
    const double noise = accumulation * tolerance * std::max(maxNorm(misfit.data()), 1e-100);
    variance = std::max(best.sum / freedom, noise * noise);
    normal = misfit.normalMatrixAt(best, std::min(tolerance, fineTolerance));
    const int size = misfit.dimension();
    Vector scales;
    for (int i = 0; i < size; ++i) {
        // A side has no effect if crossing it changes the residuals by less than the runs' error.
        scales.push_back(normal(i, i) > noise * noise ? 1 / std::sqrt(normal(i, i)) : 0);
    }
    Matrix unitDiagonal = normal;
    for (int i = 0; i < size; ++i) {
        for (int j = 0; j < size; ++j) {
            unitDiagonal(i, j) =
                scales[i] == 0 && i == j ? 1 : normal(i, j) * scales[i] * scales[j];
        }
        if (scales[i] == 0) {
            flat.push_back({i});
        }
    }
    for (const auto& [value, direction] : principalAxes(unitDiagonal)) {
        if (value < insignificant) {
            flat.push_back(sidesOf(direction, flatPart));
            continue;
        }
        if (value < shallowValue) {
            shallow.push_back(sidesOf(direction, shallowPart));
        }
        for (int i = 0; i < size; ++i) {
            for (int j = 0; j < size; ++j) {
                covariance(i, j) +=
                    variance * scales[i] * direction[i] * scales[j] * direction[j] / value;
            }
        }
    }
}

bool Optimum::isFlat(int side) const
{
    return std::ranges::any_of(
        flat, [&](const std::vector<int>& sides) { return std::ranges::count(sides, side) > 0; });
}

double Optimum::allowance(int parameters) const
{
    return parameters * variance * fisherQuantile(confidence, parameters, freedom);
}

Profiles profilesOf(const Misfit& misfit, const Optimum& optimum)
{
    // A point is a better minimum if it lowers the sum by this share of the variance.
    constexpr double better = 0.1;
    std::vector<ProfileWalk> walks;
    for (int side = 0; side < misfit.dimension(); ++side) {
        for (const int direction : {-1, 1}) {
            walks.emplace_back(optimum, optimum.best, side, direction,
                               optimum.best.sum + optimum.allowance(1));
        }
    }
    Profiles profiles;
    if (Descent lowest = walkAll(misfit, optimum, walks);
        lowest.sum < optimum.best.sum - (better * optimum.variance)) {
        profiles.better = std::move(lowest);
    }
    std::ranges::transform(walks, std::back_inserter(profiles.ends), &ProfileWalk::end);
    return profiles;
}

std::vector<Vector> drawsFrom(const Misfit& misfit, const Optimum& optimum, double widening)
{
    // This many draws estimate a probability to within a few percent.
    constexpr int count = 200;
    // The prior standard deviation of each side, as a share of its length.
    constexpr double priorError = 0.3;
    // Draws outside the ranges are rejected, so up to this many are tried for each that is wanted.
    constexpr int mostTries = 20;
    // A draw may raise the sum by this many allowances. In a straight valley few would exceed it.
    constexpr double slack = 2;
    constexpr int iterations = 4;
    const int size = misfit.dimension();
    const double variance = widening * widening * optimum.variance;
    const std::vector<PrincipalAxis> axes = principalAxes(optimum.normal);
    // A draw first moves along the axes that the data leaves open, and descends to the valley's
    // floor. Its offset along the other axes is added after that.
    std::vector<Descent> descents;
    std::vector<Vector> offsets;
    for (const Vector& shares : sobolPoints(0, mostTries * count, size, misfit.problem().seed)) {
        Vector point = optimum.best.point;
        Vector offset(size);
        for (int k = 0; k < size; ++k) {
            const double ofData = std::max(axes[k].value, 0.0) / variance;
            const double ofPrior = 1 / (priorError * priorError);
            Vector& part = ofData < ofPrior ? point : offset;
            part = plus(part, normalQuantile(shares[k]) / std::sqrt(ofData + ofPrior),
                        axes[k].direction);
        }
        if (descents.size() < count && clamped(plus(point, 1, offset)) == plus(point, 1, offset)) {
            descents.push_back({clamped(point), INFINITY, {}, optimum.best.increments});
            offsets.push_back(offset);
        }
    }
    if (axes[0].value * priorError * priorError < variance) {
        misfit.descend(descents, optimum.tolerance,
                       {.iterations = iterations, .goal = optimum.best.sum + variance});
    }
    for (std::size_t i = 0; i < descents.size(); ++i) {
        descents[i].point = clamped(plus(descents[i].point, 1, offsets[i]));
    }
    const double goal = optimum.best.sum + (slack * widening * widening * optimum.allowance(size));
    misfit.descend(descents, optimum.tolerance, {.iterations = iterations, .goal = goal});
    std::vector<Vector> draws;
    for (const Descent& each : descents) {
        if (each.sum <= goal) {
            draws.push_back(each.point);
        }
    }
    return draws;
}

} // namespace lucilia
