#pragma once

#include "core/analysis/context.h"
#include "core/orbits/line/orbits.h"

namespace lucilia {

/// Which orbits are followed, and how one of them starts a run.
struct OrbitChoice {
    OrbitOptions branches;
    std::optional<double> period; ///< the approximate period; none: the most stable orbit
    double disturbance = 0;       ///< perturbs a history on the orbit by this share of its range
};

/// The branches of periodic orbits. The last few results are cached, as several panels show them.
std::shared_ptr<const Orbits> branchesOf(const Context& context, const OrbitChoice& choice,
                                         const std::function<void(const Orbits&)>& onPartial = {});
/// All orbits at the present values, including the one that the run settles on.
std::vector<Orbit> coexistingOrbits(const Context& context, const OrbitChoice& choice);
Orbit chosenOrbit(const Context& context, const OrbitChoice& choice);

/// A quantity of an orbit.
using OrbitMeasure = std::function<double(const Orbit&)>;

/// The period, T/τ for a model with one delay, or the greatest modulus of a multiplier.
OrbitMeasure measureOf(BranchView view, const Setup& setup, int parameter);
double dominantModulus(const Orbit& orbit);
/// With negative feedback in one variable, T/τ on branch n stays between 2/(2n + 1) and 4/(4n + 1)
/// (Shu, Wang and Wu 2013). These are the bands in which branches start at a Hopf point.
std::vector<Range> periodBands(const Orbits& orbits, const OrbitMeasure& periodInDelays);

/// The branches of orbits along a parameter, and all their orbits at some of its values.
struct OrbitList {
    int parameter = 0;
    Orbits found;
    std::optional<std::vector<Orbit>> atValues = {}; ///< none if no value was asked for
};

OrbitList orbitListOf(const Context& context, const OrbitChoice& choice, const Vector& values);

} // namespace lucilia
