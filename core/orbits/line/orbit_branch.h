#pragma once

#include "core/bifurcation/bifurcation.h"
#include "core/continuation/driver.h"
#include "core/orbits/orbit_solver.h"

namespace lucilia {

struct OrbitBranch {
    using End = CurveEnd;

    /// In order along the branch, bifurcations included. At a Hopf point the orbit has no
    /// amplitude.
    std::vector<Orbit> orbits;
    std::vector<Bifurcation> bifurcations = {};
    std::array<End, 2> ends = {End::Lost, End::Lost};
    int doublings = 0;
    /// The values near which the count of unstable multipliers changes, and no point was located.
    Vector unexplained = {};
    /// The index of the origin at which it ends, if it does.
    std::optional<int> reached = {};
    double work = 0;
    /// Whether its orbits take one period of a forcing, and so stand in the place of equilibria.
    bool isForced = false;
    /// Whether the budget has ended it, or kept a bifurcation from being located.
    bool isCutShort = false;

    /// The first orbit for the `end` 0, and the last for 1.
    const Orbit& tip(int end) const { return end == 0 ? orbits.front() : orbits.back(); }
    /// Whether the branch is born at this end, from a Hopf point or a period doubling.
    bool isBornAt(int end) const
    {
        return ends[end] == End::Hopf || ends[end] == End::PeriodDoubling;
    }
    /// The multipliers of the orbit nearest to an end whose stability is not in doubt.
    Floquet floquetNear(int end) const;
};

/// How far branches are followed.
struct BranchLimits {
    /// Bifurcations are located where no more multipliers than this stay unstable. A branch is
    /// given up where it has many more.
    int mostUnstable = 1000;
    /// The work for each branch. One that is stable and not doubled gets more.
    double work = INFINITY;
    /// Bounds the time and memory of a branch that winds on for ever.
    int orbits = 700;

    bool operator==(const BranchLimits&) const = default;
};

/// Follows a branch on from its last orbit, along the tangent. `origins` are the points at which
/// branches of its kind start: if it runs into one, it ends there.
OrbitBranch followBranch(OrbitSolver& solver, OrbitBranch start, const std::vector<Orbit>& origins,
                         const BranchLimits& limits,
                         const std::function<void(const OrbitBranch&)>& onGrowth = {});

} // namespace lucilia
