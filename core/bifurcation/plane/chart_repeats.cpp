#include "core/bifurcation/plane/chart_repeats.h"

namespace lucilia {

const ChartPoint* pieceWith(std::span<const ChartPoint> curve, const ChartPoint& point,
                            const ChartOptions& options, bool comparesOmega)
{
    // The frequency may bulge by this share beyond its values at the ends of a segment.
    constexpr double sameOmega = 0.01;
    const Point at = fractionsOf(point.at, options.ranges);
    for (std::size_t i = 1; i < curve.size(); ++i) {
        const auto [low, high] = std::minmax(curve[i - 1].omega, curve[i].omega);
        const double room = (high - low) + (sameOmega * high);
        if ((!comparesOmega || Range{low - room, high + room}.contains(point.omega)) &&
            distanceToSegment(at, fractionsOf(curve[i - 1].at, options.ranges),
                              fractionsOf(curve[i].at, options.ranges)) <
                touchingSags * options.sag) {
            return &curve[i - 1];
        }
    }
    return nullptr;
}

bool repeats(const std::vector<ChartPoint>& curve, const std::vector<ChartPoint>& known,
             const ChartOptions& options, bool comparesOmega)
{
    // Two copies of a curve may differ in this share of their points, where the count changes and
    // at an end that stalls.
    constexpr double greatestShare = 0.1;
    int allowed = static_cast<int>(greatestShare * sizeOf(curve));
    return std::ranges::all_of(curve, [&](const ChartPoint& point) {
        const ChartPoint* piece = pieceWith(known, point, options, comparesOmega);
        return (piece != nullptr &&
                (!comparesOmega || piece->otherUnstable == point.otherUnstable)) ||
               --allowed >= 0;
    });
}

void dropRetracing(std::vector<ChartPoint>& curve, const ChartOptions& options)
{
    // The two arms of a true cusp touch for fewer points than this.
    constexpr int fewestPoints = 4;
    for (int pass = 0; pass < 4; ++pass) {
        const auto turn = std::find_if(curve.rbegin(), curve.rend(), [](const ChartPoint& point) {
                              return point.isCusp;
                          }).base();
        if (turn != curve.begin() && curve.end() - turn >= fewestPoints &&
            std::all_of(turn, curve.end(), [&](const ChartPoint& point) {
                return pieceWith({curve.begin(), turn}, point, options) != nullptr;
            })) {
            curve.erase(turn, curve.end());
        }
        std::ranges::reverse(curve);
    }
}

void markCusps(const std::vector<ChartPoint>& curve, Chart& chart)
{
    for (std::size_t i = 1; i + 1 < curve.size(); ++i) {
        if (const ChartPoint& point = curve[i]; point.isCusp) {
            chart.mark({Bifurcation::Type::Cusp, point.at,
                        point.omega > 0 ? Vector{point.omega} : Vector()});
        }
    }
}

} // namespace lucilia
