#include "core/orbits/line/orbit_branch.h"

#include "core/orbits/line/orbit_bifurcations.h"

namespace lucilia {
namespace {

using End = OrbitBranch::End;

/// Shorter steps than for equilibria, since the multipliers are seen only at their ends; but a
/// looser sag and an earlier surrender, since each try costs a sparse factorisation. All are in
/// the unknowns of `Collocation`, in which the parameter's range has the length 1.
constexpr ContinuationOptions stepOptions{
    .longestParameterStep = 1. / 30, .longestStep = 0.12, .sag = 1.5e-3, .shortestStep = 1e-8};

class BranchFollower {
public:
    BranchFollower(OrbitSolver& solver, OrbitBranch start, const std::vector<Orbit>& origins,
                   const BranchLimits& limits)
        : m_solver(solver)
        , m_curve(solver.collocation())
        , m_range(solver.problem().range)
        , m_origins(origins)
        , m_limits(limits)
        , m_continuation(m_curve, stepOptions)
        , m_branch(std::move(start))
        , m_leastLogPeriod(m_branch.orbits[0].cycle.logPeriod)
    {
    }

    OrbitBranch run(const std::function<void(const OrbitBranch&)>& onGrowth)
    {
        const double before = m_solver.work();
        // The rest is for its bifurcations, and for the other half of the branch.
        constexpr double followingShare = 0.5;
        m_solver.progress().attempt([&] { m_branch.ends[1] = follow(onGrowth); }, followingShare);
        m_branch.isForced = m_solver.problem().forcing && m_curve.equations().seasons() == 1;
        locateBifurcations(m_solver, m_branch, m_limits.mostUnstable);
        m_branch.work = m_solver.work() - before;
        return std::move(m_branch);
    }

private:
    End follow(const std::function<void(const OrbitBranch&)>& onGrowth)
    {
        // A step that takes this share of the work that is left leads to no end that is in reach.
        constexpr double stepShare = 0.2;
        const double before = m_solver.work();
        std::optional<End> end;
        while (!end) {
            // The cycle that a run would show is worth more than an unstable or a doubled one.
            constexpr double worthOfStable = 3;
            const bool isShown =
                m_branch.doublings == 0 && m_branch.orbits.back().floquet.unstable() == 0;
            end = End::TooLong;
            if (sizeOf(m_branch.orbits) < m_limits.orbits &&
                m_solver.work() - before < (isShown ? worthOfStable : 1) * m_limits.work &&
                !m_solver.progress().attempt([&] { end = step(); }, stepShare)) {
                m_branch.isCutShort = true;
            }
            if (onGrowth) {
                onGrowth(m_branch);
            }
        }
        return *end;
    }

    std::optional<End> step()
    {
        // Within a quarter of the longest step, the extrapolation to an origin is trusted. Much
        // nearer, the equations turn singular, and the branch ends even if no origin matches.
        constexpr double nearOrigin = 0.03;
        constexpr double atOrigin = 1e-4;
        const Orbit last = m_branch.orbits.back();
        const CurvePoint from = m_solver.startAt(last);
        const double remaining = m_branch.orbits.size() > 1
                                     ? m_solver.lengthToOrigin(from, m_branch.doublings > 0)
                                     : INFINITY;
        if (remaining < nearOrigin &&
            (reachOrigin(last, from, remaining) || remaining < atOrigin)) {
            return m_branch.doublings > 0 ? End::PeriodDoubling : End::Hopf;
        }
        std::optional<Orbit> next =
            m_solver.next(m_continuation, last, std::min(remaining, roomOfMultipliers(from)));
        if (!next) {
            // Of the range: where the equations may degenerate.
            constexpr double edgeZone = 1e-5;
            // In e-folds. A period that has grown 4.5-fold, and still grows much faster than the
            // parameter moves, takes the blame.
            constexpr double suspectGrowth = 1.5;
            constexpr double suspectDrift = 0.01;
            if (m_continuation.leavesParameters(from) ||
                std::min(from.at[0], 1 - from.at[0]) < edgeZone) {
                return End::Range;
            }
            if (remaining < nearOrigin) {
                return m_branch.doublings > 0 ? End::PeriodDoubling : End::Hopf;
            }
            return last.cycle.logPeriod > m_leastLogPeriod + suspectGrowth &&
                           std::abs(from.tangent[0]) <
                               suspectDrift * m_curve.tangentOf(from).logPeriod
                       ? End::Period
                       : End::Lost;
        }
        m_solver.addMultipliers(*next, m_solver.accuracy().multipliers);
        m_branch.orbits.push_back(std::move(*next));
        return endAfter(last);
    }

    /// How far the branch can go before a multiplier near the circle has moved so far, at the pace
    /// of the
    /// last step, that it may have been out and back. It does so where it meets its conjugate.
    double roomOfMultipliers(const CurvePoint& from) const
    {
        constexpr double greatestMove = 0.4;
        constexpr Range nearCircle{0.6, 1.6};
        // Of the range. It bounds the number of orbits.
        constexpr double leastRoom = 0.008;
        const std::vector<Orbit>& orbits = m_branch.orbits;
        if (orbits.size() < 2 || orbits.back().floquet.unstable() > m_limits.mostUnstable + 2) {
            return INFINITY;
        }
        const Orbit& before = orbits[orbits.size() - 2];
        double move = 0;
        for (const Complex mu : orbits.back().floquet.multipliers) {
            if (mu.imag() > 0 && nearCircle.contains(std::abs(mu)) &&
                !before.floquet.multipliers.empty()) {
                const auto gap = [&](Complex other) { return std::abs(other - mu); };
                move = std::max(move, gap(std::ranges::min(before.floquet.multipliers, {}, gap)));
            }
        }
        const double length =
            std::abs((from.at[0] - m_range.fractionOf(before.cycle.value)) / from.tangent[0]);
        return move > 0 ? std::fmax(length * greatestMove / move, leastRoom) : INFINITY;
    }

    std::optional<End> endAfter(const Orbit& last)
    {
        const Orbit& first = m_branch.orbits.front();
        const Orbit& now = m_branch.orbits.back();
        m_leastLogPeriod = std::min(m_leastLogPeriod, now.cycle.logPeriod);
        const double growth = now.cycle.logPeriod - last.cycle.logPeriod;
        const double fraction = m_range.fractionOf(now.cycle.value);
        const double drift = std::abs(fraction - m_range.fractionOf(last.cycle.value));
        const double excess = now.cycle.logPeriod - m_leastLogPeriod;
        // Towards a homoclinic orbit the parameter converges while the period T grows. The drifts
        // are shares of the range per e-fold of T. One that no plot could show ends the branch if
        // it lasts for two steps, once T has grown by an e-fold.
        constexpr double stalledDrift = 2e-6;
        constexpr double leastExcess = 1;
        // Where it converges only like a power of T, a slow drift and a huge period must do.
        constexpr double slowDrift = 0.01;
        constexpr double hugePeriodRatio = 300;
        m_stalls = excess > leastExcess && drift < stalledDrift * growth ? m_stalls + 1 : 0;
        if (m_stalls > 1 || (excess > std::log(hugePeriodRatio) && drift < slowDrift * growth)) {
            return End::Period;
        }
        // Times the first orbit's size: so large that it is lost in rounding beside this one, or
        // merely large while the parameter stands still to the accuracy of the unit tangent.
        constexpr double hugeSize = 1e12;
        constexpr double largeSize = 1e3;
        constexpr double stalledSpeed = 1e-9;
        const auto sizeOfOrbit = [](const Orbit& orbit) {
            double size = 0;
            for (int i = 0; i < sizeOf(orbit.max); ++i) {
                size = std::max(size,
                                std::max(orbit.max[i], -orbit.min[i]) / orbit.coordinates[i].size);
            }
            return size;
        };
        const double growthInSize = sizeOfOrbit(now) / (1 + sizeOfOrbit(first));
        if (growthInSize > hugeSize ||
            (std::abs(now.tangent.value) < stalledSpeed * m_range.derivativeAt(fraction) &&
             growthInSize > largeSize)) {
            return End::Amplitude;
        }
        // From so many more than are of interest, a branch seldom comes back.
        constexpr int hopeless = 4;
        // A doubled orbit with such a multiplier is stable again, if ever, only in tiny windows.
        constexpr double hopelessMultiplier = 1e3;
        if (now.floquet.unstable() > m_limits.mostUnstable + hopeless ||
            (m_branch.doublings > 0 && now.floquet.unstable() > m_limits.mostUnstable &&
             std::abs(now.floquet.multipliers[0]) > hopelessMultiplier)) {
            return End::Unstable;
        }
        if (const auto end = endAtBound(last, now, drift + std::abs(growth))) {
            return end;
        }
        return comesRound(last) ? std::optional(End::Closed) : std::nullopt;
    }

    /// Where a variable sinks towards a bound while nothing else changes. If all of it does, the
    /// branch meets one on which it lies there, at a distance that is about the `change` per
    /// e-fold. If only its trough does, its equation would carry it across.
    static std::optional<End> endAtBound(const Orbit& last, const Orbit& now, double change)
    {
        constexpr double stalledChange = 1e-8;
        const auto sinks = [&](double before, double after, double level) {
            const double ratio = (before - level) / (after - level);
            return std::isfinite(ratio) && change < stalledChange * std::log(ratio);
        };
        // Of the e-folds of the trough.
        constexpr double leastShare = 0.5;
        for (int i = 0; i < sizeOf(now.coordinates); ++i) {
            const auto [low, high, size] = now.coordinates[i];
            if (sinks(last.max[i], now.max[i], low) || sinks(last.min[i], now.min[i], high)) {
                return End::BranchPoint;
            }
            if (low == 0 && sinks(last.min[i], now.min[i], low) &&
                now.max[i] / last.max[i] > std::pow(now.min[i] / last.min[i], leastShare)) {
                return End::Lost;
            }
        }
        return std::nullopt;
    }

    /// Whether the last step has passed the branch's start, in the direction in which it set out.
    /// One from a Hopf point or a doubling cannot.
    bool comesRound(const Orbit& last)
    {
        constexpr std::size_t orbitsNearStart = 4;
        std::vector<Orbit>& orbits = m_branch.orbits;
        if (m_branch.ends[0] <= End::PeriodDoubling || orbits.size() <= orbitsNearStart) {
            return false;
        }
        const auto outline = [&](const Orbit& orbit) {
            return outlineOf(orbit, m_range, orbits[0]);
        };
        const std::optional<double> share =
            shareAlong(outline(last), outline(orbits.back()), outline(orbits[0]));
        if (!share || dot(plus(outline(orbits.back()), -1, outline(last)),
                          plus(outline(orbits[1]), -1, outline(orbits[0]))) <= 0) {
            return false;
        }
        const double value = orbits[0].cycle.value;
        if ((last.cycle.value - value) * (orbits.back().cycle.value - value) < 0 &&
            m_branch.ends[0] != End::BranchPoint) {
            orbits.back() = m_solver.between(last, orbits.back(), value).value_or(orbits.back());
        }
        return true;
    }

    /// Near its origin, the value p and the period differ from the origin's as the odd part
    /// squared. So the origin is at p + ½ p' × remaining, and likewise for the log period.
    bool reachOrigin(const Orbit& last, const CurvePoint& from, double remaining)
    {
        // Of the extrapolated change: room for the terms of higher order.
        constexpr double extrapolationError = 0.3;
        // Of the range, and in the log period: floors for where that change is next to nothing.
        constexpr double valueFloor = 1e-6;
        constexpr double periodFloor = 1e-3;
        const Cycle tangent = m_curve.tangentOf(from);
        const double valueStep = tangent.value * remaining / 2;
        const double periodStep = tangent.logPeriod * remaining / 2;
        for (int i = 0; i < sizeOf(m_origins); ++i) {
            const Cycle& origin = m_origins[i].cycle;
            if (std::abs(last.cycle.value + valueStep - origin.value) <=
                    (extrapolationError * std::abs(valueStep)) +
                        (valueFloor * m_range.derivativeAt(from.at[0])) &&
                std::abs(last.cycle.logPeriod + periodStep - origin.logPeriod) <=
                    (extrapolationError * std::abs(periodStep)) + periodFloor) {
                // The origin, in this branch's phase.
                Orbit end = m_origins[i];
                const Profile& profile = last.cycle.profile;
                const bool isDoubled = m_branch.doublings > 0;
                const auto even = [&](double t) {
                    return isDoubled ? scaled(plus(profile(t), 1, profile(t + 0.5)), 0.5)
                                     : origin.profile(0);
                };
                end.cycle.profile = Profile::sampled(even, profile.degree, profile.mesh);
                end.tangent.profile = Profile::sampled(
                    [&](double t) { return scaled(plus(even(t), -1, profile(t)), 1 / remaining); },
                    profile.degree, profile.mesh);
                end.state = end.stateAt(0);
                m_branch.orbits.push_back(std::move(end));
                m_branch.reached = i;
                return true;
            }
        }
        return false;
    }

    OrbitSolver& m_solver;
    Collocation& m_curve;
    Range m_range;
    const std::vector<Orbit>& m_origins;
    BranchLimits m_limits;
    Continuation m_continuation;
    OrbitBranch m_branch;
    double m_leastLogPeriod;
    int m_stalls = 0;
};

} // namespace

Floquet OrbitBranch::floquetNear(int end) const
{
    for (std::size_t i = 0; i < orbits.size(); ++i) {
        if (const Floquet& floquet = orbits[end == 0 ? i : orbits.size() - 1 - i].floquet;
            floquet.isDecided()) {
            return floquet;
        }
    }
    return {};
}

std::string nameOf(OrbitBranch::End end)
{
    constexpr std::array names = {"hopf",      "period-doubling", "branch",   "range", "period",
                                  "amplitude", "closed",          "unstable", "lost",  "too-long"};
    return names.at(static_cast<std::size_t>(end));
}

std::string reasonOf(OrbitBranch::End end)
{
    constexpr std::array reasons = {"a Hopf point",
                                    "a period doubling",
                                    "a branch point",
                                    "the end of the range",
                                    "where the period grows without bound",
                                    "where the amplitude grows without bound",
                                    "its own start",
                                    "where it is far from stable",
                                    "where it could not be followed further",
                                    "where it became too long to follow"};
    return reasons.at(static_cast<std::size_t>(end));
}

OrbitBranch followBranch(OrbitSolver& solver, OrbitBranch start, const std::vector<Orbit>& origins,
                         const BranchLimits& limits,
                         const std::function<void(const OrbitBranch&)>& onGrowth)
{
    return BranchFollower(solver, std::move(start), origins, limits).run(onGrowth);
}

} // namespace lucilia
