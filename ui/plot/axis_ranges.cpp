#include "ui/plot/axis_ranges.h"

namespace lucilia {
namespace {

using Add = std::function<void(double)>;

/// One axis of a figure, with a way to visit the values plotted along it.
struct Direction {
    std::function<Axis&(Figure&)> axisOf;
    std::function<void(const Figure&, const Add&)> visit;
};

/// Adds a margin around the values. Even a small oscillation fills the axis, unless
/// it is as small as the error of a run.
Range padded(const Range& values)
{
    const auto [low, high, isLog] = values;
    if (low > high) {
        return isLog ? Range{0.1, 10, true} : Range{0, 1};
    }
    if (isLog) {
        const double room = std::max(1.1, std::pow(high, 0.04) / std::pow(low, 0.04));
        return {std::max(low / room, std::numeric_limits<double>::denorm_min()),
                std::min(high * room, std::numeric_limits<double>::max()), true};
    }
    const double size = std::max(std::abs(low), std::abs(high));
    const double room =
        std::max({(0.05 * high) - (0.05 * low), high - low > 1e-5 * size ? 0 : 1e-3 * size,
                  size < 1e-200 ? 1.0 : 0.0});
    // The width of the range must not overflow.
    constexpr double furthest = std::numeric_limits<double>::max() / 2;
    return {std::clamp(low - room, -furthest, furthest / 2),
            std::clamp(high + room, -furthest / 2, furthest)};
}

/// The extent of the values that an axis of this scale can show. If there are none, min > max.
Range extentOf(Figure& figure, const Direction& direction, bool isLog)
{
    Range extent{INFINITY, -INFINITY, isLog};
    direction.visit(figure, [&](double value) {
        if (std::isfinite(value) && (!isLog || value > 0)) {
            extent = {std::min(extent.min, value), std::max(extent.max, value), isLog};
        }
    });
    if (isLog && extent.min <= extent.max) {
        // Without a floor, a population on its way to extinction would flatten everything else.
        extent.min = std::clamp(direction.axisOf(figure).floor.value_or(1e-4 * extent.max),
                                extent.min, extent.max);
    }
    return extent;
}

Range unionOf(const std::vector<Range>& ranges)
{
    Range whole = ranges.front();
    for (const Range& range : ranges) {
        whole = {std::min(whole.min, range.min), std::max(whole.max, range.max),
                 whole.log && range.log};
    }
    return whole;
}

void fitTogether(std::span<Figure> figures, const Direction& direction, double mostRatio)
{
    const auto axisOf = direction.axisOf;
    // All figures share a scale, which is logarithmic if any asks and no negative value is lost.
    const bool isLog =
        std::ranges::any_of(figures, [&](Figure& each) { return axisOf(each).range.log; }) &&
        std::ranges::all_of(figures, [&](Figure& each) {
            return axisOf(each).range.log || extentOf(each, direction, false).min >= 0;
        });
    std::vector<Range> extents;
    Vector sizes;
    for (Figure& figure : figures) {
        const Range& extent = extents.emplace_back(extentOf(figure, direction, isLog));
        sizes.push_back(extent.min <= extent.max ? std::max(-extent.min, extent.max) : 0);
    }

    std::ranges::sort(sizes);
    const bool isShared = isLog || sizes.back() <= mostRatio * sizes[(sizes.size() - 1) / 2];
    const Range whole = unionOf(extents);
    for (std::size_t i = 0; i < figures.size(); ++i) {
        const Range& values = isShared ? whole : extents[i];
        Axis& axis = axisOf(figures[i]);
        axis = {axis.label, padded(values), false, {}, values};
        axis.range = i > 0 ? steadyRange(axis, axisOf(figures[i - 1])) : axis.range;
    }
}

void settle(std::span<Figure> figures, double mostRatio, const Direction& direction)
{
    if (std::ranges::all_of(figures, [&](Figure& each) { return direction.axisOf(each).fits; })) {
        fitTogether(figures, direction, mostRatio);
        return;
    }
    std::vector<Range> ranges;
    for (Figure& figure : figures) {
        if (direction.axisOf(figure).fits) {
            fitTogether({&figure, 1}, direction, mostRatio);
        }
        ranges.push_back(direction.axisOf(figure).range);
    }
    if (const std::optional<Range> common = commonRange(ranges)) {
        std::ranges::for_each(figures,
                              [&](Figure& each) { direction.axisOf(each).range = *common; });
    }
}

void visitDepths(const Figure& figure, const Add& add)
{
    const auto addAll = [&](const auto& item) { std::ranges::for_each(item.z, add); };
    std::ranges::for_each(figure.plots[0].lines, addAll);
    std::ranges::for_each(figure.plots[0].marks, addAll);
}

void visitPlaces(const Figure& figure, const Add& add)
{
    for (const Remark& remark : figure.remarks) {
        add(figure.z ? NAN : remark.at.x);
    }
    for (const Plot& plot : figure.plots) {
        plot.forEachSet(
            [&](const auto& set) { std::ranges::for_each(set.points, std::cref(add), &Point::x); });
    }
}

void visitHeights(const Figure& figure, int index, const Add& add)
{
    const Plot& plot = figure.plots[index];
    const Range& across = figure.x.range;
    for (const Remark& remark : figure.remarks) {
        add(!figure.z && remark.plot == index && across.contains(remark.at.x) ? remark.at.y : NAN);
    }
    plot.forEachSet([&](const auto& set) {
        for (const Point point : set.points) {
            if (across.contains(point.x)) {
                add(point.y);
            }
        }
    });
    for (const Rule& rule : plot.rules) {
        add(rule.isVertical ? NAN : rule.value);
    }
}

} // namespace

void fitAxes(Figure& figure)
{
    fitAxesAlike({&figure, 1}, 1);
}

void fitAxesAlike(std::span<Figure> figures, double mostRatio)
{
    if (figures[0].z) {
        settle(figures, mostRatio,
               {[](Figure& figure) -> Axis& { return *figure.z; }, visitDepths});
    }
    settle(figures, mostRatio, {[](Figure& figure) -> Axis& { return figure.x; }, visitPlaces});
    for (int i = 0; i < sizeOf(figures[0].plots); ++i) {
        settle(figures, mostRatio,
               {[i](Figure& figure) -> Axis& { return figure.plots[i].y; },
                [i](const Figure& figure, const Add& add) { visitHeights(figure, i, add); }});
    }
}

std::optional<Range> commonRange(const std::vector<Range>& ranges)
{
    // Each range must fill this fraction of the common axis.
    constexpr double leastShare = 0.1;
    const Range whole = unionOf(ranges);
    const bool isLegible = std::ranges::all_of(ranges, [&](const Range& range) {
        return whole.fractionOf(range.max) - whole.fractionOf(range.min) >= leastShare;
    });
    return isLegible ? std::optional(whole) : std::nullopt;
}

Range steadyRange(const Axis& axis, const Axis& last, Arrival arrival)
{
    // Fractions of the axis: what the data must fill for the last range to be kept, and the room
    // left below a coarse result for the deeper troughs of finer runs.
    constexpr double leastShare = 0.6;
    constexpr double forTroughs = 0.12;
    if (!axis.data) {
        return axis.range;
    }
    Range own = axis.range;
    if (own.log && arrival.isCoarse) {
        own.min = std::max(own.at(-forTroughs), std::numeric_limits<double>::denorm_min());
    }
    if (!last.data || plainText(axis.label) != plainText(last.label)) {
        return own;
    }
    const Range& kept = last.range;
    const bool holds =
        own.log == kept.log && kept.contains(axis.data->min) && kept.contains(axis.data->max);
    const bool isFilled =
        holds && kept.fractionOf(axis.range.max) - kept.fractionOf(axis.range.min) > leastShare;
    return (arrival.refinesLast ? holds || arrival.isCoarse : isFilled) ? kept : own;
}

} // namespace lucilia
