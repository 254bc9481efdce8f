#include "core/continuation/path.h"

#include "core/numerics/quadrature/univariate.h"

namespace lucilia {
namespace {

using Margin = std::function<double(const Vector&)>;

/// Points nearer than this are one: ten times the noise that Newton's method may leave in each.
constexpr double samePoint = 1e-6;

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
    // Of an axis, and of the speed: a thousandth of a pixel is left to go, or little more.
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

/// Adds points after the last of `points` until the path ends.
Path::End extend(std::vector<CurvePoint>& points, ImplicitCurve& curve,
                 const ContinuationOptions& options, const Margin& margin, const Progress& progress)
{
    // Ends a path that wanders for ever; a straight one crosses the range in some tens of points.
    constexpr int mostPoints = 5000;
    // Parameters that approach a limit exponentially are then within rounding of it.
    constexpr double stalledShare = 1e-11;
    // Of a step. An end that is nearer than this to the last point would only repeat it.
    constexpr double shortestLastStep = 1e-6;
    // A path is closed if it passes its start after it has left it, and in the same direction: the
    // cosine allows more than twice the turn of one step, but not a crossing at a wide angle.
    constexpr int pointsNearStart = 4;
    constexpr double leastClosingCosine = 0.8;
    Continuation continuation(curve, options);
    double topSpeed = 0;
    while (sizeOf(points) < mostPoints) {
        progress.throwIfStopped();
        const CurvePoint& last = points.back();
        topSpeed = std::max(topSpeed, continuation.parameterSpeed(last));
        std::optional<CurvePoint> next = continuation.next(last);
        if (!next) {
            if (continuation.leavesParameters(last)) {
                return Path::End::Edge;
            }
            return continuation.stalls(last, topSpeed, nearlyStalledShare) ? Path::End::Stall
                                                                           : Path::End::Lost;
        }
        if (margin && margin(next->at) < 0) {
            const auto marginAt = [&](double fraction) {
                const auto point = curve.between(last, *next, fraction);
                return point ? margin(point->at) : -1;
            };
            const double fraction =
                bracketedRoot(marginAt, 0, 1, margin(last.at), margin(next->at));
            if (const auto end = curve.between(last, *next, fraction);
                end && fraction > shortestLastStep) {
                points.push_back(*end);
            }
            return Path::End::Refused;
        }
        const CurvePoint& first = points.front();
        if (sizeOf(points) > pointsNearStart &&
            dot(first.tangent, last.tangent) > leastClosingCosine &&
            isOnArc(last, *next, first.at)) {
            points.push_back(first);
            return Path::End::Closed;
        }
        const bool stalls =
            (continuation.stalls(last, topSpeed, stalledShare) &&
             continuation.stalls(*next, topSpeed, stalledShare)) ||
            (nearsEdge(last, topSpeed, options) && nearsEdge(*next, topSpeed, options));
        points.push_back(std::move(*next));
        if (stalls) {
            return Path::End::Stall;
        }
    }
    return Path::End::Lost;
}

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
    Path path;
    path.ends[1] = extend(forward, curve, options, margin, progress);
    path.ends[0] = path.ends[1] == Path::End::Closed
                       ? Path::End::Closed
                       : extend(backward, curve, options, margin, progress);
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
        return path.ends[end] == Path::End::Stall &&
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
