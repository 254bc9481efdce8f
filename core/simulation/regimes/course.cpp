#include "core/simulation/regimes/course.h"

namespace lucilia {
namespace {

/// Ranges that differ by less than this share look alike.
constexpr double slack = 0.2;
/// Variation below this share of a variable's size cannot be told from the noise of a rough run.
constexpr double leastShare = 1e-4;

} // namespace

Course::Course(std::span<const double> start, double duration)
    : m_slices{{0, {}}}
    , m_sliceEnd(leastShare * duration)
    , m_last(start.begin(), start.end())
    , m_rises(start.size())
{
    for (const double value : start) {
        m_slices[0].extents.push_back({{value, value}});
    }
}

void Course::add(double time, std::span<const double> state)
{
    if (m_slices.back().end > m_sliceEnd) {
        m_sliceEnd = (1 + visibleShare) * m_slices.back().end;
        Slice& next = m_slices.emplace_back();
        for (const double value : m_last) {
            next.extents.push_back({{value, value}});
        }
    }
    m_slices.back().end = time;
    for (std::size_t i = 0; Extent & extent : m_slices.back().extents) {
        const bool rises = state[i] > m_last[i];
        extent.range.cover({state[i], state[i]});
        extent.maxima += m_rises[i] != 0 && !rises ? 1 : 0;
        m_rises[i] = rises ? 1 : 0;
        m_last[i] = state[i];
        ++i;
    }
}

Course::Extent Course::extentAfter(double share, int variable) const
{
    Extent all{{m_last[variable], m_last[variable]}};
    for (const Slice& slice : m_slices) {
        if (const Extent& own = slice.extents[variable]; slice.end > share * m_slices.back().end) {
            all.range.cover(own.range);
            all.maxima += own.maxima;
        }
    }
    return all;
}

double Course::transient() const
{
    double latest = 0;
    for (int i = 0; i < sizeOf(m_last); ++i) {
        const Range tail = extentAfter(0.5, i).range;
        const double whole = extentAfter(0, i).range.width();
        // After an outbreak, nearness to the final level is measured by that level's own size,
        // unless the level is negligible beside the outbreak.
        const bool isLevel = tail.magnitude() > leastShare * whole && tail.min * tail.max > 0;
        const double margin = std::max(
            slack * tail.width(), isLevel ? std::min(visibleShare * whole, slack * tail.magnitude())
                                          : visibleShare * whole);
        Range covered = m_slices[0].extents[i].range;
        for (const Slice& slice : m_slices) {
            const Range& own = slice.extents[i].range;
            if (own.min < tail.min - margin || own.max > tail.max + margin ||
                covered.min > tail.min + margin || covered.max < tail.max - margin) {
                latest = std::max(latest, slice.end);
            }
            covered.cover(own);
        }
    }
    return latest;
}

double Course::timeOfMaxima(int count) const
{
    double earliest = INFINITY;
    for (int i = 0; i < sizeOf(m_last); ++i) {
        const Range whole = extentAfter(0, i).range;
        const double visible =
            std::max(visibleShare * whole.width(), leastShare * whole.magnitude());
        int seen = 0;
        for (const Slice& slice : m_slices) {
            seen += slice.extents[i].range.width() > visible ? slice.extents[i].maxima : 0;
            earliest = seen >= count ? std::min(earliest, slice.end) : earliest;
        }
    }
    return earliest;
}

bool Course::keepsOscillating() const
{
    // Chaos keeps more of its range than this from one quarter to the next, and a spiral that keeps
    // less is plainly no cycle.
    constexpr double leastKept = 0.7;
    for (int i = 0; i < sizeOf(m_last); ++i) {
        const auto [range, maxima] = extentAfter(0.5, i);
        if (maxima >= 2 && range.width() > 10 * leastShare * range.magnitude() &&
            extentAfter(0.75, i).range.width() > leastKept * range.width()) {
            return true;
        }
    }
    return false;
}

bool Course::drifts() const
{
    for (int i = 0; i < sizeOf(m_last); ++i) {
        if (const Extent tail = extentAfter(0.5, i);
            tail.maxima < 2 && tail.range.width() > slack * extentAfter(0, i).range.width()) {
            return true;
        }
    }
    return false;
}

} // namespace lucilia
