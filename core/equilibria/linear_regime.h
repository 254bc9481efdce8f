#pragma once

#include "core/equilibria/equilibrium_curve.h"
#include "core/equilibria/solution.h"
#include "core/simulation/long_run.h"
#include <functional>

namespace lucilia {

/// These stand in for a block's number of unstable roots where that is not known.
constexpr int countUnresolved = -1;
constexpr int countNotLinearisable = -2;
constexpr int countChain = -3;

/// The stand-in for an equation whose roots could not be counted.
inline int missingCount(const Characteristic& equation)
{
    return equation.hasChainAtAxis() ? countChain : countUnresolved;
}

/// Judges an equilibrium from the number of unstable roots in each block of its face.
LocalStability localStabilityOf(const SteadyProblem& problem, const Face& face,
                                const std::vector<int>& counts);

/// What all the equilibria at one set of parameters suggest together.
enum class LinearRegime : std::uint8_t {
    Extinct,
    Partial, ///< steady, with some population extinct
    Steady,
    Multistable, ///< more than one is stable, and the history decides
    Oscillating,
    Unbounded, ///< no equilibrium, or only saddles
    Undecided,
};

constexpr bool hasStableEquilibrium(LinearRegime regime)
{
    return regime == LinearRegime::Extinct || regime == LinearRegime::Partial ||
           regime == LinearRegime::Steady || regime == LinearRegime::Multistable;
}

/// Something that attracts, beyond the stable equilibria that a linear regime counts.
struct Attractor {
    Regime regime = Regime::Periodic;
    int doublings = 0;       ///< the period doublings behind a cycle
    bool isFromRuns = false; ///< it was seen in runs, and not continued

    auto operator<=>(const Attractor&) const = default;
};

/// A sorted list, with one entry for each attractor.
using Attractors = std::vector<Attractor>;

LinearRegime linearRegimeOf(const std::vector<LocalStability>& equilibria);
/// The composition of the stable equilibrium, if the linear regime is partial. Otherwise it names
/// no population, and says only whether the solutions are cycles.
Composition survivorsOf(const std::vector<LocalStability>& equilibria);

/// The equilibrium that accounts for the linear regime. Returns nothing if there are none.
std::optional<int> leadingEquilibrium(const std::vector<LocalStability>& equilibria);

/// Notes on what their linear regime leaves open.
Notes notesOn(const std::vector<LocalStability>& equilibria);

/// The word that files and JSON use.

std::string nameOf(LinearRegime linearRegime, const Composition& survivors = {});

} // namespace lucilia
