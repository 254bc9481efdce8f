#pragma once

#include "core/equilibria/solution.h"
#include "core/language/compiler.h"
#include "core/orbits/collocation/bounds.h"
#include "core/orbits/collocation/profile.h"

namespace lucilia {

/// A discretised periodic function at one value of a parameter. It holds an orbit, or a direction
/// in which one changes.
struct Cycle {
    double value = 0;
    double logPeriod = 0;
    Profile profile;   ///< over one period, in the orbit's coordinates
    double height = 0; ///< in a plane, the fraction of its second axis
    double angle = 0;  ///< on a curve of torus points, the critical multiplier's argument

    double period() const { return std::exp(logPeriod); }
};

/// A periodic solution with its discretisation.
struct Orbit : Solution {
    Orbit() = default;
    /// Takes the state, the period and the extremes from the cycle.
    Orbit(Cycle discretised, Cycle direction, Coordinates heldIn);

    Cycle cycle;
    Cycle tangent; ///< along its branch
    Coordinates coordinates;

    /// Sets the multipliers, and the stability that follows from them.
    void setFloquet(Floquet found);

    /// The variables themselves, at a fraction of the period.
    Vector stateAt(double phase) const;
    /// The same orbit in other coordinates, between whose bounds it must lie.
    Orbit in(const Coordinates& others) const;
    /// The same orbit with its tangent turned round.
    Orbit reversed() const;
};

/// A few numbers of order one that tell orbits apart, whatever their phases and meshes: the place,
/// the log period, and the extremes in units of the spans of the variables on `unit`.
Vector outlineOf(const Orbit& orbit, const Range& range, const Orbit& unit);
/// How far along the step of a continuation from `a` to `b` a point lies. Returns nothing if it is
/// off it.
std::optional<double> shareAlong(const Vector& a, const Vector& b, const Vector& point);

/// Histories that start a run on the orbit, as Fourier series in the model language:
///   c₀ + Σ 2|c_k| cos(k ω t + arg c_k),
/// where c is the discrete transform of the profile, divided by its length. With a `disturbance`,
/// each variable is off by up to that share of its span.
HistoryTexts historiesOf(const Model& model, const Orbit& orbit, double disturbance);

} // namespace lucilia
