#pragma once

#include "core/asymptotics/long_run.h"
#include "core/equilibria/equilibrium_curve.h"
#include <functional>

namespace lucilia {

/// What the linearisation says of one equilibrium.
enum class Stability : std::uint8_t {
    Stable,
    /// Unstable in a way that no invasion or neighbouring equilibrium explains, as after a Hopf
    /// point: every block has an even number of unstable roots.
    Oscillatory,
    Saddle,
    Marginal, ///< a root is on the imaginary axis, and none is to its right
    NotLinearisable,
    Unresolved, ///< the roots could not be counted
    Chain, ///< a neutral term has brought a chain of roots, without end, to the axis or past it
};

/// Which populations an equilibrium has.
enum class Presence : std::uint8_t { None, Some, All };

struct LocalStability {
    Stability stability = Stability::Unresolved;
    Presence presence = Presence::All;
    int unstableRoots = 0;
    Composition composition = {};

    bool operator==(const LocalStability&) const = default;
    bool isUnstable() const
    {
        return stability == Stability::Oscillatory || stability == Stability::Saddle;
    }
    bool isDecided() const { return stability == Stability::Stable || isUnstable(); }
};

/// What a cycle of a periodic model has beside its state, which is that at the start of a period.
struct Swing {
    Vector min;
    Vector max;
    double period = 0;
    ComplexVector multipliers = {}; ///< largest first
    int seasons = 1;                ///< the periods of the forcing that it takes
    /// At a fraction of the period, and a mesh of those that suits it. Only a single cycle has
    /// them.
    std::function<Vector(double)> stateAt = {};
    Vector mesh = {};
};

/// A block's count of unstable roots where there is none.
constexpr int countUnresolved = -1;
constexpr int countNotLinearisable = -2;
constexpr int countChain = -3;

/// For an equation whose roots could not be counted.
inline int missingCount(const Characteristic& equation)
{
    return equation.hasChainAtAxis() ? countChain : countUnresolved;
}

/// From the number of unstable roots in each block of the face.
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

/// Something that attracts, beyond the stable equilibria that an outlook counts.
struct Attractor {
    Regime regime = Regime::Periodic;
    int doublings = 0;       ///< of a cycle
    bool isFromRuns = false; ///< it was seen in runs, and not continued

    auto operator<=>(const Attractor&) const = default;
};

/// In order, one for each attractor.
using Attractors = std::vector<Attractor>;

LinearRegime linearRegimeOf(const std::vector<LocalStability>& equilibria);
/// That of the stable equilibrium, if the outlook is partial; otherwise nobody is named, and it
/// says only whether they are cycles.
Composition survivorsOf(const std::vector<LocalStability>& equilibria);

/// The equilibrium that accounts for the outlook; none if there are none.
std::optional<int> leadingEquilibrium(const std::vector<LocalStability>& equilibria);

/// What their outlook leaves open.
Notes notesOn(const std::vector<LocalStability>& equilibria);

/// The words that files and JSON use.
std::string nameOf(Stability stability);
std::string nameOf(LinearRegime linearRegime, const Composition& survivors = {});

} // namespace lucilia
