#include "core/fit/uncertainty.h"

#include "core/numerics/linear_algebra.h"
#include "core/numerics/statistics.h"

namespace lucilia {
namespace {

/// Follows the profile of one side in one direction. Its height ζ = √(rise of the sum / allowance)
/// is nearly linear in the distance, so that secants find ζ = 1 in two or three tries.
class ProfileWalk {
public:
    ProfileWalk(const Optimum& optimum, int side, int direction)
        : m_side(side)
        , m_direction(direction)
        , m_least(optimum.best.sum)
        , m_allowance(optimum.allowance(1))
        , m_inside{0, 0, optimum.best}
        , m_start(optimum.best.point[side])
        , m_room(direction > 0 ? 1 - m_start : m_start)
        , m_slope(optimum.best.point.size())
    {
        const double variance = optimum.isFlat(side) ? 0 : optimum.covariance(side, side);
        for (int i = 0; i < sizeOf(m_slope) && variance > 0; ++i) {
            m_slope[i] = direction * optimum.covariance(i, side) / variance;
        }
        m_next =
            std::min({m_room, longestStride,
                      variance > 0 ? std::sqrt(variance * m_allowance / optimum.variance) : 1});
        if (m_room == 0) {
            m_end = {optimum.best, true};
        }
    }

    bool isDone() const { return m_end.has_value(); }
    ProfileEnd end() const
    {
        return m_end.value_or(ProfileEnd{m_outside ? m_outside->at : m_inside.at});
    }

    Descent start() const
    {
        Descent next = m_inside.at;
        next.point = plus(next.point, m_next - m_inside.distance, m_slope);
        next.point[m_side] =
            m_next == m_room ? std::max(m_direction, 0) : m_start + (m_direction * m_next);
        next.point = clamped(next.point);
        next.held = m_side;
        return next;
    }

    void take(const Descent& found)
    {
        // Of the height, and so about of the interval's width.
        constexpr double accuracy = 0.005;
        const Level level{m_next, std::sqrt(std::max(found.sum - m_least, 0.0) / m_allowance),
                          found};
        if (std::abs(level.height - 1) < accuracy || (level.height < 1 && m_next == m_room)) {
            m_end = {found, m_next == m_room};
            return;
        }
        const Level last = m_inside;
        if (level.height < 1) {
            m_slope = scaled(plus(found.point, -1, last.at.point), 1 / (m_next - last.distance));
            m_inside = level;
            // A long stride may have left the valley, so what it found is asked again from nearer.
            if (m_outside && m_outside->height > 2 && level.height < 2 * last.height) {
                m_outside.reset();
            }
        } else {
            m_outside = level;
        }
        if (!m_outside) {
            const double stride = level.distance - last.distance;
            const double wanted = level.height > last.height
                                      ? stride * (1 - level.height) / (level.height - last.height)
                                      : 1;
            m_next =
                std::min(m_room, level.distance + std::min({wanted, 3 * stride, longestStride}));
            return;
        }
        const double width = m_outside->distance - m_inside.distance;
        const double share = (1 - m_inside.height) / (m_outside->height - m_inside.height);
        // Where the profile is far from straight, a secant would creep.
        constexpr double leastShare = 0.3;
        m_next = m_inside.distance +
                 (width * (m_outside->height > 2 ? std::max(share, leastShare) : share));
        if (width < accuracy * m_inside.distance) {
            m_end = {m_inside.at};
        }
    }

private:
    struct Level {
        double distance;
        double height;
        Descent at;
    };

    /// Of the cube's side.
    static constexpr double longestStride = 0.15;

    int m_side;
    int m_direction;
    double m_least;
    double m_allowance;
    Level m_inside;
    std::optional<Level> m_outside;
    double m_start;
    double m_room;
    Vector m_slope; ///< of the valley, by the distance
    double m_next = 0;
    std::optional<ProfileEnd> m_end;
};

/// The sides that have a part in a direction.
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
    // For derivatives with five digits or more.
    constexpr double fineTolerance = 1e-9;
    // Of a run's error over that of one step.
    constexpr double accumulation = 100;
    // Eigenvalues of JᵀJ with a unit diagonal. The first is within the noise of the differences,
    // and the second is that of two parameters with a correlation of 0.99.
    constexpr double flatValue = 1e-9;
    constexpr double shallowValue = 1e-2;
    constexpr double flatPart = 0.01;
    constexpr double shallowPart = 0.3;
    const double noise = accumulation * tolerance * std::max(maxNorm(misfit.data()), 1e-100);
    variance = std::max(best.sum / freedom, noise * noise);
    normal = misfit.normalMatrixAt(best, std::min(tolerance, fineTolerance));
    const int size = misfit.dimension();
    Vector scales;
    for (int i = 0; i < size; ++i) {
        // A side whose whole length changes the residuals by only the runs' error has no effect.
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
        if (value < flatValue) {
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
    constexpr int mostTries = 40;
    constexpr int iterations = 12;
    // Of the variance: a gain that counts, and one that makes a better minimum.
    constexpr double settled = 0.005;
    constexpr double better = 0.1;
    std::vector<ProfileWalk> walks;
    for (int side = 0; side < misfit.dimension(); ++side) {
        walks.emplace_back(optimum, side, -1);
        walks.emplace_back(optimum, side, 1);
    }
    Profiles profiles;
    double least = optimum.best.sum - (better * optimum.variance);
    for (int tries = 0; tries < mostTries && !std::ranges::all_of(walks, &ProfileWalk::isDone);
         ++tries) {
        std::vector<Descent> descents;
        for (const ProfileWalk& walk : walks) {
            if (!walk.isDone()) {
                descents.push_back(walk.start());
            }
        }
        misfit.descend(descents, optimum.tolerance,
                       {.iterations = iterations, .settled = settled / optimum.freedom});
        auto found = descents.begin();
        for (ProfileWalk& walk : walks) {
            if (!walk.isDone()) {
                walk.take(*found++);
            }
        }
        if (const Descent& lowest = *std::ranges::min_element(descents, {}, &Descent::sum);
            lowest.sum < least) {
            least = lowest.sum;
            profiles.better = {lowest.point, lowest.sum};
        }
    }
    std::ranges::transform(walks, std::back_inserter(profiles.ends), &ProfileWalk::end);
    return profiles;
}

std::vector<Vector> drawsFrom(const Misfit& misfit, const Optimum& optimum, double widening)
{
    // Enough for a share to a few percent.
    constexpr int count = 200;
    // Before any data, a side is known to about this much of its length.
    constexpr double priorError = 0.3;
    // Of draws that are outside the ranges, to one inside.
    constexpr int mostTries = 20;
    // Times the allowance: hardly any draw is beyond this if the valley is straight.
    constexpr double slack = 2;
    constexpr int iterations = 4;
    const int size = misfit.dimension();
    const double variance = widening * widening * optimum.variance;
    const std::vector<PrincipalAxis> axes = principalAxes(optimum.normal);
    // A draw first goes along the axes that the data leaves open, and down to the valley's floor.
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
            descents.push_back({clamped(point), INFINITY, -1, optimum.best.increments});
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
