#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/bifurcation/path_stability.h"
#include "core/equilibria/search/equilibria.h"

namespace lucilia {

/// One branch of equilibria along a line, followed through its folds, with its switches.
class FollowedBranch {
public:
    FollowedBranch(SteadyProblem& problem, const ParameterSlice& line, const Range& range,
                   const SteadyState& seed);

    /// Follows the branch from its seed, which is at this fraction of the line. Returns false if
    /// the seed is a singular point.
    bool follow(double fraction, const Progress& progress);
    bool holds(const SteadyState& equilibrium, double fraction) const;
    /// Adds the branch, its switches and its doubts to `result`.
    void analyse(int mostUnstable, Switches& result, const Progress& progress);

private:
    double valueOf(const Vector& y) const { return m_range.at(y.back()); }
    BranchVertex vertexAt(const Vector& y, const LocalStability& local) const
    {
        return {{m_states.stateOf(y), local}, valueOf(y)};
    }
    Bifurcation switchAt(const PathStability& stability, const PathStability::Event& event);
    std::optional<Bifurcation> switchAtEnd(int end);
    bool escapes(int end) const;
    Branch outline(const PathStability& stability);

    SteadyProblem& m_problem;
    std::string m_name;
    Range m_range;
    SteadyState m_seed;
    EquilibriumCurve m_states;
    ContinuationOptions m_options;
    Path m_path;
};

} // namespace lucilia
