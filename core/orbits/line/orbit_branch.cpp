#include "core/orbits/line/orbit_branch.h"

#include "core/continuation/tolerances.h"
#include "core/orbits/line/orbit_bifurcations.h"

namespace lucilia {
namespace {

using End = CurveEnd;

/// The steps are shorter than for equilibria, since the multipliers are seen only at their ends.
/// The sag is looser and a step is given up sooner, since each try costs a sparse factorisation.
/// All lengths are in the unknowns of `Collocation`, in which the parameter's range has the length
/// 1.
constexpr ContinuationOptions stepOptions{
    .longestParameterStep = 1. / 30, .longestStep = 0.12, .sag = 1.5e-3, .shortestStep = 1e-8};

/// Within a quarter of the longest step of an origin, the extrapolation to it is trusted.
constexpr double nearOrigin = 0.03;

/// A parameter that moves by less than this share of its range, for each e-fold of the period, is
/// nearing a homoclinic orbit.
constexpr double slowDrift = 0.01;

class BranchFollower : ContinuationDriver {
public:
    BranchFollower(OrbitSolver& solver, OrbitBranch start, const std::vector<Orbit>& origins,
                   const BranchLimits& limits,
                   const std::function<void(const OrbitBranch&)>& onGrowth)
        : ContinuationDriver(solver.collocation(), stepOptions)
        , m_solver(solver)
        , m_curve(solver.collocation())
        , m_range(solver.problem().range)
        , m_origins(origins)
        , m_limits(limits)
        , m_onGrowth(onGrowth)
        , m_branch(std::move(start))
        , m_workBefore(solver.work())
        , m_leastLogPeriod(m_branch.orbits[0].cycle.logPeriod)
    {
    }

    OrbitBranch run()
    {
        // The rest of the budget is for the bifurcations, and for the other half of the branch.
        constexpr double followingShare = 0.5;
        const Limits limits{m_limits.orbits - sizeOf(m_branch.orbits), 2, partShare};
        End& end = m_branch.ends[1];
        m_solver.progress().attempt([&] { end = follow(limits, m_solver.progress()); },
                                    followingShare);
        end = end == End::Stall ? End::Period : end;
        m_branch.isCutShort = end == End::CutShort;
        m_branch.isForced = m_solver.problem().forcing && m_curve.equations().forcingPeriods() == 1;
        locateBifurcations(m_solver, m_branch, m_limits.mostUnstable);
        m_branch.work = m_solver.work() - m_workBefore;
        return std::move(m_branch);
    }

private:
    const Orbit& lastOrbit() const { return m_branch.orbits.back(); }
    End originEnd() const { return m_branch.doublings > 0 ? End::PeriodDoubling : End::Hopf; }

    bool hasWorkLeft() const override
    {
        // The cycle that a run would show is worth more than an unstable or a doubled one.
        constexpr double worthOfStable = 3;
        const bool isShown = m_branch.doublings == 0 && lastOrbit().floquet.unstable() == 0;
        return m_solver.work() - m_workBefore < (isShown ? worthOfStable : 1) * m_limits.work;
    }

    CurvePoint lastPoint() override { return m_solver.startAt(lastOrbit()); }

    std::optional<End> endBefore(const CurvePoint& from) override
    {
        // This near an origin the equations turn singular, so the branch ends even if none matches.
        constexpr double atOrigin = 1e-4;
        m_remaining = m_branch.orbits.size() > 1
                          ? m_solver.lengthToOrigin(from, m_branch.doublings > 0)
                          : INFINITY;
        return m_remaining < nearOrigin &&
                       (reachOrigin(lastOrbit(), from, m_remaining) || m_remaining < atOrigin)
                   ? std::optional(originEnd())
                   : std::nullopt;
    }

    bool step(const CurvePoint& from) override
    {
        std::optional<Orbit> next = m_solver.next(continuation(), lastOrbit(),
                                                  std::min(m_remaining, roomOfMultipliers(from)));
        if (next) {
            m_next = std::move(*next);
        }
        return next.has_value();
    }

    std::optional<End> endAfterFailure(const CurvePoint& from) override
    {
        // The period takes the blame if it has grown by so many e-folds, and the parameter moves by
        // less than `slowDrift`.
        constexpr double suspectGrowth = 1.5;
        if (m_remaining < nearOrigin) {
            return originEnd();
        }
        return lastOrbit().cycle.logPeriod > m_leastLogPeriod + suspectGrowth &&
                       std::abs(from.tangent[0]) < slowDrift * m_curve.tangentOf(from).logPeriod
                   ? End::Period
                   : End::Lost;
    }

    bool passesStart() override
    {
        const std::vector<Orbit>& orbits = m_branch.orbits;
        if (m_branch.isBornAt(0)) {
            return false;
        }
        const auto outline = [&](const Orbit& orbit) {
            return outlineOf(orbit, m_range, orbits[0]);
        };
        return shareAlong(outline(lastOrbit()), outline(m_next), outline(orbits[0])) &&
               dot(plus(outline(m_next), -1, outline(lastOrbit())),
                   plus(outline(orbits[1]), -1, outline(orbits[0]))) > 0;
    }

    std::optional<End> accept(bool closesCurve) override
    {
        m_solver.addMultipliers(m_next, m_solver.accuracy().multipliers);
        const double start = m_branch.orbits[0].cycle.value;
        if (closesCurve && (lastOrbit().cycle.value - start) * (m_next.cycle.value - start) < 0 &&
            m_branch.ends[0] != End::BranchPoint) {
            m_next = m_solver.between(lastOrbit(), m_next, start).value_or(m_next);
        }
        const std::optional<End> end = endAt(lastOrbit(), m_next);
        m_branch.orbits.push_back(std::move(m_next));
        if (m_onGrowth) {
            m_onGrowth(m_branch);
        }
        return end;
    }

    bool hasStalled() override { return m_isStalled; }

    /// How far the branch can go before a multiplier near the circle, at the pace of the last step,
    /// may have left the circle and come back. It does so where it meets its conjugate.
    double roomOfMultipliers(const CurvePoint& from) const
    {
        constexpr double greatestMove = 0.4;
        constexpr Range nearCircle{0.6, 1.6};
        // No step is limited to less than this share of the range, which bounds the number of
        // orbits.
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

    /// The stop rules for the step from `last` to `now`.
    std::optional<End> endAt(const Orbit& last, const Orbit& now)
    {
        const Orbit& first = m_branch.orbits.front();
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
        // Where the parameter converges only like a power of T, a slow drift and a huge period must
        // do.
        constexpr double hugePeriodRatio = 300;
        m_isStalled = excess > leastExcess && drift < stalledDrift * growth;
        if (excess > std::log(hugePeriodRatio) && drift < slowDrift * growth) {
            return End::Period;
        }
        // These are multiples of the first orbit's size. The amplitude diverges if the first orbit
        // is lost in rounding beside this one, or if this one is merely large while the parameter
        // stands still.
        constexpr double hugeSize = 1e12;
        constexpr double largeSize = 1e3;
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
            (std::abs(now.tangent.value) < solutionError * m_range.derivativeAt(fraction) &&
             growthInSize > largeSize)) {
            return End::Amplitude;
        }
        // A branch with so many more unstable multipliers than are of interest seldom comes back.
        constexpr int hopeless = 4;
        // A doubled orbit with such a multiplier is stable again, if ever, only in tiny windows.
        constexpr double hopelessMultiplier = 1e3;
        if (now.floquet.unstable() > m_limits.mostUnstable + hopeless ||
            (m_branch.doublings > 0 && now.floquet.unstable() > m_limits.mostUnstable &&
             std::abs(now.floquet.multipliers[0]) > hopelessMultiplier)) {
            return End::Unstable;
        }
        return endAtBound(last, now, drift + std::abs(growth));
    }

    /// Ends a branch on which a variable sinks towards a bound while nothing else changes. If all
    /// of it does, the branch meets one on which it lies there, at a distance that is about the
    /// `change` per e-fold. If only its trough does, its equation would carry it across.
    static std::optional<End> endAtBound(const Orbit& last, const Orbit& now, double change)
    {
        constexpr double stalledChange = 1e-8;
        const auto sinks = [&](double before, double after, double level) {
            const double ratio = (before - level) / (after - level);
            return std::isfinite(ratio) && change < stalledChange * std::log(ratio);
        };
        // Only the trough sinks if the peak falls by less than this share of the trough's e-folds.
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

    /// Near its origin, the value p and the period differ from the origin's as the odd part
    /// squared. So the origin is at p + ½ p' × remaining, and likewise for the log period.
    bool reachOrigin(const Orbit& last, const CurvePoint& from, double remaining)
    {
        // Terms of higher order may add this share of the extrapolated change.
        constexpr double extrapolationError = 0.3;
        // The log period may differ by this much even where its change is next to nothing.
        constexpr double periodFloor = 1e-3;
        const Cycle tangent = m_curve.tangentOf(from);
        const double valueStep = tangent.value * remaining / 2;
        const double periodStep = tangent.logPeriod * remaining / 2;
        for (int i = 0; i < sizeOf(m_origins); ++i) {
            const Cycle& origin = m_origins[i].cycle;
            if (std::abs(last.cycle.value + valueStep - origin.value) <=
                    (extrapolationError * std::abs(valueStep)) +
                        (samePoint * m_range.derivativeAt(from.at[0])) &&
                std::abs(last.cycle.logPeriod + periodStep - origin.logPeriod) <=
                    (extrapolationError * std::abs(periodStep)) + periodFloor) {
                // The branch ends on the origin, shifted to its own phase.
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
    const std::function<void(const OrbitBranch&)>& m_onGrowth;
    OrbitBranch m_branch;
    double m_workBefore;
    double m_leastLogPeriod;
    Orbit m_next;
    double m_remaining = INFINITY; ///< the length from the last orbit to an origin ahead
    bool m_isStalled = false;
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

OrbitBranch followBranch(OrbitSolver& solver, OrbitBranch start, const std::vector<Orbit>& origins,
                         const BranchLimits& limits,
                         const std::function<void(const OrbitBranch&)>& onGrowth)
{
    return BranchFollower(solver, std::move(start), origins, limits, onGrowth).run();
}

} // namespace lucilia
