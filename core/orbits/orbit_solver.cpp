#include "core/orbits/orbit_solver.h"

#include "core/numerics/quadrature/univariate.h"
#include "core/orbits/floquet/floquet.h"

namespace lucilia {
namespace {

/// These bound the time and memory of one factorisation, for many variables and for few.
constexpr int mostUnknowns = 12'000;
constexpr int mostIntervals = 600;
/// An orbit that was asked for gets enough multipliers to show how they fall off inside the circle.
constexpr int multipliersOfChosen = 12;

/// What sets a cycle apart from those that its branch starts from: its deviation from its mean, or
/// for a doubled one the difference between its halves. It changes sign at such a start.
Vector oddPart(const Profile& profile, const Vector& units, bool isDoubled)
{
    // The number is even, so that half a period is a whole number of samples. Near a start the
    // shape is smooth.
    constexpr int samples = 64;
    std::vector<Vector> states;
    Vector mean(profile.dimension);
    for (int k = 0; k < samples; ++k) {
        mean = plus(mean, 1.0 / samples, states.emplace_back(profile(1.0 * k / samples)));
    }
    Vector odd;
    for (int k = 0; k < samples; ++k) {
        for (int i = 0; i < profile.dimension; ++i) {
            const double centre =
                isDoubled ? (states[k][i] + states[(k + (samples / 2)) % samples][i]) / 2 : mean[i];
            odd.push_back((states[k][i] - centre) / units[i] /
                          std::sqrt(samples * profile.dimension));
        }
    }
    return odd;
}

} // namespace

OrbitSolver::OrbitSolver(const OrbitProblem& problem, const Coordinates& coordinates,
                         const Accuracy& accuracy, const Progress& progress)
    : OrbitSolver(problem, std::make_unique<Collocation>(problem, coordinates, progress.silent()),
                  accuracy, progress)
{
}

OrbitSolver::OrbitSolver(const OrbitProblem& problem, std::unique_ptr<Collocation> curve,
                         const Accuracy& accuracy, const Progress& progress)
    : m_problem(problem)
    , m_collocation(std::move(curve))
    , m_accuracy(accuracy)
    , m_progress(progress.silent())
{
}

Profile::MeshEstimate OrbitSolver::meshEstimate(const Cycle& cycle, double tolerance) const
{
    const Profile& profile = cycle.profile;
    if (m_problem.forcing) {
        m_collocation->equations().moveTo(cycle);
    }
    const Vector& discontinuities = m_collocation->equations().discontinuities().all;
    if (m_accuracy.intervals && discontinuities.empty()) {
        return {0, Profile::uniformMesh(*m_accuracy.intervals)};
    }
    const int most = std::clamp(mostUnknowns / (profile.degree * profile.dimension),
                                2 * Profile::fewestIntervals, mostIntervals);
    // The mesh aims this many times below the tolerance, as the orbit will change, and the estimate
    // is rough.
    constexpr double safety = 4;
    // The unit is at most so many e-folds. However deep the troughs are, the peaks must keep their
    // digits.
    constexpr double greatestLogUnit = 20;
    Vector units = m_collocation->unitsOf(profile);
    for (int i = 0; i < profile.dimension; ++i) {
        if (m_collocation->equations().coordinates()[i].isLogarithmic()) {
            units[i] = std::min(units[i], greatestLogUnit);
        }
    }
    return profile.estimateMesh(units, tolerance / safety, Profile::fewestIntervals, most,
                                discontinuities);
}

void OrbitSolver::prepare(const Orbit& near, double tolerance)
{
    // At a Hopf point the cycle has no phase, but its direction has.
    const bool isAtRest = near.min == near.max;
    m_collocation->setMesh(meshEstimate(near.cycle, tolerance).mesh, near.cycle,
                           isAtRest ? near.tangent.profile : near.cycle.profile);
}

CurvePoint OrbitSolver::startAt(const Orbit& orbit)
{
    prepare(orbit, m_accuracy.tolerance);
    return m_collocation->pointOf(orbit.cycle, orbit.tangent);
}

/// The odd part a vanishes after about the length |a|² / −(a·a′).
double OrbitSolver::lengthToOrigin(const CurvePoint& point, bool isDoubled) const
{
    // The forcing's own cycles shrink to nothing only as its amplitude passes zero.
    if (m_problem.forcing && !isDoubled) {
        return INFINITY;
    }
    const Profile profile = m_collocation->cycleOf(point.at).profile;
    const Vector units = m_collocation->unitsOf(profile);
    const Vector odd = oddPart(profile, units, isDoubled);
    const double shrinking =
        -dot(odd, oddPart(m_collocation->tangentOf(point).profile, units, isDoubled));
    return shrinking > 0 ? dot(odd, odd) / shrinking : INFINITY;
}

std::optional<Orbit> OrbitSolver::next(Continuation& continuation, const Orbit& last,
                                       double remaining)
{
    constexpr double shareOfRemaining = 0.6;
    // Where a sharp feature has moved off its fine intervals, the step may converge to something
    // that no finer mesh bears out. It is then tried again, so much shorter.
    constexpr int mostTries = 4;
    constexpr double shortening = 4;
    double longest = shareOfRemaining * remaining;
    for (int count = 0; count < mostTries; ++count) {
        const CurvePoint from = startAt(last);
        const std::optional<CurvePoint> point = continuation.next(from, longest);
        if (!point) {
            break;
        }
        const Orbit rough = orbitAt(*point);
        if (auto orbit = refined(rough, m_accuracy.tolerance, edgeOf(rough.cycle), false)) {
            return orbit;
        }
        longest = distance(from.at, point->at) / shortening;
    }
    return continuation.leavesParameters(startAt(last)) ? std::nullopt
                                                        : beyondMeetingDiscontinuities(last);
}

/// Where two anchors of the mesh meet, the curve has a corner or a gap in the unknowns, although
/// the orbits have none. So the next is found on a mesh of its own, a little further on.
std::optional<Orbit> OrbitSolver::beyondMeetingDiscontinuities(const Orbit& last)
{
    // This share of an axis is more than the shortest step, and too little to hide a bifurcation.
    constexpr double hop = 2e-5;
    CycleEquations& equations = m_collocation->equations();
    const Discontinuities before = equations.discontinuities();
    const Range& range = m_problem.range;
    const Vector from = {range.fractionOf(last.cycle.value), last.cycle.height};
    const Vector way = {last.tangent.value / range.derivativeAt(from[0]), last.tangent.height};
    const Vector to = plus(from, hop / maxNorm(way), way);
    if (before.anchors.size() <= 2 || !allFinite(to) ||
        !equations.moveTo(to, equations.forcingPeriods())) {
        return std::nullopt;
    }
    // Two that have met are now no further apart than they have moved.
    const Discontinuities& after = equations.discontinuities();
    const auto haveMet = [&, moved = after.isLike(before) ? distance(after.anchors, before.anchors)
                                                          : 0](double a, double b) {
        return b - a > Profile::sameDiscontinuity && b - a < 4 * moved;
    };
    if (after.isLike(before) &&
        std::ranges::adjacent_find(after.anchors, haveMet) == after.anchors.end() &&
        distance(after.anchors, before.anchors) < 0.1) {
        return std::nullopt;
    }
    Orbit guess = last;
    guess.cycle.value = range.at(std::clamp(to[0], 0.0, 1.0));
    guess.cycle.height = std::clamp(to[1], 0.0, 1.0);
    const int held = std::abs(way[0]) > std::abs(way[1]) ? 0 : 1;

    return refined(guess, m_accuracy.tolerance, held, true);
}

std::optional<int> OrbitSolver::edgeOf(const Cycle& cycle) const
{
    if (cycle.value == m_problem.range.min || cycle.value == m_problem.range.max) {
        return 0;
    }
    return m_problem.slice.dimension() > 1 && (cycle.height == 0 || cycle.height == 1)
               ? std::optional(1)
               : std::nullopt;
}

Orbit OrbitSolver::orbitAt(const CurvePoint& point) const
{
    Orbit orbit{m_collocation->cycleOf(point.at), m_collocation->tangentOf(point),
                m_collocation->equations().coordinates()};
    orbit.forcingPeriods = m_problem.forcing ? m_collocation->equations().forcingPeriods() : 0;
    for (int i = 0; i < orbit.cycle.profile.dimension; ++i) {
        // A cycle that comes near zero may dip below it by this share of its peak.
        constexpr double error = 1e-6;
        if (m_problem.barriers.isPopulation(i) && orbit.min[i] < -error * std::abs(orbit.max[i])) {
            orbit.isReachable = false;
        }
    }
    return orbit;
}

std::optional<Orbit> OrbitSolver::refined(Orbit orbit, double tolerance, std::optional<int> held,
                                          bool mustSolve)
{
    // Each mesh costs a solution. Where so many do not reach the tolerance, more are unlikely to.
    constexpr int mostMeshes = 4;
    // An error of so many tolerances is accepted. The estimate is rough, and a fifth more intervals
    // would gain about as much.
    constexpr double acceptedExcess = 5;
    for (int mesh = 0; mesh < mostMeshes; ++mesh) {
        if (meshEstimate(orbit.cycle, tolerance).error <= acceptedExcess * tolerance &&
            (mesh > 0 || !mustSolve)) {
            return orbit;
        }
        prepare(orbit, tolerance);
        const CurvePoint guess = m_collocation->pointOf(orbit.cycle, orbit.tangent);
        const Vector normal =
            held ? scaled(unitVector(sizeOf(guess.at), *held), guess.tangent[*held] < 0 ? -1 : 1)
                 : guess.tangent;
        const std::optional<CurvePoint> point = m_collocation->correct(guess.at, normal);
        if (!point) {
            return std::nullopt;
        }
        const std::pair place(orbit.cycle.value, orbit.cycle.height);
        orbit = orbitAt(*point);
        orbit.cycle.value = held == 0 ? place.first : orbit.cycle.value;
        orbit.cycle.height = held == 1 ? place.second : orbit.cycle.height;
    }
    // A corner in the equations, or the limit on the mesh, may keep the last digits out of reach.
    // An error below this still cannot be seen in a plot.
    constexpr double worstError = 1e-4;
    return meshEstimate(orbit.cycle, tolerance).error < worstError ? std::optional(orbit)
                                                                   : std::nullopt;
}

void OrbitSolver::addMultipliers(Orbit& orbit, int fewest, bool isConfirmed)
{
    // The multipliers err by about the largest of them times the orbit's error. From here on, a
    // finer orbit is worth its time.
    constexpr double poorError = 1e-4;
    const auto floquetAt = [&](const Cycle& cycle) {
        return floquetOf(m_collocation->equations(), cycle,
                         {(m_problem.forcing ? 0 : 1) + m_collocation->conservation().count(),
                          fewest, isConfirmed},
                         m_progress, m_floquetWork);
    };
    orbit.setFloquet(floquetAt(orbit.cycle));
    if (orbit.floquet.error > poorError && m_accuracy.fineTolerance < m_accuracy.tolerance) {
        const std::optional<Orbit> finer = refined(orbit, m_accuracy.fineTolerance, {}, false);
        if (finer && finer->cycle.profile.mesh != orbit.cycle.profile.mesh) {
            const Floquet better = floquetAt(finer->cycle);
            // A turn of the branch must agree with the multipliers.
            orbit.tangent.value = finer->tangent.value;
            if (better.error < orbit.floquet.error) {
                orbit.setFloquet(better);
            }
        }
    }
}

std::optional<Orbit> OrbitSolver::doubled(const Orbit& orbit)
{
    const std::optional<Profile> flip =
        Monodromy(m_collocation->equations(), orbit.cycle).periodDoublingEigenfunction(m_progress);
    if (!flip) {
        return std::nullopt;
    }
    const auto twice = [](Profile profile, double sign) {
        const Vector mesh = profile.mesh;
        profile.mesh = scaled(mesh, 0.5);
        std::transform(mesh.begin() + 1, mesh.end(), std::back_inserter(profile.mesh),
                       [](double time) { return (1 + time) / 2; });
        // The interval of an event has one length in any cycle.
        for (int i = 0; i < profile.intervals(); ++i) {
            if (const int own = i % (sizeOf(mesh) - 1);
                mesh[own + 1] - mesh[own] < 2 * Profile::jumpLength) {
                profile.mesh[i + 1] = profile.mesh[i] + Profile::jumpLength;
            }
        }
        std::ranges::copy(scaled(profile.values, sign), std::back_inserter(profile.values));
        return profile;
    };
    Orbit start = orbit;
    start.cycle = {orbit.cycle.value, orbit.cycle.logPeriod + std::log(2),
                   twice(orbit.cycle.profile, 1)};
    start.tangent = {0, 0, twice(*flip, -1)};
    start.period = start.cycle.period();
    start.forcingPeriods *= 2;
    Floquet squared = orbit.floquet;
    for (Complex& mu : squared.multipliers) {
        mu *= mu;
    }
    // The -1 was located only so well, and its square must count as marginal.
    constexpr double leastError = 1e-6;
    squared.error = std::max(squared.error, leastError);
    start.setFloquet(squared);
    return start;
}

std::optional<Orbit> OrbitSolver::crossing(const Orbit& orbit, double side)
{
    // A step of this length is clear of the singular point, and too short to hold a bifurcation.
    constexpr double firstStep = 2e-3;
    const CurvePoint from = startAt(orbit);
    const std::optional<Vector> direction = m_collocation->crossingDirection(from);
    const std::optional<CurvePoint> point =
        direction ? m_collocation->correct(plus(from.at, side * firstStep, *direction),
                                           scaled(*direction, side))
                  : std::nullopt;
    if (!point) {
        return std::nullopt;
    }
    Orbit first = orbitAt(*point);
    addMultipliers(first, m_accuracy.multipliers);
    Coordinates coordinates = m_problem.barriers.around(first.min, first.max);
    for (std::size_t i = 0; i < coordinates.size(); ++i) {
        coordinates[i] =
            first.coordinates[i].isLogarithmic() ? first.coordinates[i] : coordinates[i];
    }
    return first.in(coordinates);
}

std::array<CurvePoint, 2> OrbitSolver::pairOf(const Orbit& a, const Orbit& b, double share,
                                              double tolerance)
{
    const Coordinates& coordinates = m_collocation->equations().coordinates();
    const std::array ends = {a.in(coordinates), b.in(coordinates)};
    prepare(ends[a.min == a.max || (share > 0.5 && b.min != b.max) ? 1 : 0], tolerance);
    return {m_collocation->pointOf(ends[0].cycle, ends[0].tangent),
            m_collocation->pointOf(ends[1].cycle, ends[1].tangent)};
}

std::optional<Orbit> OrbitSolver::across(const Orbit& a, const Orbit& b, double share,
                                         double tolerance, bool withExactTangent)
{
    const auto [from, to] = pairOf(a, b, share, tolerance);
    const std::optional<CurvePoint> point = m_collocation->between(from, to, share);
    const std::optional<Orbit> orbit =
        point ? refined(orbitAt(*point), tolerance, {}, false) : std::nullopt;
    if (!orbit || !withExactTangent) {
        return orbit;
    }
    // The first solution's tangent may come from the factors of a nearby point.
    const CurvePoint rough = m_collocation->pointOf(orbit->cycle, orbit->tangent);
    const std::optional<CurvePoint> exact = m_collocation->correct(rough.at, rough.tangent);
    return exact ? orbitAt(*exact) : orbit;
}

double OrbitSolver::distanceBetween(const Orbit& a, const Orbit& b)
{
    const auto [from, to] = pairOf(a, b, 0, m_accuracy.tolerance);
    return distance(from.at, to.at);
}

std::array<double, 3> OrbitSolver::valueCubic(const Orbit& a, const Orbit& b)
{
    const auto [from, to] = pairOf(a, b, 0, m_accuracy.tolerance);
    const double length = distance(from.at, to.at);
    return {to.at[0] - from.at[0], length * from.tangent[0], length * to.tangent[0]};
}

Cycle OrbitSolver::chordAt(const Orbit& orbit, const Orbit& a, const Orbit& b)
{
    m_collocation->setMesh(orbit.cycle.profile.mesh, orbit.cycle, orbit.cycle.profile);
    const Vector from = m_collocation->pointOf(a.cycle, a.tangent).at;
    const Vector to = m_collocation->pointOf(b.cycle, b.tangent).at;
    return m_collocation->tangentOf({from, scaled(plus(to, -1, from), 1 / distance(from, to))});
}

std::optional<Orbit> OrbitSolver::between(const Orbit& a, const Orbit& b, double value)
{
    const std::array ends = pairOf(a, b, 0, m_accuracy.tolerance);
    const CurvePoint& from = ends[0];
    const CurvePoint& to = ends[1];
    const double wanted = m_problem.range.fractionOf(value);
    // Near a fold or a Hopf point the value says little about the place, so that is found first.
    // Such a point shows in the ratio of the parameter's speeds at the two orbits.
    constexpr double steepRatio = 0.5;
    // A miss of this share of the way to the nearer orbit is close enough for Newton's method at
    // the exact value.
    constexpr double closeEnough = 1e-4;
    const bool isSteep = std::min(std::abs(from.tangent[0]), std::abs(to.tangent[0])) <
                         steepRatio * std::max(std::abs(from.tangent[0]), std::abs(to.tangent[0]));
    std::optional<CurvePoint> point;
    const auto miss = [&](double share) {
        point = isSteep ? m_collocation->between(from, to, share) : std::nullopt;
        point = point.value_or(CurvePoint{interpolate(from, to, share), from.tangent});
        return std::abs(point->at[0] - wanted) <
                       closeEnough *
                           std::min(std::abs(from.at[0] - wanted), std::abs(to.at[0] - wanted))
                   ? 0
                   : point->at[0] - wanted;
    };
    miss(bracketedRoot(miss, 0, 1, from.at[0] - wanted, to.at[0] - wanted));
    Orbit guess = orbitAt(*point);
    guess.cycle.value = value;
    std::optional<Orbit> orbit = refined(guess, m_accuracy.fineTolerance, 0, true);
    if (orbit) {
        addMultipliers(*orbit, multipliersOfChosen, true);
    }
    return orbit;
}

std::optional<Orbit> OrbitSolver::polished(const Cycle& guess)
{
    Orbit rough{guess, {1, 0, guess.profile}, m_collocation->equations().coordinates()};
    std::ranges::fill(rough.tangent.profile.values, 0.0);
    // Even a constant guess is its own reference for the phase, unlike the orbit at a Hopf point.
    rough.min = {0};
    rough.max = {1};
    std::optional<Orbit> orbit = refined(rough, m_accuracy.tolerance, 0, true);
    orbit = orbit ? refined(*orbit, m_accuracy.fineTolerance, 0, false) : std::nullopt;
    if (orbit) {
        addMultipliers(*orbit, multipliersOfChosen, true);
    }
    return orbit;
}

} // namespace lucilia
