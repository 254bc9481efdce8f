#include "core/numerics/statistics/rank_correlation.h"

#include "core/base/transformed.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/statistics/statistics.h"

#include <random>

namespace lucilia {
namespace {

/// The ranks of the values, centred and scaled to length one. Equal values share the mean of their
/// ranks.
Vector ranksOf(const Vector& values)
{
    Vector sorted = values;
    std::ranges::sort(sorted);
    Vector ranks;
    for (const double value : values) {
        const auto equal = std::ranges::equal_range(sorted, value);
        ranks.push_back(
            static_cast<double>((equal.begin() - sorted.begin()) - (sorted.end() - equal.end())));
    }
    return scaled(ranks, 1 / norm(ranks));
}

} // namespace

std::vector<Vector> latinHypercube(int count, int dimension, unsigned seed)
{
    // The standard fixes the engine's numbers, but not what its distributions make of them.
    std::mt19937 engine(seed);
    const auto uniform = [&] {
        return (static_cast<double>(engine()) + 0.5) / (std::mt19937::max() + 1.0);
    };
    std::vector<Vector> points(count, Vector(dimension));
    for (int axis = 0; axis < dimension; ++axis) {
        for (int i = 0; i < count; ++i) {
            points[i][axis] = (i + uniform()) / count;
            std::swap(points[i][axis], points[static_cast<int>((i + 1) * uniform())][axis]);
        }
    }
    return points;
}

std::optional<std::vector<Correlation>> partialRankCorrelations(const std::vector<Vector>& points,
                                                                const Vector& results)
{
    // With fewer degrees of freedom, the interval is not to be trusted.
    constexpr int leastFreedom = 10;
    // Where the results follow one rank exactly, the others get 0 instead of 0/0.
    constexpr double leastUnexplained = 1e-12;
    constexpr double varianceOfRanks = 1.06;
    constexpr double confidence = 0.95;
    const int k = points.empty() ? 0 : sizeOf(points[0]);
    const int freedom = sizeOf(points) - 2 - k;
    if (freedom < leastFreedom || std::ranges::min(results) == std::ranges::max(results)) {
        return std::nullopt;
    }
    std::vector<Vector> ranks;
    for (int i = 0; i < k; ++i) {
        ranks.push_back(
            ranksOf(transformed(points, [&](const Vector& point) { return point[i]; })));
    }
    const Vector resultRanks = ranksOf(results);
    Matrix among(k, k);
    Vector r;
    for (int i = 0; i < k; ++i) {
        r.push_back(dot(ranks[i], resultRanks));
        for (int j = 0; j < k; ++j) {
            among(i, j) = dot(ranks[i], ranks[j]);
        }
    }
    const LinearSolver solver(among);
    const Vector beta = solver(r);
    const double unexplained = std::max(1 - dot(r, beta), leastUnexplained);
    const double reach =
        normalQuantile((1 + confidence) / 2) * std::sqrt(varianceOfRanks / freedom);
    std::vector<Correlation> all;
    for (int i = 0; i < k; ++i) {
        const double value =
            beta[i] / std::sqrt((beta[i] * beta[i]) + (solver(unitVector(k, i))[i] * unexplained));
        all.push_back(
            {value, std::tanh(std::atanh(value) - reach), std::tanh(std::atanh(value) + reach)});
    }
    return allFinite(beta) ? std::optional(all) : std::nullopt;
}

} // namespace lucilia
