#include "core/orbits/plane/orbit_curve.h"

#include "core/bifurcation/plane/chart_repeats.h"
#include "core/continuation/tolerances.h"
#include "core/numerics/quadrature/univariate.h"
#include "core/orbits/plane/critical_collocation.h"

#include <numbers>

namespace lucilia {
namespace {

using Type = Bifurcation::Type;
using std::numbers::pi;

/// The steps are longer than along a branch, since no close pairs of bifurcations need be told
/// apart.
constexpr ContinuationOptions stepOptions{
    .parameterCount = 2, .longestStep = 0.15, .sag = 2e-3, .shortestStep = 1e-6};

/// The place of a cycle in fractions of the axes, or the part of a tangent that lies in the plane.
Vector placeOf(const Cycle& cycle)
{
    return {cycle.value, cycle.height};
}

/// The part of a vector of the plane that is at right angles to another.
double across(const Vector& v, const Vector& direction)
{
    return std::abs((v[0] * direction[1]) - (v[1] * direction[0])) / norm(direction);
}

class CurveFollower : ContinuationDriver {
public:
    CurveFollower(OrbitSolver& solver, const CurveSeed& seed, const std::vector<ChartMark>& marks,
                  const CurveOptions& options)
        : ContinuationDriver(solver.collocation(), stepOptions)
        , m_solver(solver)
        , m_marks(marks)
        , m_options(options)
        , m_curve{seed.type, {}, seed.doublings}
    {
    }

    BifurcationCurve run(const Orbit& seed)
    {
        if (const std::optional<Orbit> start = startFrom(seed)) {
            std::vector<ChartPoint>& points = m_curve.points;
            points = {pointOf(*start)};
            if (extendFrom(*start) != CurveEnd::Closed) {
                std::ranges::reverse(points);
                extendFrom(start->reversed());
                std::ranges::reverse(points);
            }
            dropRetracing(points, m_options.chart);
        }
        return std::move(m_curve);
    }

private:
    /// The seed's line crosses the curve, so the curve moves along the other axis.
    std::optional<Orbit> startFrom(Orbit seed)
    {
        const int axis = seed.tangent.height != 0 ? 0 : 1;
        std::ranges::fill(seed.tangent.profile.values, 0.0);
        seed.tangent = {axis == 0 ? 1.0 : 0.0, 0, seed.tangent.profile, axis == 1 ? 1.0 : 0.0};
        if (m_curve.type == Type::Torus) {
            const ComplexVector& all = seed.floquet.multipliers;
            seed.cycle.angle = std::abs(std::arg(std::ranges::min(all, {}, [](Complex mu) {
                return mu.imag() != 0 ? std::abs(std::abs(mu) - 1) : 1;
            })));
        }
        std::optional<Orbit> start =
            m_solver.refined(seed, m_options.accuracy.tolerance, axis, true);
        if (!start || !fitPeriod(*start, axis)) {
            return std::nullopt;
        }
        addMultipliers(*start);
        // Near a homoclinic orbit the multipliers lose their digits, so the seed's count stays.
        m_seedUnstable = seed.floquet.unstable();
        return start;
    }

    int criticalCount() const { return m_curve.type == Type::Torus ? 2 : 1; }

    void addMultipliers(Orbit& orbit)
    {
        if (m_curve.type != Type::Homoclinic) {
            m_solver.addMultipliers(orbit, criticalCount() + 1);
        }
    }

    int otherUnstable(const Orbit& orbit) const
    {
        Floquet others = orbit.floquet;
        if (m_curve.type == Type::Homoclinic) {
            return m_seedUnstable;
        }
        const Complex critical = criticalMultiplier(m_curve.type, orbit.cycle.angle);
        for (int k = 0; k < criticalCount() && !others.multipliers.empty(); ++k) {
            others.multipliers.erase(
                std::ranges::min_element(others.multipliers, {}, [&](Complex mu) {
                    return std::abs(mu - (k == 0 ? critical : std::conj(critical)));
                }));
        }
        return others.unstable();
    }

    ChartPoint pointOf(const Orbit& orbit) const
    {
        const auto& [x, y] = m_options.chart.ranges;
        return {.at = {x.at(orbit.cycle.value), y.at(orbit.cycle.height)},
                .omega = 2 * pi / orbit.cycle.period(),
                .otherUnstable = otherUnstable(orbit)};
    }

    /// On a homoclinic curve, makes the period long enough that a longer one would not move the
    /// point, and not needlessly long. Returns false if it cannot.
    bool fitPeriod(Orbit& orbit, std::optional<int> edge)
    {
        // The drifts are shares of an axis per e-fold of the period. What is left to go is half of
        // that where the orbit ends on a fold of equilibria, and far less where it ends on a
        // saddle.
        const double sag = m_options.chart.sag;
        const Range wantedDrift{sag / 200, 0.75 * sag};
        const double greatestDrift = 5 * sag;
        // The period changes by at most so many e-folds, so many times in a row.
        constexpr double longestChange = 0.12;
        constexpr int mostChanges = 12;
        if (m_curve.type != Type::Homoclinic) {
            return true;
        }
        auto& curve = static_cast<CriticalCollocation&>(m_solver.collocation());
        double periodChange = longestChange;
        for (int count = 0;; ++count) {
            CurvePoint point = m_solver.startAt(orbit);
            const Vector along = placeOf(orbit.tangent);
            if (edge) {
                point.tangent =
                    scaled(unitVector(sizeOf(point.at), *edge), along[*edge] < 0 ? -1 : 1);
            }
            const std::optional<Vector> change = curve.changeWithPeriod(point);
            const double drift = change ? across(*change, along) : NAN;
            if (!change || count == mostChanges || wantedDrift.contains(drift) ||
                (count > 0 && drift < wantedDrift.min)) {
                return drift < greatestDrift;
            }
            Orbit guess = orbit;
            guess.cycle = curve.cycleOf(
                plus(point.at, drift < wantedDrift.min ? -periodChange : periodChange, *change));
            guess.tangent = curve.tangentOf(m_solver.startAt(orbit));
            if (edge) {
                (*edge == 0 ? guess.cycle.value : guess.cycle.height) = placeOf(orbit.cycle)[*edge];
            }
            const auto moved = m_solver.refined(guess, m_options.accuracy.tolerance, edge, true);
            orbit = moved.value_or(orbit);
            periodChange = moved ? periodChange : periodChange / 2;
        }
    }

    /// On an edge the equations may be singular, as where a delay or a rate is zero. A curve that
    /// stops within a pixel of it has reached it.
    bool isAtEdge() const { return distanceFromEdge(placeOf(m_last.cycle)) < pixelShare; }

    /// At a multiple of π, the critical multipliers of a torus point turn real.
    static double lengthToResonance(const Orbit& orbit)
    {
        const double turns = orbit.cycle.angle / pi;
        const double next = orbit.tangent.angle > 0 ? std::ceil(turns) : std::floor(turns);
        return std::abs(pi * (next - turns) / orbit.tangent.angle);
    }

    /// Adds the points that follow an orbit along its tangent.
    CurveEnd extendFrom(const Orbit& start)
    {
        // These end a curve that winds on for ever, and one whose orbits run off to infinity.
        constexpr Limits limits{.steps = 400, .stalledSteps = 16};
        m_start = m_last = start;
        m_workBefore = m_solver.work();
        m_nearsResonance = false;
        const CurveEnd end = follow(limits, m_solver.progress());
        if (end == CurveEnd::BranchPoint) {
            reachMark(m_last);
        } else if (isAbandoned(end) && !reachMark(m_last) && !isAtEdge()) {
            m_curve.lostAt.push_back(pointOf(m_last).at);
        }
        return end;
    }

    bool hasWorkLeft() const override
    {
        return m_solver.work() - m_workBefore < m_options.limits.work;
    }

    CurvePoint lastPoint() override { return m_solver.startAt(m_last); }

    std::optional<CurveEnd> endBefore(const CurvePoint& from) override
    {
        // This near the point where the curve is born, the place differs from it by about the
        // square.
        constexpr double atEnd = 4e-3;
        // A curve with so many more unstable multipliers than are of interest seldom comes back.
        constexpr int hopeless = 2;
        if (stalledSteps() > 0 && isAtEdge()) {
            return CurveEnd::Edge;
        }
        if (otherUnstable(m_last) > m_options.limits.mostUnstable + hopeless) {
            return CurveEnd::Unstable;
        }
        m_remaining = std::min(m_solver.lengthToOrigin(from, m_curve.doublings > 0),
                               m_nearsResonance ? lengthToResonance(m_last) : INFINITY);
        return m_remaining < atEnd ? std::optional(CurveEnd::BranchPoint) : std::nullopt;
    }

    bool step(const CurvePoint& /*from*/) override
    {
        std::optional<Orbit> next = m_solver.next(continuation(), m_last, m_remaining);
        m_hasOvershot = false;
        if (!next || !fitPeriod(*next, m_solver.edgeOf(next->cycle))) {
            return false;
        }
        m_next = std::move(*next);
        // The curve ends at a strong resonance, from which its mirror image runs back. It passes a
        // weak one, whose gap is too small to find.
        m_hasOvershot =
            std::floor(m_next.cycle.angle / pi) != std::floor(m_last.cycle.angle / pi) &&
            dot(placeOf(m_last.tangent), placeOf(m_next.tangent)) < 0;
        m_nearsResonance = m_nearsResonance || m_hasOvershot;
        return !m_hasOvershot;
    }

    std::optional<CurveEnd> endAfterFailure(const CurvePoint& /*from*/) override
    {
        return m_hasOvershot ? std::nullopt : std::optional(CurveEnd::Lost);
    }

    /// If so, it shortens the step to end on the start.
    bool passesStart() override
    {
        const auto outline = [&](const Orbit& orbit) {
            Vector numbers = outlineOf(orbit, Range(), m_start);
            numbers[2] = m_curve.type == Type::Homoclinic ? 0 : numbers[2];
            return numbers;
        };
        const std::optional<double> share =
            shareAlong(outline(m_last), outline(m_next), outline(m_start));
        if (!share || dot(placeOf(m_start.tangent), placeOf(m_last.tangent)) <= 0) {
            return false;
        }
        m_next =
            m_solver.across(m_last, m_next, *share, m_options.accuracy.tolerance).value_or(m_next);
        return true;
    }

    std::optional<CurveEnd> accept(bool closesCurve) override
    {
        addMultipliers(m_next);
        addBetween(m_last, m_next);
        m_curve.points.push_back(pointOf(closesCurve ? m_start : m_next));
        m_lastStep = distance(placeOf(m_last.cycle), placeOf(m_next.cycle));
        m_last = std::move(m_next);
        return std::nullopt;
    }

    bool hasStalled() override
    {
        // A step that moves less than this share of an axis has stalled.
        constexpr double stalledStep = 2e-5;
        return m_lastStep < stalledStep;
    }

    /// Ends the curve on the point of codimension two at which it is born, if that is near.
    bool reachMark(const Orbit& last)
    {
        // The mark must be within this share of an axis, which is a few pixels. The period of a
        // homoclinic curve grows beyond reach sooner.
        const double near = m_curve.type == Type::Homoclinic ? 0.04 : 0.005;
        for (const ChartMark& mark : m_marks) {
            const Point at = fractionsOf(mark.at, m_options.chart.ranges);
            const Vector way = plus({at.x, at.y}, -1, placeOf(last.cycle));
            const bool fits = mark.type == Type::BogdanovTakens ? m_curve.type != Type::Torus
                              : mark.type == Type::Bautin
                                  ? m_curve.type == Type::Fold
                                  : mark.type != Type::Cusp && m_curve.type == Type::Torus;
            if (fits && norm(way) < near &&
                (norm(way) < m_options.chart.sag || dot(way, placeOf(last.tangent)) > 0)) {
                ChartPoint end = pointOf(last);
                end.at = mark.at;
                end.omega =
                    mark.omegas.empty() ? 0 : std::ranges::min(mark.omegas, {}, [&](double omega) {
                        return std::abs(omega - end.omega);
                    });
                m_curve.points.push_back(end);
                return true;
            }
        }
        return false;
    }

    /// The share of a step at which the tangent is at right angles to a direction of the plane.
    std::optional<std::pair<double, Orbit>> turnBetween(const Orbit& a, const Orbit& b,
                                                        const Vector& direction)
    {
        // The speed must fall to this share of its change. The coordinate that turns then errs by
        // the square.
        constexpr double tolerance = 1e-6;
        constexpr int mostEvaluations = 7;
        const auto speedOf = [&](const Orbit& orbit) {
            return dot(placeOf(orbit.tangent), direction) / norm(direction);
        };
        const double change = std::abs(speedOf(a) - speedOf(b));
        // On a curve that runs along an axis, the speed changes sign by its error alone.
        if (!(speedOf(a) * speedOf(b) < 0) || change < samePoint) {
            return std::nullopt;
        }
        std::optional<std::pair<double, Orbit>> found;
        int evaluations = 0;
        const auto speedAt = [&](double share) {
            const auto orbit = m_solver.across(a, b, share, m_options.accuracy.tolerance, true);
            found = orbit ? std::optional(std::pair(share, *orbit)) : found;
            return !orbit || std::abs(speedOf(*orbit)) < tolerance * change ||
                           ++evaluations == mostEvaluations
                       ? 0
                       : speedOf(*orbit);
        };
        bracketedRoot(speedAt, 0, 1, speedOf(a), speedOf(b));
        return found;
    }

    /// Adds the turning points of a step, and as many others as the sag asks for.
    void addBetween(const Orbit& a, const Orbit& b)
    {
        // Where a curve starts or stops to bound stability, it is wanted to a few pixels.
        constexpr int piecesAtChange = 4;
        const Vector from = placeOf(a.tangent);
        const Vector to = placeOf(b.tangent);
        const int before = otherUnstable(a);
        const int after = otherUnstable(b);
        std::map<double, ChartPoint> found;
        const auto add = [&](double share, Orbit orbit) -> ChartPoint& {
            if (before != after) {
                addMultipliers(orbit);
            }
            ChartPoint& point = found[share] = pointOf(orbit);
            point.otherUnstable = before != after ? point.otherUnstable : before;
            return point;
        };
        const auto turn = dot(from, to) < 0 ? turnBetween(a, b, plus(from, -1, to)) : std::nullopt;
        if (turn && norm(placeOf(turn->second.tangent)) < cuspSpeed * (norm(from) + norm(to))) {
            add(turn->first, turn->second).isCusp = true;
        } else if (m_curve.type != Type::Homoclinic) {
            for (const int axis : {0, 1}) {
                if (const auto extreme = turnBetween(a, b, unitVector(2, axis))) {
                    add(extreme->first, extreme->second);
                }
            }
        }
        // A cubic lies within 4/27 of each end's derivative, across the chord, of that chord.
        const Vector chord = plus(placeOf(b.cycle), -1, placeOf(a.cycle));
        const double sag =
            m_solver.distanceBetween(a, b) * (across(from, chord) + across(to, chord)) * 4 / 27;
        const int pieces = std::max(
            before != after && std::min(before, after) == 0 ? piecesAtChange : 1,
            std::isfinite(sag) ? static_cast<int>(std::ceil(std::sqrt(sag / m_options.chart.sag)))
                               : 1);
        for (int k = 1; k < pieces; ++k) {
            if (auto orbit =
                    m_solver.across(a, b, 1.0 * k / pieces, m_options.accuracy.tolerance)) {
                add(1.0 * k / pieces, std::move(*orbit));
            }
        }
        for (const auto& [share, point] : found) {
            m_curve.points.push_back(point);
        }
    }

    OrbitSolver& m_solver;
    const std::vector<ChartMark>& m_marks;
    const CurveOptions& m_options;
    BifurcationCurve m_curve;
    int m_seedUnstable = 0;

    // The state of the half of the curve that is being followed.
    Orbit m_start;
    Orbit m_last;
    Orbit m_next;
    double m_workBefore = 0;
    double m_remaining = INFINITY; ///< the length from the last orbit to an end ahead
    double m_lastStep = 0;         ///< its length in the plane
    bool m_nearsResonance = false;
    bool m_hasOvershot = false; ///< whether the last step passed a strong resonance
};

} // namespace

BifurcationCurve followCurve(const OrbitProblem& plane, const CurveSeed& seed,
                             const std::vector<ChartMark>& marks, const CurveOptions& options,
                             const Progress& progress, double& work)
{
    OrbitSolver solver(plane,
                       std::make_unique<CriticalCollocation>(plane, seed.orbit.coordinates,
                                                             seed.type, progress.silent()),
                       options.accuracy, progress);
    BifurcationCurve curve = CurveFollower(solver, seed, marks, options).run(seed.orbit);
    work += solver.work();
    return curve;
}

} // namespace lucilia
