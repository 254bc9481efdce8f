#include "core/bifurcation/plane/chart_curve.h"

#include "core/bifurcation/path_stability.h"
#include "core/continuation/tolerances.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/quadrature/univariate.h"

namespace lucilia {
namespace {

/// This distance along the curve is clear of the rounding at a zero or a pole, and short of the
/// next one.
constexpr double beside = 1e-5;

} // namespace

FollowedCurve::FollowedCurve(SteadyProblem& problem, const ParameterSlice& plane,
                             const Bifurcation& seed, const ChartOptions& options)
    : m_problem(problem)
    , m_seed(seed)
    , m_options(options)
    , m_curve(problem, plane, seed)
    , m_stepOptions{.firstParameter = m_curve.states().stateUnknowns(),
                    .parameterCount = 2,
                    // The chord that has this sag on a circle of radius one.
                    .longestParameterStep = std::sqrt(8 * options.sag),
                    // This changes a variable by three e-folds, or the frequency by 1.2.
                    .longestStep = 0.3,
                    .sag = options.sag}
{
}

bool FollowedCurve::follow(const Vector& fractions, const Progress& progress)
{
    const std::optional<Vector> y = m_curve.unknownsOf(m_seed, fractions);
    std::optional<CurvePoint> start;
    // The tangent's part along the chosen axis must be this share of its part along the other. It
    // is below one, so that a diagonal passes either way.
    constexpr double leastTransversality = 0.5;
    // The curve is not parallel to both axes, and its tangent then gives the best normal.
    for (int axis = 0; y && axis < 2; ++axis) {
        const auto point =
            m_curve.correct(*y, unitVector(sizeOf(*y), m_stepOptions.firstParameter + axis));
        // The seed is on the curve already, so a visible correction has found another curve.
        if (point && !start && distance(point->at, *y) < pixelShare &&
            std::abs(inPlane(point->tangent)[axis]) >
                leastTransversality * std::abs(inPlane(point->tangent)[1 - axis])) {
            start = point;
        }
    }
    if (start) {
        // The slack keeps a curve on which a population is zero from being cut short.
        const auto margin = [&](const Vector& at) {
            return m_curve.states().margin(at) + solutionError;
        };
        m_path = followPath(m_curve, *start, m_stepOptions, margin, progress);
    }
    return sizeOf(m_path.points) > 1;
}

bool FollowedCurve::holds(const Bifurcation& point, const Vector& fractions) const
{
    std::optional<Vector> y = m_curve.unknownsOf(point, fractions);
    if (!y || point.origin.isRoot) {
        return y && m_path.passesThrough(*y);
    }
    // The ends of branches are held at different sizes, so only their places can be compared.
    const Polyline line = outline();
    for (std::size_t i = 1; i < line.size(); ++i) {
        if (distanceToSegment({fractions[0], fractions[1]}, line[i - 1], line[i]) <
            touchingSags * m_options.sag) {
            return true;
        }
    }
    return false;
}

Polyline FollowedCurve::outline() const
{
    Polyline line;
    for (const CurvePoint& point : m_path.points) {
        const Vector at = inPlane(point.at);
        line.push_back({at[0], at[1]});
    }
    return line;
}

Vector FollowedCurve::inPlane(const Vector& y) const
{
    return {y[m_stepOptions.firstParameter], y[m_stepOptions.firstParameter + 1]};
}

Point FollowedCurve::pointOf(const Vector& y) const
{
    const Vector at = inPlane(y);
    return {m_options.ranges[0].at(at[0]), m_options.ranges[1].at(at[1])};
}

std::optional<double> FollowedCurve::coefficientAt(NormalForm& normalForm, const Vector& y)
{
    if (m_seed.type != Bifurcation::Type::Hopf || m_seed.multiplicity > 1) {
        return std::nullopt;
    }
    EquilibriumCurve& states = m_curve.states();
    const auto found =
        normalForm.coefficientAt(states.stateOf(y), states.placeOf(y).values, m_curve.omegaOf(y));
    return found ? std::optional(found->firstLyapunov) : std::nullopt;
}

/// The zeros of the first Lyapunov coefficient along a Hopf curve.
void FollowedCurve::markBautinPoints(Chart& chart, NormalForm& normalForm, const Vector& positions,
                                     const BifurcationCurve& curve)
{
    const auto coefficient = [&](double position) {
        const std::optional<CurvePoint> point = m_path.at(m_curve, position);
        return point ? coefficientAt(normalForm, point->at).value_or(0) : 0;
    };
    const auto endAt = [&](std::size_t i, std::size_t other) {
        const std::optional<double> known = curve.points[i].firstLyapunov;
        const double position = positions[i] + (known ? 0 : other > i ? beside : -beside);
        return std::pair(position, known                               ? *known
                                   : curve.points[other].firstLyapunov ? coefficient(position)
                                                                       : 0);
    };
    for (std::size_t i = 1; i < positions.size(); ++i) {
        const auto [from, before] = endAt(i - 1, i);
        const auto [to, after] = endAt(i, i - 1);
        if (before == 0 || after == 0 || (before < 0) == (after < 0) || !(from < to)) {
            continue;
        }
        const double zero = bracketedRoot(coefficient, from, to, before, after);
        // The sign also changes at a pole and at a jump, but only from a zero does the size grow.
        // Four times as far from a simple zero it is four times as large; a jump leaves it as it
        // was.
        constexpr double further = 4;
        constexpr double leastGrowth = 2;
        const auto growsTowards = [&](double side) {
            const double near = coefficient(zero + (side * beside));
            return std::abs(coefficient(zero + (further * side * beside))) >
                   leastGrowth * std::abs(near);
        };
        const std::optional<CurvePoint> point = m_path.at(m_curve, zero);
        if (point && growsTowards(-1) && growsTowards(1)) {
            chart.mark({Bifurcation::Type::Bautin,
                        pointOf(point->at),
                        {m_curve.omegaOf(point->at)},
                        curve.points[i - 1].otherUnstable});
        }
    }
}

/// The ends of a Hopf curve where ω → 0: log ω falls while the parameters stand still.
void FollowedCurve::markBogdanovTakensPoints(Chart& chart, const BifurcationCurve& curve) const
{
    // If the frequency has this share of the unit tangent, it is what runs off, and not a variable.
    constexpr double leastFrequencyShare = 0.99;
    for (int end = 0; end < 2; ++end) {
        const CurvePoint& point = m_path.tip(end);
        const double frequencyFalls = point.tangent.back() * (end == 0 ? 1 : -1);
        // On an edge, ω may vanish only because a rate does.
        const double edge = distanceFromEdge(inPlane(point.at));
        if (m_path.ends[end] == CurveEnd::Stall && frequencyFalls > leastFrequencyShare &&
            edge > samePoint) {
            chart.mark({Bifurcation::Type::BogdanovTakens,
                        pointOf(point.at),
                        {},
                        (end == 0 ? curve.points.front() : curve.points.back()).otherUnstable});
        }
    }
}

/// At a cusp, the tangent's part in the plane vanishes and turns round.
Vector FollowedCurve::cuspsAmong(const Vector& regular)
{
    const auto velocityAt = [&](double position) {
        const std::optional<CurvePoint> point = m_path.at(m_curve, position);
        return point ? inPlane(point->tangent) : Vector(2);
    };
    Vector cusps;
    for (std::size_t i = 1; i < regular.size(); ++i) {
        const Vector before = velocityAt(regular[i - 1]);
        const Vector after = velocityAt(regular[i]);
        if (dot(before, after) >= 0) {
            continue;
        }
        const Vector change = plus(before, -1, after);
        const double turn =
            bracketedRoot([&](double position) { return dot(velocityAt(position), change); },
                          regular[i - 1], regular[i], dot(before, change), dot(after, change));
        if (m_path.at(m_curve, turn) && norm(velocityAt(turn)) < cuspSpeed * norm(change)) {
            cusps.push_back(turn);
        }
    }
    return cusps;
}

void FollowedCurve::addTo(Chart& chart, NormalForm& normalForm, const Progress& progress)
{
    if (m_seed.type == Bifurcation::Type::Other) {
        return;
    }
    const Vector regular =
        regularPositions(m_path, Continuation(m_curve, m_stepOptions), nearlyStalledShare);
    const Vector cusps = cuspsAmong(regular);
    Vector positions = m_path.positions;
    positions.insert(positions.end(), cusps.begin(), cusps.end());
    Vector resonances; // where the normal form of a Hopf point may have a pole
    std::optional<PathStability> stability;
    if (m_seed.origin.isRoot) {
        // The roots change no faster along a curve than along a branch, which has longer steps. So
        // the stations are nearly as far apart as those steps, which are 1/16 of a range.
        constexpr double stationSpacing = 0.05;
        Vector stations = {regular.front()};
        for (const double position : regular) {
            if (position > stations.back() + stationSpacing || position == regular.back()) {
                stations.push_back(position);
            }
        }
        const auto deflate = [&](const Vector& y, std::vector<Characteristic>& blocks) {
            m_curve.deflate(y, blocks);
        };
        stability.emplace(m_problem, m_curve.states(), m_curve, m_path, stations,
                          m_options.mostUnstable, deflate, progress);
        for (const auto& [block, crossing] : stability->events()) {
            const std::optional<CurvePoint> point = m_path.at(m_curve, crossing.position);
            if (!point) {
                continue;
            }
            positions.push_back(crossing.position);
            if (crossing.isFading) {
                continue;
            }
            resonances.push_back(crossing.position);
            const double omega = m_curve.omegaOf(point->at);
            const int others =
                std::min(stability->localStabilityAt(crossing.position - beside).unstableRoots,
                         stability->localStabilityAt(crossing.position + beside).unstableRoots);
            if (m_seed.type == Bifurcation::Type::Hopf && crossing.root &&
                crossing.root->imag() == 0) {
                chart.mark({Bifurcation::Type::ZeroHopf, pointOf(point->at), {omega}, others});
            } else if (m_seed.type == Bifurcation::Type::Hopf && crossing.root &&
                       !m_problem.isAbsent(m_curve.states().face(), block)) {
                chart.mark({Bifurcation::Type::DoubleHopf,
                            pointOf(point->at),
                            {omega, crossing.root->imag()},
                            others});
            }
        }
    }
    std::ranges::sort(positions);
    BifurcationCurve curve{m_seed.type, {}};
    for (std::size_t i = 0; i < positions.size(); ++i) {
        progress.throwIfStopped();
        const Vector y = m_path.at(m_curve, positions[i]).value().at;
        const bool isRegular = positions[i] >= regular.front() && positions[i] <= regular.back() &&
                               std::ranges::count(resonances, positions[i]) == 0;
        const double ahead = i + 1 < positions.size() ? positions[i + 1] : positions[i - 1];
        curve.points.push_back(
            {pointOf(y), m_curve.omegaOf(y),
             isRegular ? coefficientAt(normalForm, y) : std::nullopt,
             stability ? stability->localStabilityAt((positions[i] + ahead) / 2).unstableRoots : 0,
             std::ranges::count(cusps, positions[i]) > 0});
    }
    if (m_seed.type == Bifurcation::Type::Hopf) {
        markBautinPoints(chart, normalForm, positions, curve);
        markBogdanovTakensPoints(chart, curve);
    }
    dropRetracing(curve.points, m_options);
    if (m_seed.type == Bifurcation::Type::Fold) {
        markCusps(curve.points, chart);
    }
    if (std::ranges::none_of(chart.curves, [&](const BifurcationCurve& known) {
            return known.type == curve.type && repeats(curve.points, known.points, m_options);
        })) {
        chart.curves.push_back(std::move(curve));
    }
}

} // namespace lucilia
