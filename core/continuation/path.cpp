#include "core/continuation/path.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/quadrature/univariate.h"

namespace lucilia {
namespace {

using Margin = std::function<double(const Vector&)>;

/// Whether `point` is on the arc from `a` to `b`, as far as the chord can tell.
bool isOnArc(const CurvePoint& a, const CurvePoint& b, const Vector& point)
{
    // A circular arc lies within length × turn / 8 of its chord; this leaves room for other shapes.
    constexpr double sagDivisor = 3;
    const double length = distance(a.at, b.at);
    if (distance(a.at, point) > length + samePoint) {
        return false;
    }
    const Vector along = scaled(plus(b.at, -1, a.at), 1 / length);
    const double reach = std::clamp(dot(plus(point, -1, a.at), along), 0.0, length);
    const double turn = distance(along, a.tangent) + distance(along, b.tangent);
    return distance(plus(a.at, reach, along), point) <= (length * turn / sagDivisor) + samePoint;
}

/// Whether a curve in a plane has all but stopped beside an edge, which it approaches for ever.
bool nearsEdge(const CurvePoint& point, double usualSpeed, const ContinuationOptions& options)
{
    // The curve is within this share of an axis from the edge, and moves at this share of its usual
    // speed. Far less than a pixel is then left to go.
    constexpr double gap = 1e-7;
    constexpr double slowShare = 1e-5;
    bool isBeside = false;
    bool isSlow = options.parameterCount > 1;
    for (int i = options.firstParameter; i < options.firstParameter + options.parameterCount; ++i) {
        isBeside = isBeside || (point.at[i] > 0 && point.at[i] < gap);
        isSlow = isSlow && std::abs(point.tangent[i]) < slowShare * usualSpeed;
    }
    return isBeside && isSlow;
}

/// Adds points after the last of a list, until the path ends.
class PathFollower : public ContinuationDriver {
public:
    PathFollower(std::vector<CurvePoint>& points, ImplicitCurve& curve,
                 const ContinuationOptions& options, const Margin& margin)
        : ContinuationDriver(curve, options)
        , m_points(points)
        , m_curve(curve)
        , m_options(options)
        , m_margin(margin)
    {
    }

private:
    CurvePoint lastPoint() override { return m_points.back(); }

    bool step(const CurvePoint& from) override
    {
        m_topSpeed = std::max(m_topSpeed, continuation().parameterSpeed(from));
        std::optional<CurvePoint> next = continuation().next(from);
        if (next) {
            m_next = std::move(*next);
        }
        return next.has_value();
    }

    std::optional<CurveEnd> endAfterFailure(const CurvePoint& from) override
    {
        return continuation().stalls(from, m_topSpeed, nearlyStalledShare) ? CurveEnd::Stall
                                                                           : CurveEnd::Lost;
    }

    bool passesStart() override
    {
        // This allows more than twice the turn of one step, but not a crossing at a wide angle.
        constexpr double leastCosine = 0.8;
        return dot(m_points.front().tangent, m_points.back().tangent) > leastCosine &&
               isOnArc(m_points.back(), m_next, m_points.front().at);
    }

    std::optional<CurveEnd> accept(bool closesCurve) override
    {
        if (!m_margin || !(m_margin(m_next.at) < 0)) {
            m_points.push_back(closesCurve ? m_points.front() : m_next);
            return std::nullopt;
        }
        const CurvePoint& last = m_points.back();
        const auto marginAt = [&](double fraction) {
            const auto point = m_curve.between(last, m_next, fraction);
            return point ? m_margin(point->at) : -1;
        };
        const double fraction =
            bracketedRoot(marginAt, 0, 1, m_margin(last.at), m_margin(m_next.at));
        if (const auto end = m_curve.between(last, m_next, fraction); end && fraction > samePoint) {
            m_points.push_back(*end);
        }
        return CurveEnd::Refused;
    }

    bool hasStalled() override
    {
        // Parameters that approach a limit exponentially are then within rounding of it.
        constexpr double stalledShare = 1e-11;
        const std::span ends = std::span(m_points).last(2);
        return std::ranges::all_of(ends,
                                   [&](const CurvePoint& end) {
                                       return continuation().stalls(end, m_topSpeed, stalledShare);
                                   }) ||
               std::ranges::all_of(ends, [&](const CurvePoint& end) {
                   return nearsEdge(end, m_topSpeed, m_options);
               });
    }

    std::vector<CurvePoint>& m_points;
    ImplicitCurve& m_curve;
    const ContinuationOptions& m_options;
    const Margin& m_margin;
    CurvePoint m_next;
    double m_topSpeed = 0;
};

} // namespace

std::optional<CurvePoint> Path::at(ImplicitCurve& curve, double position) const
{
    const auto after = std::ranges::lower_bound(positions, position) - positions.begin();
    if (after == 0 || after == sizeOf(points) || positions[after] == position) {
        return points[std::min<std::size_t>(after, points.size() - 1)];
    }
    const double fraction =
        (position - positions[after - 1]) / (positions[after] - positions[after - 1]);
    return curve.between(points[after - 1], points[after], fraction);
}

bool Path::passesThrough(const Vector& point) const
{
    for (std::size_t i = 1; i < points.size(); ++i) {
        if (isOnArc(points[i - 1], points[i], point)) {
            return true;
        }
    }
    return distance(points.front().at, point) < samePoint;
}

Path followPath(ImplicitCurve& curve, const CurvePoint& start, const ContinuationOptions& options,
                const Margin& margin, const Progress& progress)
{
    std::vector<CurvePoint> forward = {start};
    std::vector<CurvePoint> backward = {{start.at, scaled(start.tangent, -1)}};
    const auto extend = [&](std::vector<CurvePoint>& points) {
        // This ends a path that wanders for ever. A straight one crosses the range in some tens of
        // steps.
        constexpr int mostSteps = 5000;
        return PathFollower(points, curve, options, margin).follow({mostSteps}, progress);
    };
    Path path;
    path.ends[1] = extend(forward);
    path.ends[0] = path.ends[1] == CurveEnd::Closed ? CurveEnd::Closed : extend(backward);
    for (int i = sizeOf(backward) - 1; i > 0; --i) {
        path.points.push_back({std::move(backward[i].at), scaled(backward[i].tangent, -1)});
    }
    std::ranges::move(forward, std::back_inserter(path.points));
    path.positions = {0};
    for (std::size_t i = 1; i < path.points.size(); ++i) {
        path.positions.push_back(path.positions.back() +
                                 distance(path.points[i - 1].at, path.points[i].at));
    }
    return path;
}

Vector regularPositions(const Path& path, const Continuation& continuation, double share)
{
    double topSpeed = 0;
    for (const CurvePoint& point : path.points) {
        topSpeed = std::max(topSpeed, continuation.parameterSpeed(point));
    }
    const auto isCut = [&](int end, int index) {
        return path.ends[end] == CurveEnd::Stall &&
               continuation.stalls(path.points[index], topSpeed, share);
    };
    int first = 0;
    int last = sizeOf(path.points) - 1;
    while (first < last && isCut(0, first)) {
        ++first;
    }
    while (first < last && isCut(1, last)) {
        --last;
    }
    return {path.positions.begin() + first, path.positions.begin() + last + 1};
}

} // namespace lucilia
