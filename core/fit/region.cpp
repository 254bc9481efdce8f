#include "core/fit/region.h"

#include "core/fit/profile_walk.h"

#include <numbers>

namespace lucilia {
namespace {

/// Points on the valley's floor from the best point towards one end of a side, closer together near
/// the end, where the region closes. Each descent starts by extrapolating the last two.
std::vector<Descent> floorTowards(const Misfit& misfit, const Optimum& optimum, int side,
                                  const Descent& end)
{
    // With this many slices, a chord between two stays within a pixel or so of the border.
    constexpr int slices = 16;
    const Vector& best = optimum.best.point;
    std::vector<Descent> floor;
    Descent last = optimum.best;
    Vector slope = scaled(plus(end.point, -1, best), 1 / (end.point[side] - best[side]));
    for (int slice = 1; slice < slices && allFinite(slope); ++slice) {
        const double place =
            std::lerp(best[side], end.point[side], std::sin(std::numbers::pi / 2 * slice / slices));
        const double stride = place - last.point[side];
        Descent next{clamped(plus(last.point, stride, slope)), INFINITY, {side}, last.increments};
        misfit.descend({&next, 1}, optimum.tolerance,
                       {.iterations = iterationsToFloor, .settled = 1e-3 / optimum.freedom});
        slope = scaled(plus(next.point, -1, last.point), 1 / stride);
        last = floor.emplace_back(std::move(next));
    }
    return floor;
}

} // namespace

std::vector<Vector> borderOf(const Misfit& misfit, const Optimum& optimum,
                             const std::vector<int>& sides, double widening)
{
    // A border point may miss the limit by this share of the rise, several times a walk's accuracy.
    constexpr double greatestMiss = 0.1;
    const double rise = widening * widening * optimum.allowance(sizeOf(sides));
    const double limit = optimum.best.sum + rise;
    std::vector<ProfileWalk> along = {{optimum, optimum.best, sides[0], -1, limit},
                                      {optimum, optimum.best, sides[0], 1, limit}};
    walkAll(misfit, optimum, along);

    std::vector<ProfileWalk> across;
    if (sides.size() > 1) {
        std::vector<Descent> floor = floorTowards(misfit, optimum, sides[0], along[0].end().at);
        floor.insert(floor.begin(), optimum.best)->held = {sides[0]};
        std::ranges::reverse(floor);
        std::ranges::move(floorTowards(misfit, optimum, sides[0], along[1].end().at),
                          std::back_inserter(floor));
        // Where the cube cuts the region off, one more slice runs along the cut.
        for (const int end : {0, 1}) {
            if (along[end].end().isOpen) {
                floor.insert(end == 0 ? floor.begin() : floor.end(), along[end].end().at)->held = {
                    sides[0]};
            }
        }
        std::erase_if(floor, [&](const Descent& each) { return !(each.sum < limit); });
        for (const int direction : {-1, 1}) {
            std::ranges::for_each(floor, [&](const Descent& from) {
                across.emplace_back(optimum, from, sides[1], direction, limit);
            });
            std::ranges::reverse(floor);
        }
        walkAll(misfit, optimum, across);
    }
    across.insert(across.begin() + (std::ssize(across) / 2), along[1]);
    across.insert(across.begin(), along[0]);

    std::vector<Vector> border;
    for (const ProfileWalk& walk : across) {
        const auto [at, isOpen] = walk.end();
        if (!(at.sum < limit + (greatestMiss * rise)) ||
            (!isOpen && at.sum < limit - (greatestMiss * rise))) {
            return {};
        }
        border.push_back(at.point);
    }
    return border;
}

} // namespace lucilia
