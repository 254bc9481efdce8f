#pragma once

#include "core/periodic/orbit_solver.h"

namespace lucilia {

struct OrbitBifurcation {
    /// At a branch point a multiplier passes +1 although the branch does not turn.
    enum class Type : std::uint8_t { PeriodDoubling, Fold, Torus, BranchPoint };

    Type type = Type::Fold;
    Orbit orbit;
    bool losesStability = false; ///< as the parameter rises, in the multiplier that crosses
};

struct OrbitBranch {
    enum class End : std::uint8_t {
        Hopf,
        PeriodDoubling,
        Range,
        Period,
        Amplitude,
        Closed,
        Lost,
        TooLong
    };

    /// In order along the branch, bifurcations included. At a Hopf point the orbit has no
    /// amplitude.
    std::vector<Orbit> orbits;
    std::vector<OrbitBifurcation> bifurcations = {};
    std::array<End, 2> ends = {End::Lost, End::Lost};
    int doublings = 0;
};

std::string nameOf(OrbitBifurcation::Type type);
std::string nameOf(OrbitBranch::End end);
/// Why a branch stops there, as a phrase.
std::string reasonOf(OrbitBranch::End end);

/// Follows a branch from an orbit along its tangent. `origins` are the points at which branches of
/// its kind start: if it runs into one, it ends there, and its index is returned too.
std::pair<OrbitBranch, std::optional<int>>
followBranch(OrbitSolver& solver, const Orbit& start, int doublings, const Range& range,
             const std::vector<Orbit>& origins,
             const std::function<void(const OrbitBranch&)>& onGrowth);

} // namespace lucilia
