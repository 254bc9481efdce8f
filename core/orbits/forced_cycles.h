#pragma once

#include "core/equilibria/stability.h"
#include "core/model/structure/averaged.h"
#include "core/orbits/line/branch_search.h"

namespace lucilia {

/// The cycles of a periodic model that keep its period, over a line of parameters. They take the
/// place of equilibria, and are named after the faces of the averaged model. One thread uses it at
/// a time.
class ForcedCycles {
public:
    /// The share of the remaining budget for the search at one of many places. Beside a singular
    /// edge it would use all of it.
    static constexpr double searchShare = 0.1;

    /// Throws InputError if the model has none that can be followed.
    ForcedCycles(const Model& model, const ParameterSlice& line, const Range& range,
                 const Accuracy& accuracy, const Progress& progress);

    const OrbitProblem& problem() const { return m_problem; }
    const Averaged& averaged() const { return m_averaged; }
    SteadyProblem& steadyProblem() { return m_steady; }
    /// The notes on all that it has been asked so far.
    const Notes& notes() const { return m_notes; }

    /// The cycles at a value. Newton's method starts from each equilibrium of the averaged model,
    /// smaller faces first. Where it fails, or leaves only saddles, the seasons are faded in by
    /// continuation. A face is passed over if it has as many `known` cycles as equilibria.
    std::vector<Orbit> at(double value, const EquilibriumSearch& search,
                          const std::vector<LocalStability>& known = {});
    /// The cycle on which a run from the history settles, which may take several periods.
    std::optional<Orbit> ofRun(double value) const;
    /// Adds the branches through the cycles at a few values of the line, and at the fraction
    /// `present`.
    void follow(BranchSearch& search, const SwitchOptions& options, double present);

    Solution describe(const Orbit& orbit) const;
    /// The branches that keep the period of the forcing, with their bifurcations. The intervals are
    /// left empty.
    Switches describe(const Orbits& orbits) const;

private:
    std::vector<Orbit> fadedIn(double value, const Parameters& means,
                               const std::vector<SteadyState>& equilibria);
    void addPoints(const OrbitBranch& branch, Switches& result) const;

    OrbitProblem m_problem;
    Averaged m_averaged;
    SteadyProblem m_steady;
    Accuracy m_accuracy;
    Progress m_progress;
    Notes m_notes;
};

} // namespace lucilia
