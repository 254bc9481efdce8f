#pragma once

#include "core/equilibria/linear_regime.h"
#include "core/equilibria/search/equilibria.h"

namespace lucilia {

/// The text of the note on `Stability::Chain`.
inline const std::string chainText = "a neutral term is so strong that an endless chain of roots "
                                     "reaches the imaginary axis, so they are not counted";

struct Solutions {
    std::vector<Solution> all;
    Notes notes;
    bool isCutShort = false; ///< if so, any solution may be missing
    /// Whether some belong to a continuum, whose other members may attract.
    bool hasContinuum = false;

    std::vector<LocalStability> localStabilities() const;
    /// The same, with the members of one continuum that are alike taken once.
    std::vector<LocalStability> distinctStabilities() const;
    LinearRegime linearRegime() const;
    bool areCycles() const { return !all.empty() && all[0].isPeriodic(); }
    std::string linearRegimeName() const
    {
        return nameOf(linearRegime(), survivorsOf(distinctStabilities()));
    }
    /// The equilibrium that accounts for the linear regime. Returns null if there are none.
    const Solution* leading() const;
    /// The solutions that a run may stay at or oscillate around, and that have as many populations
    /// as the leading one.
    std::vector<const Solution*> rivals() const;
    /// The rival that best accounts for a run which has come to a `state`.
    const Solution* leadingFor(const Vector& state, bool isAtRest) const;
    /// Whether one of them is where a run has come to rest. What has died out is zero in `state`.
    bool has(const Vector& state) const;
};

struct StabilityOptions {
    /// Without these, the unstable roots are counted, but none is listed.
    std::optional<RootOptions> roots = RootOptions();
    EquilibriumSearch search = {.withRun = true};
    /// The count of unstable roots need not be exact above this number.
    std::optional<int> mostCounted = {};
};

/// Every equilibrium at one set of parameters, with its stability. Throws InputError if the model
/// depends on time.
Solutions analyseStability(const Model& model, const Parameters& at,
                           const StabilityOptions& options = {}, const Progress& progress = {});
Solutions analyseStability(SteadyProblem& problem, const Parameters& at,
                           const StabilityOptions& options, const Progress& progress);

/// The equilibria of `found`, together with those that were left out because they cannot be
/// reached.
std::vector<Solution> withUnreachable(const Solutions& found, const Model& model,
                                      const Parameters& at, const StabilityOptions& options,
                                      const Progress& progress, Notes& notes);

/// What a user should know about the equilibria of this model, whatever its parameters.
Notes notesOn(const SteadyProblem& problem);

} // namespace lucilia
