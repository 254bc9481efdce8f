#include "core/bifurcation/line/switches.h"

#include "core/continuation/tolerances.h"
#include "core/equilibria/search/equilibria.h"

#include <utility>

namespace lucilia {

void append(std::vector<RegimeInterval>& intervals, const RegimeInterval& next)
{
    if (intervals.empty() || intervals.back().linearRegime != next.linearRegime ||
        intervals.back().survivors != next.survivors || intervals.back().beyond != next.beyond) {
        intervals.push_back(next);
    }
    intervals.back().to = next.to;
}

std::vector<LocalStability> Switches::localStabilitiesAt(double value) const
{
    std::vector<LocalStability> present;
    for (const Branch& branch : branches) {
        for (std::size_t i = 1; i < branch.size(); ++i) {
            if ((branch[i - 1].value < value) != (branch[i].value < value)) {
                present.push_back(branch[i - 1].local);
            }
        }
    }
    return present;
}

std::optional<Vector> stateBetween(const BranchVertex& a, const BranchVertex& b, double value)
{
    return (a.value < value) != (b.value < value)
               ? std::optional(plus(a.state, (value - a.value) / (b.value - a.value),
                                    plus(b.state, -1, a.state)))
               : std::nullopt;
}

std::vector<Vector> Switches::statesAt(double value) const
{
    std::vector<Vector> states;
    for (const Branch& branch : branches) {
        for (std::size_t i = 1; i < branch.size(); ++i) {
            if (std::optional<Vector> state = stateBetween(branch[i - 1], branch[i], value)) {
                states.push_back(std::move(*state));
            }
        }
    }
    return states;
}

std::vector<Range> Switches::partsOf(const Range& range) const
{
    // A pair that joins other unstable roots does not change the linear regime. Beside just one
    // other pair, a cut is made all the same.
    constexpr int mostOtherUnstable = 2;
    // An interval narrower than `solutionError` lies between two reports of one point. The first
    // interval of a linear range must be wider, as the equations may degenerate at its start.
    constexpr double narrowestFirst = 1e-8;
    Vector cuts = {range.max};
    for (const auto* list : {&points, &others}) {
        for (const Bifurcation& point : *list) {
            if (point.type != Bifurcation::Type::Hopf || point.otherUnstable <= mostOtherUnstable) {
                cuts.push_back(point.value);
            }
        }
    }
    std::ranges::sort(cuts);
    std::vector<Range> parts;
    for (double from = range.min; const double to : cuts) {
        if (range.fractionOf(to) - range.fractionOf(from) >=
            (from == range.min && !range.log ? narrowestFirst : solutionError)) {
            parts.push_back({std::exchange(from, to), to});
        }
    }
    parts.back().max = range.max;
    return parts;
}

bool Switches::changesRegime(const Bifurcation& point) const
{
    const auto beginsThere = [&](const RegimeInterval& interval) {
        return &interval != intervals.data() &&
               std::abs(interval.from - point.value) <= samePoint * std::abs(point.value);
    };
    return point.otherUnstable == 0 && std::ranges::any_of(intervals, beginsThere);
}

const Bifurcation* Switches::nearestChange(double value) const
{
    const auto isChange = [&](const Bifurcation& point) {
        return changesRegime(point) ||
               (point.otherUnstable == 0 &&
                (point.direction != 0 || point.type == Bifurcation::Type::Fold));
    };
    const auto nearest = std::ranges::min_element(points, {}, [&](const Bifurcation& point) {
        return std::tuple(!isChange(point), !changesRegime(point), std::abs(point.value - value));
    });
    return nearest != points.end() && isChange(*nearest) ? &*nearest : nullptr;
}

std::array<const Bifurcation*, 2> Switches::around(double value, const Vector& state,
                                                   const LocalStability& local) const
{
    const auto keeps = [&](const BranchVertex& vertex) {
        return vertex.local.isDecided() && vertex.local.isUnstable() == local.isUnstable() &&
               vertex.local.composition.face == local.composition.face;
    };
    const Branch* own = nullptr;
    Branch::const_iterator low;
    double least = INFINITY;
    for (const Branch& branch : branches) {
        for (auto a = branch.begin(); branch.end() - a > 1; ++a) {
            const std::optional<Vector> there = stateBetween(a[0], a[1], value);
            if (there && keeps(*a) && relativeDistance(*there, state) < least) {
                least = relativeDistance(*there, state);
                own = &branch;
                low = a;
            }
        }
    }
    std::array<const Bifurcation*, 2> found = {};
    if (own == nullptr) {
        return found;
    }
    // The part of the branch also ends where the branch turns back.
    auto high = low + 1;
    const bool rises = high->value > low->value;
    while (low != own->begin() && keeps(low[-1]) && (low->value > low[-1].value) == rises) {
        --low;
    }
    while (high + 1 != own->end() && keeps(*high) && (high[1].value > high->value) == rises) {
        ++high;
    }
    for (const Bifurcation& point : points) {
        for (const double end : {low->value, high->value}) {
            if (std::abs(point.value - end) <= samePoint * (std::abs(end) + std::abs(value))) {
                found[end < value ? 0 : 1] = &point;
            }
        }
    }
    return found;
}

Vector seedFractions(int count, const Range& inside)
{
    // It is off the round value, where models are most often singular.
    constexpr double middle = 0.5037;
    Vector fractions = {middle};
    for (int i = 0; i < count - 1; ++i) {
        fractions.push_back(std::lerp(inside.min, inside.max, i / (count - 2.0)));
    }
    return fractions;
}

} // namespace lucilia
