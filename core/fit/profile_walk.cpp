#include "core/fit/profile_walk.h"

namespace lucilia {
namespace {

/// The accuracy of the height, which is about the relative accuracy of the interval's width. To
/// match it, a descent goes on until it gains less than this share of the residual variance.
constexpr double accuracy = 0.005;

} // namespace

ProfileWalk::ProfileWalk(const Optimum& optimum, const Descent& from, int side, int direction,
                         double limit)
    : m_held(from.held)
    , m_side(side)
    , m_direction(direction)
    , m_least(from.sum)
    , m_allowance(limit - from.sum)
    , m_inside{0, 0, from}
    , m_start(from.point[side])
    , m_room(direction > 0 ? 1 - m_start : m_start)
    , m_slope(from.point.size())
{
    // The valley follows this side's column of the covariance, conditional on the held sides.
    Vector column = optimum.covariance.column(side);
    for (const int held : m_held) {
        const Vector other = optimum.covariance.column(held);
        column = other[held] > 0 ? plus(column, -column[held] / other[held], other) : column;
    }
    m_held.push_back(side);
    const double variance = optimum.isFlat(side) ? 0 : column[side];
    m_slope = variance > 0 ? scaled(column, direction / variance) : m_slope;
    m_next = std::min({m_room, longestStride,
                       variance > 0 ? std::sqrt(variance * m_allowance / optimum.variance) : 1});
    if (m_room == 0) {
        m_end = {from, true};
    }
}

Descent ProfileWalk::start() const
{
    Descent next = m_inside.at;
    next.point = plus(next.point, m_next - m_inside.distance, m_slope);
    next.point[m_side] =
        m_next == m_room ? std::max(m_direction, 0) : m_start + (m_direction * m_next);
    next.point = clamped(next.point);
    next.held = m_held;
    return next;
}

void ProfileWalk::take(const Descent& found)
{
    const Level level{m_next, std::sqrt(std::max(found.sum - m_least, 0.0) / m_allowance), found};
    if (std::abs(level.height - 1) < accuracy || (level.height < 1 && m_next == m_room)) {
        m_end = {found, m_next == m_room};
        return;
    }
    const Level last = m_inside;
    if (level.height < 1) {
        m_slope = scaled(plus(found.point, -1, last.at.point), 1 / (m_next - last.distance));
        m_inside = level;
        // A long stride may have left the valley, so its outer point is dropped and sought again.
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
        m_next = std::min(m_room, level.distance + std::min({wanted, 3 * stride, longestStride}));
        return;
    }
    const double width = m_outside->distance - m_inside.distance;
    const double share = (1 - m_inside.height) / (m_outside->height - m_inside.height);
    // Where the profile is far from straight a secant would creep, so it advances by at least this.
    constexpr double leastShare = 0.3;
    m_next =
        m_inside.distance + (width * (m_outside->height > 2 ? std::max(share, leastShare) : share));
    if (width < accuracy * m_inside.distance) {
        m_end = {m_inside.at};
    }
}

Descent walkAll(const Misfit& misfit, const Optimum& optimum, std::vector<ProfileWalk>& walks)
{
    constexpr int mostTries = 40;
    Descent lowest = optimum.best;
    for (int tries = 0; tries < mostTries && !std::ranges::all_of(walks, &ProfileWalk::isDone);
         ++tries) {
        std::vector<Descent> descents;
        for (const ProfileWalk& walk : walks) {
            if (!walk.isDone()) {
                descents.push_back(walk.start());
            }
        }
        misfit.descend(descents, optimum.tolerance,
                       {.iterations = iterationsToFloor, .settled = accuracy / optimum.freedom});
        auto found = descents.begin();
        for (ProfileWalk& walk : walks) {
            if (!walk.isDone()) {
                lowest = found->sum < lowest.sum ? Descent{found->point, found->sum} : lowest;
                walk.take(*found++);
            }
        }
    }
    return lowest;
}

} // namespace lucilia
