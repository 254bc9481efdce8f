#pragma once

#include "core/equilibria/faces.h"
#include "core/spectrum/roots.h"

#include <memory>

namespace lucilia {

/// What the linearisation says of an equilibrium or a periodic solution. For the latter, read
/// "multiplier" for "root" and "unit circle" for "axis".
enum class Stability : std::uint8_t {
    Stable,
    /// Unstable in a way that no invasion or neighbouring solution explains, as after a Hopf point.
    /// Every block has an even number of unstable roots.
    Oscillatory,
    Saddle,
    Marginal, ///< a root is on the imaginary axis, and none is to its right
    NotLinearisable,
    Unresolved, ///< the roots could not be counted
    Chain,      ///< a neutral term has brought an infinite chain of roots to the axis or past it
};

/// The word that files and JSON use.
std::string nameOf(Stability stability);

/// How many of the model's populations are present in a solution.
enum class Presence : std::uint8_t { None, Some, All };

/// The stability of a solution, and the populations that it has.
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
    /// Whether a run may settle on the solution or oscillate around it.
    bool mayAttract() const
    {
        return stability == Stability::Stable || stability == Stability::Oscillatory;
    }
    /// The name of the stability, with "unstable" for both kinds of instability.
    std::string plainName() const { return isUnstable() ? "unstable" : nameOf(stability); }
};

/// The Floquet multipliers of a periodic solution.
struct Floquet {
    /// All those outside the unit circle and some inside it, largest first. The trivial multiplier
    /// is left out.
    ComplexVector multipliers = {};
    /// How far the trivial multiplier came out from 1, which gauges the error of the others.
    double error = 1;
    /// Whether a population that is absent from the solution would grow.
    bool isInvaded = false;

    /// The number of multipliers that lie outside the unit circle by more than the error.
    int unstable() const;
    /// Whether some modulus is within the error of 1.
    bool hasMarginal() const;
    /// Whether the number of unstable multipliers is beyond doubt.
    bool isDecided() const;
    Stability stability() const;
};

struct Orbit;

/// A solution that is steady or periodic: an equilibrium, a cycle that a periodic forcing drives,
/// or a periodic orbit of an autonomous model.
struct Solution {
    /// For a periodic solution, this is the state at the start of a period.
    Vector state;
    LocalStability local = {};
    /// False for a member of a family. If totals are conserved, the solution is the member that has
    /// the history's totals, and the zero roots along the family do not count as unstable.
    bool isIsolated = true;
    /// Whether it is the member of its family at which the history starts.
    bool isOfHistory = false;
    /// False if a population is negative anywhere on it.
    bool isReachable = true;
    /// The spectrum of an equilibrium.
    Roots roots = {};

    // The remaining members describe a periodic solution, and are zero or empty for an equilibrium.

    double period = 0;
    /// How many periods of the forcing make one of the solution. It is zero without a forcing.
    int forcingPeriods = 0;
    /// The extremes of each variable over a period.
    Vector min = {};
    Vector max = {};
    Floquet floquet = {};
    /// The discretised orbit that this solution summarises. It is kept only where a computation may
    /// start from it: by `statesOf`, and at the bifurcations of a branch of orbits.
    std::shared_ptr<const Orbit> orbit = {};

    bool isPeriodic() const { return period > 0; }
    /// Whether it takes several periods of the forcing to repeat.
    bool isSubharmonic() const { return forcingPeriods > 1; }
};

} // namespace lucilia
