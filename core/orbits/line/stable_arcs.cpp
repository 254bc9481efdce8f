#include "core/orbits/line/stable_arcs.h"

namespace lucilia {

std::vector<StableArc> stableArcsOf(const Orbits& orbits)
{
    std::vector<StableArc> arcs;
    for (const OrbitBranch& branch : orbits.branches) {
        const std::vector<Orbit>& all = branch.orbits;
        const auto isBifurcation = [&](int i) {
            return std::ranges::any_of(branch.bifurcations, [&](const Bifurcation& point) {
                return point.value == all[i].cycle.value;
            });
        };
        const auto isUnstable = [&](int i) {
            return !all[i].isReachable ||
                   (all[i].floquet.isDecided() && all[i].floquet.unstable() > 0);
        };
        // An arc reaches over orbits in doubt, as they are near a homoclinic orbit, to the next
        // bifurcation, or to an orbit that is unstable or negative.
        for (int i = 0; i < sizeOf(all) && !branch.isForced; ++i) {
            if (!all[i].floquet.isDecided() || isUnstable(i)) {
                continue;
            }
            std::array ends = {i, i};
            std::array<bool, 2> isExact = {};
            for (const int end : {0, 1}) {
                const int step = end == 0 ? -1 : 1;
                const int last = end == 0 ? 0 : sizeOf(all) - 1;
                while (ends[end] != last && !isBifurcation(ends[end]) &&
                       !isUnstable(ends[end] + step)) {
                    ends[end] += step;
                }
                const CurveEnd kind = branch.ends[end];
                const bool isTrueEnd =
                    !isAbandoned(kind) && kind != CurveEnd::Closed && kind != CurveEnd::Unstable;
                isExact[end] = ends[end] == last ? isTrueEnd : isBifurcation(ends[end]);
            }
            const double from = all[ends[0]].cycle.value;
            const double to = all[ends[1]].cycle.value;
            arcs.push_back({{std::min(from, to), std::max(from, to)},
                            branch.doublings,
                            from < to ? isExact : std::array{isExact[1], isExact[0]}});
            i = ends[1];
        }
    }
    return arcs;
}

Attractors cyclesAt(const std::vector<StableArc>& arcs, double value)
{
    Attractors cycles;
    for (const StableArc& arc : arcs) {
        if (arc.values.contains(value)) {
            cycles.push_back({Regime::Periodic, arc.doublings});
        }
    }
    std::ranges::sort(cycles);
    return cycles;
}

int doublingsFor(const Orbits& orbits, double value, double period)
{
    // The periods of a cascade stay within this many octaves, a few per cent, of exact doubles.
    constexpr double nearOctave = 0.08;
    int most = 0;
    for (const OrbitBranch& branch : orbits.branches) {
        for (std::size_t i = 1; i < branch.orbits.size(); ++i) {
            const Orbit& a = branch.orbits[i - 1];
            const Orbit& b = branch.orbits[i];
            if ((a.cycle.value - value) * (b.cycle.value - value) > 0) {
                continue;
            }
            const double octaves = std::log2(period / b.cycle.period());
            const ComplexVector& all = (b.floquet.isDecided() ? b : a).floquet.multipliers;
            if (std::ranges::any_of(all,
                                    [](Complex mu) { return mu.imag() == 0 && mu.real() < -1; }) &&
                octaves > 0.5 && std::abs(octaves - std::round(octaves)) < nearOctave) {
                most = std::max(most, branch.doublings + static_cast<int>(std::lround(octaves)));
            }
        }
    }
    return most;
}

} // namespace lucilia
