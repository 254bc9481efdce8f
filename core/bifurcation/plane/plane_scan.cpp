#include "core/bifurcation/plane/plane_scan.h"

#include "core/continuation/tolerances.h"

#include <utility>

namespace lucilia {

Vector PlaneScan::Seed::fractions() const
{
    return line.axis == 0 ? Vector{point.value, line.level} : Vector{line.level, point.value};
}

Vector PlaneScan::gridLevels(int count)
{
    // The levels avoid the edges and the round values, where models are often singular.
    constexpr Range inside{0.0037, 0.9971};
    Vector levels(count);
    for (int i = 0; i < count; ++i) {
        levels[i] = std::lerp(inside.min, inside.max, i / (count - 1.0));
    }
    return levels;
}

SwitchOptions PlaneScan::searchOnLine(int mostUnstable)
{
    SwitchOptions options = briefSearch;
    options.mostUnstable = mostUnstable;
    return options;
}

void PlaneScan::scanLines(std::vector<ScanLine> lines, const Progress& progress)
{
    for (const ScanLine& line : std::exchange(lines, {})) {
        // Lines within a pixel of each other would meet the same curves.
        const auto isSame = [&](const ScanLine& other) {
            return !line.near && !other.near && other.axis == line.axis &&
                   std::abs(other.level - line.level) < pixelShare;
        };
        if (std::ranges::none_of(m_scanned, isSame)) {
            lines.push_back(m_scanned.emplace_back(line));
        }
    }
    for (int index = 0; const auto& [seeds, lineWork] : search(lines)) {
        const Progress part = progress.step(index++, sizeOf(lines));
        m_work += lineWork;
        for (int i = 0; i < sizeOf(seeds); ++i) {
            part.advance(1.0 * i / sizeOf(seeds));
            if (!isKnown(seeds[i])) {
                followFrom(seeds[i]);
            }
        }
    }
}

bool PlaneScan::findRegions(Chart& chart, double sag, const Chart::Probe& probe, int mostRounds,
                            int doubtsPerRound, const Progress& progress)
{
    for (int round = 1;; ++round) {
        const std::vector<Polyline> known = outlines();
        const std::vector<Point> doubts = chart.colourRegions(known, sag, probe);
        for (int i = 0; i < std::min(sizeOf(doubts), doubtsPerRound) && round < mostRounds; ++i) {
            scanLines({{0, doubts[i].y}, {1, doubts[i].x}}, progress.silent());
        }
        if (outlines().size() == known.size()) {
            return !doubts.empty();
        }
    }
}

} // namespace lucilia
