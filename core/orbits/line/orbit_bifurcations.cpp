#include "core/orbits/line/orbit_bifurcations.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/quadrature/univariate.h"
#include "core/orbits/floquet/monodromy.h"

#include <utility>

namespace lucilia {
namespace {

using Type = Bifurcation::Type;

/// What changes at a bifurcation, and only there. A fold and a doubling together may leave the
/// count as it was, but not the parities.
struct Signature {
    int unstable = 0;
    bool isOddAbove = false; ///< whether the number of real multipliers above 1 is odd
    bool isOddBelow = false; ///< the same for those below −1

    explicit Signature(const Orbit& orbit)
    {
        for (const Complex mu : orbit.floquet.multipliers) {
            const bool isOutside = std::abs(mu) > 1;
            unstable += isOutside ? 1 : 0;
            isOddAbove = isOddAbove != (isOutside && mu.real() > 0);
            isOddBelow = isOddBelow != (isOutside && mu.real() < 0);
        }
    }
    bool operator==(const Signature&) const = default;
};

bool turns(const Orbit& a, const Orbit& b)
{
    return a.tangent.value * b.tangent.value < 0;
}

/// A function with the zeros and the sign of Π (1 − μ/target), for the target 1 or −1. Unlike that,
/// it does not depend on how many multipliers are known.
double realTest(const Orbit& orbit, double target)
{
    const ComplexVector& all = orbit.floquet.multipliers;
    const auto nearest =
        std::ranges::min_element(all, {}, [&](Complex mu) { return std::abs(mu - target); });
    double product = 1;
    for (const Complex& mu : all) {
        product *= &mu == &*nearest ? std::abs(mu - target) : std::max(1.0, std::abs(mu));
        product *= mu.real() * target > 0 && std::abs(mu) > 1 ? -1 : 1;
    }
    return product;
}

/// |log |μ|| for the multiplier of this rank; infinite if there is none.
double marginOf(const Orbit& orbit, int rank)
{
    const ComplexVector& all = orbit.floquet.multipliers;
    return rank >= 0 && rank < sizeOf(all) ? std::abs(std::log(std::abs(all[rank]))) : INFINITY;
}

/// The product of the distances of the two nearest multipliers from 1 or −1. It falls through zero
/// where a pair meets there, and one of them leaves the circle.
double resonanceOf(const Orbit& orbit, double target)
{
    Vector distances = {INFINITY, INFINITY};
    std::ranges::transform(orbit.floquet.multipliers, std::back_inserter(distances),
                           [&](Complex mu) { return std::abs(mu - target); });
    std::ranges::partial_sort(distances, distances.begin() + 2);
    // Further off, a pair has no chance of leaving.
    constexpr double furthest = 1;
    return distances[1] < furthest ? distances[0] * distances[1] : INFINITY;
}

bool isReal(Complex mu)
{
    return std::abs(mu.imag()) <= samePoint * std::abs(mu);
}

class BifurcationFinder {
public:
    BifurcationFinder(OrbitSolver& solver, OrbitBranch& branch, int mostUnstable)
        : m_solver(solver)
        , m_branch(branch)
        , m_mostUnstable(mostUnstable)
    {
    }

    void run()
    {
        // Across more steps than this, a cubic between two orbits is no guess for those in between.
        constexpr int furthestBack = 3;
        // This is enough for two pairs of very close events. Multipliers that are noise would ask
        // for ever more.
        constexpr int mostHalvingsPerStep = 50;
        std::vector<Orbit> orbits = std::exchange(m_branch.orbits, {});
        const auto attempt = [&](const std::function<void()>& step) {
            const bool isDone = m_solver.progress().attempt(step, partShare);
            m_branch.isCutShort = m_branch.isCutShort || !isDone;
            return isDone;
        };
        attempt([&] { closeInOnEnds(orbits); });
        for (int i = 1; i + 1 < sizeOf(orbits); ++i) {
            attempt([&] { probeNearMiss(orbits, i); });
        }
        int last = -1;
        for (int i = 0; i < sizeOf(orbits); ++i) {
            if (orbits[i].floquet.isDecided() && last >= 0) {
                const bool differs = Signature(orbits[last]) != Signature(orbits[i]);
                if (i - last == 1 || (differs && i - last <= furthestBack)) {
                    // The doubtful orbits in between give way to the points that explain them.
                    m_branch.orbits.resize(m_branch.orbits.size() - (i - last - 1));
                    m_halvingsLeft = mostHalvingsPerStep;
                    if (!attempt([&] { explain(orbits[last], orbits[i], 0); }) && differs) {
                        giveUp(orbits[last], orbits[i]);
                    }
                } else if (differs) {
                    giveUp(orbits[last], orbits[i]);
                }
            }
            last = orbits[i].floquet.isDecided() ? i : last;
            m_branch.orbits.push_back(orbits[i]);
        }
    }

private:
    bool isWanted(const Orbit& a, const Orbit& b) const
    {
        return std::min(a.floquet.unstable(), b.floquet.unstable()) <= m_mostUnstable;
    }

    std::optional<Orbit> orbitBetween(const Orbit& a, const Orbit& b, double share,
                                      double tolerance)
    {
        std::optional<Orbit> orbit = m_solver.across(a, b, share, tolerance);
        if (orbit) {
            m_solver.addMultipliers(*orbit,
                                    std::max(a.floquet.unstable(), b.floquet.unstable()) + 2);
        }
        return orbit;
    }

    std::optional<Orbit> decidedBetween(const Orbit& a, const Orbit& b, double share)
    {
        std::optional<Orbit> orbit = orbitBetween(a, b, share, m_solver.accuracy().tolerance);
        return orbit && orbit->floquet.isDecided() ? orbit : std::nullopt;
    }

    /// Where a branch is born a multiplier is 1, so its first step would go unexamined.
    void closeInOnEnds(std::vector<Orbit>& orbits)
    {
        // An orbit is inserted at this share of the step. The parameter changes by about its
        // square.
        constexpr double share = 0.04;
        for (const int end : {0, 1}) {
            if (!m_branch.isBornAt(end) || orbits.size() < 2) {
                continue;
            }
            const auto a = end == 0 ? orbits.begin() : orbits.end() - 2;
            const std::optional<Orbit> near =
                decidedBetween(a[0], a[1], end == 0 ? share : 1 - share);
            if (near && Signature(*near) != Signature(a[1 - end])) {
                orbits.insert(a + 1, *near);
            }
        }
    }

    /// Where a multiplier comes near the circle and turns back, it may have crossed twice. The
    /// vertex of the parabola through three orbits is added, as long as that is much nearer.
    void probeNearMiss(std::vector<Orbit>& orbits, int i)
    {
        // The parabola's vertex must be below this share of the middle orbit's margin. That leaves
        // room for a curve that is no parabola.
        constexpr double muchNearer = 0.6;
        // Each probe has about the square of the last one's error.
        constexpr int mostProbes = 4;
        for (int probe = 0; probe < mostProbes; ++probe) {
            const std::span three(&orbits[i - 1], 3);
            const Signature signature(three[1]);
            if (signature.unstable > m_mostUnstable + 2 ||
                !std::ranges::all_of(three, [&](const Orbit& each) {
                    return each.floquet.isDecided() && Signature(each) == signature;
                })) {
                return;
            }
            std::optional<Orbit> found;
            const auto marginsOf = [&](const Orbit& orbit) {
                return std::array{marginOf(orbit, signature.unstable),
                                  marginOf(orbit, signature.unstable - 1), resonanceOf(orbit, 1),
                                  resonanceOf(orbit, -1)};
            };
            const std::array margins = {marginsOf(three[0]), marginsOf(three[1]),
                                        marginsOf(three[2])};
            for (std::size_t kind = 0; kind < margins[0].size(); ++kind) {
                const double middle = margins[1][kind];
                const double before = margins[0][kind] - middle;
                const double after = margins[2][kind] - middle;
                if (found || !(before > 0 && after > 0 && std::isfinite(before + after))) {
                    continue;
                }
                const double left = m_solver.distanceBetween(three[0], three[1]);
                const double right = m_solver.distanceBetween(three[1], three[2]);
                const double curvature = ((before / left) + (after / right)) / (left + right);
                const double vertex = (right - (after / right / curvature)) / 2;
                if (middle - (curvature * vertex * vertex) < muchNearer * middle) {
                    found = vertex < 0 ? decidedBetween(three[0], three[1], 1 + (vertex / left))
                                       : decidedBetween(three[1], three[2], vertex / right);
                    i += found && vertex >= 0 ? 1 : 0;
                }
            }
            if (!found) {
                return;
            }
            orbits.insert(orbits.begin() + i, *found);
        }
    }

    /// Where two events may lie between orbits with one signature, as a share of the way.
    std::optional<double> suspicionBetween(const Orbit& a, const Orbit& b)
    {
        // Two folds are suspected where the cubic p(s) slows to this share of its slower end.
        constexpr double slowShare = 0.3;
        // A change below this share of the range is lost in the error of the orbits.
        constexpr double leastChange = 1e-8;
        const auto [change, from, to] = m_solver.valueCubic(a, b);
        const double curvature = (3 * (from + to)) - (6 * change);
        const double slowest = 0.5 - ((to - from) / (2 * curvature));
        const double speed = std::lerp(from, to, slowest) - (curvature * slowest * (1 - slowest));
        if (from * to > 0 && slowest > 0 && slowest < 1 && std::abs(from + to) > leastChange &&
            speed / (std::abs(from) < std::abs(to) ? from : to) < slowShare) {
            return slowest;
        }
        // One pair may enter the circle as another leaves it. The multiplier nearest to the first
        // pair is then inside afterwards.
        const int count = a.floquet.unstable();
        if (count > 0 && count <= 2) {
            const Complex outside = a.floquet.multipliers[count - 1];
            const auto gap = [&](Complex mu) { return std::abs(std::log(mu / outside)); };
            if (std::abs(std::ranges::min(b.floquet.multipliers, {}, gap)) < 1) {
                return 0.5;
            }
        }
        return std::nullopt;
    }

    /// Adds what lies between two decided orbits. The interval is halved until one multiplier or
    /// one pair crosses in it.
    void explain(const Orbit& a, const Orbit& b, int depth)
    {
        // Crossings within 1e-7 of a step are taken for one.
        constexpr int mostHalvings = 23;
        constexpr int mostSuspicions = 3;
        const Signature before(a);
        const Signature after(b);
        if (std::min(before.unstable, after.unstable) > m_mostUnstable + 2) {
            return;
        }
        std::optional<Orbit> middle;
        if (before == after) {
            const auto share = depth < mostSuspicions ? suspicionBetween(a, b) : std::nullopt;
            middle = share ? decidedBetween(a, b, *share) : std::nullopt;
        } else if (const std::optional<Type> type = singleEvent(a, b)) {
            if (!isWanted(a, b) || locate(*type, a, b)) {
                return;
            }
        }
        // The second share serves if the middle happens to be a bifurcation itself.
        for (const double share : {0.5, 0.3}) {
            if (before != after && !middle && depth < mostHalvings && m_halvingsLeft > 0) {
                middle = decidedBetween(a, b, share);
            }
        }
        if (middle) {
            --m_halvingsLeft;
            explain(a, *middle, depth + 1);
            m_branch.orbits.push_back(*middle);
            explain(*middle, b, depth + 1);
        } else if (before != after) {
            settle(a, b);
        }
    }

    static std::optional<Type> singleEvent(const Orbit& a, const Orbit& b)
    {
        const Signature before(a);
        const Signature after(b);
        const int change = std::abs(after.unstable - before.unstable);
        if (change == 1) {
            return before.isOddBelow != after.isOddBelow ? Type::PeriodDoubling
                   : turns(a, b)                         ? Type::Fold
                                                         : Type::BranchPoint;
        }
        // A pair, or the copies that a symmetry makes of a multiplier or a pair.
        const auto crossing =
            std::span((before.unstable > after.unstable ? a : b).floquet.multipliers)
                .subspan(std::min(before.unstable, after.unstable), change);
        if (change == 0 || turns(a, b) || !std::ranges::all_of(crossing, [&](Complex mu) {
                return std::min(std::abs(mu - crossing[0]),
                                std::abs(std::conj(mu) - crossing[0])) <= samePoint * std::abs(mu);
            })) {
            return std::nullopt;
        }
        if (isReal(crossing[0])) {
            return crossing[0].real() < 0 ? Type::PeriodDoubling : Type::BranchPoint;
        }
        return before.isOddBelow == after.isOddBelow ? std::optional(Type::Torus) : std::nullopt;
    }

    /// Finds the zero of a test function. At a fold that is dp/ds, since the multiplier merges with
    /// the trivial one there, and loses half its digits.
    bool locate(Type type, const Orbit& a, const Orbit& b)
    {
        // The tolerance is a share of the test function's change. At a fold, p errs as the square
        // of dp/ds.
        const double tolerance = type == Type::Fold ? 1e-5 : 1e-9;
        // Each evaluation costs an orbit. A smooth test function needs far fewer.
        constexpr int mostEvaluations = 14;
        // A search that ends further from zero than this share of the change has closed in on a
        // jump.
        constexpr double greatestMiss = 1e-4;
        const int rank = std::min(a.floquet.unstable(), b.floquet.unstable());
        const bool isSimple = std::abs(Signature(a).unstable - Signature(b).unstable) == 1;
        const auto testFunction = [&](const Orbit& orbit) {
            const ComplexVector& all = orbit.floquet.multipliers;
            if (!isSimple) {
                return (rank < sizeOf(all) ? std::abs(all[rank]) : 0) - 1;
            }
            return type == Type::Fold ? orbit.tangent.value
                                      : realTest(orbit, type == Type::BranchPoint ? 1 : -1);
        };
        const double change = std::abs(testFunction(a) - testFunction(b));
        const double enough =
            type == Type::Fold ? tolerance * change
                               : std::max(leastMultiplierError, tolerance * std::min(change, 1.0));
        const double fine = m_solver.accuracy().fineTolerance;
        std::optional<Orbit> best;
        int evaluations = 0;
        const auto test = [&](double share) {
            const std::optional<Orbit> found = type == Type::Fold
                                                   ? m_solver.across(a, b, share, fine, true)
                                                   : orbitBetween(a, b, share, fine);
            const double value = found ? testFunction(*found) : 0;
            if (found && (!best || std::abs(value) < std::abs(testFunction(*best)))) {
                best = found;
            }
            return std::abs(value) < enough || ++evaluations > mostEvaluations ? 0 : value;
        };
        bracketedRoot(test, 0, 1, testFunction(a), testFunction(b));
        if (!best || std::abs(testFunction(*best)) > greatestMiss * change) {
            return false;
        }
        if (type == Type::Fold) {
            m_solver.addMultipliers(*best, rank + 1);
        }
        const ComplexVector& all = best->floquet.multipliers;
        if (rank >= sizeOf(all) || (!isSimple && isReal(all[rank]) == (type == Type::Torus))) {
            return false;
        }
        // Others may have crossed on the way, and only left the count as one event would.
        const double blur = std::max(std::sqrt(greatestMiss), best->floquet.error);
        if (type != Type::Fold && std::abs(std::abs(all[rank]) - 1) > blur) {
            return false;
        }
        add(type, std::move(*best), rank, a, b);
        return true;
    }

    /// Several multipliers cross at once, as by symmetry, so that the orbits between are marginal.
    void settle(const Orbit& a, const Orbit& b)
    {
        // An interval this short in the unknowns gives the place to all the digits that are shown.
        constexpr double longest = 1e-5;
        const int rank = std::min(a.floquet.unstable(), b.floquet.unstable());
        const std::optional<Orbit> found =
            isWanted(a, b) && m_solver.distanceBetween(a, b) < longest
                ? orbitBetween(a, b, 0.5, m_solver.accuracy().fineTolerance)
                : std::nullopt;
        if (!found || rank >= sizeOf(found->floquet.multipliers)) {
            giveUp(a, b);
            return;
        }
        const Complex mu = found->floquet.multipliers[rank];
        const Type real = mu.real() < 0 ? Type::PeriodDoubling
                          : turns(a, b) ? Type::Fold
                                        : Type::BranchPoint;
        add(std::abs(mu.imag()) > std::sqrt(longest) ? Type::Torus : real, *found, rank, a, b);
    }

    void giveUp(const Orbit& a, const Orbit& b)
    {
        if (isWanted(a, b)) {
            m_branch.unexplained.push_back((a.cycle.value + b.cycle.value) / 2);
        }
    }

    void add(Type type, Orbit orbit, int rank, const Orbit& a, const Orbit& b)
    {
        // The error is raised to this many times the miss, so that the multiplier is marginal.
        constexpr double missToError = 2;
        const double miss = std::abs(std::abs(orbit.floquet.multipliers[rank]) - 1);
        Floquet floquet = orbit.floquet;
        floquet.error = std::max(floquet.error, missToError * miss);
        orbit.setFloquet(floquet);
        const Range& range = m_solver.problem().range;
        if (type == Type::BranchPoint) {
            // Where two branches cross, the equations give neither tangent.
            orbit.tangent = m_solver.chordAt(orbit, a, b);
            // Where the parameter all but stands still, the turn of a fold is lost in the error.
            type = std::min(std::abs(a.tangent.value), std::abs(b.tangent.value)) <
                           samePoint * range.derivativeAt(range.fractionOf(a.cycle.value))
                       ? Type::Fold
                       : type;
        }
        m_branch.orbits.push_back(orbit);
        const Solution& solution = orbit;
        Bifurcation point{{solution, orbit.cycle.value}, type};
        if (type == Type::Torus) {
            point.omega = std::abs(std::arg(floquet.multipliers[rank])) / orbit.period;
        }
        if (type != Type::Fold) {
            const bool isMoreUnstable = b.floquet.unstable() > a.floquet.unstable();
            point.direction = isMoreUnstable == (b.cycle.value > a.cycle.value) ? 1 : -1;
        }
        point.otherUnstable = rank;
        point.orbit = std::make_shared<const Orbit>(std::move(orbit));
        m_branch.bifurcations.push_back(std::move(point));
    }

    OrbitSolver& m_solver;
    OrbitBranch& m_branch;
    int m_mostUnstable;
    int m_halvingsLeft = 0;
};

} // namespace

void locateBifurcations(OrbitSolver& solver, OrbitBranch& branch, int mostUnstable)
{
    BifurcationFinder(solver, branch, mostUnstable).run();
}

} // namespace lucilia
