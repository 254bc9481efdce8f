#pragma once

#include "core/periodic/stable_arcs.h"

namespace lucilia {

/// How much is spent on finding what attracts.
struct AttractorSearch {
    int runs = 256; ///< evenly over the range; more are made where the regime changes
                    /// For each branch of orbits, as `OrbitSolver::work`: about two seconds.
    double work = 3e7;
    int threads = 0;
};

struct Attractors {
    std::vector<Stretch> stretches;
    Orbits orbits = {};
};

/// The stretches of `linear`, cut where a cycle gains or loses its stability, and where runs from
/// the history find something that no equilibrium or continued cycle accounts for.
/// `onContinued` gets them before the runs are made.
Attractors
attractorsAlong(const Model& model, const Parameters& at, int parameter, const Range& range,
                const Switches& linear, const AttractorSearch& search,
                const Progress& progress = {},
                const std::function<void(const std::vector<Stretch>&)>& onContinued = {});

/// All that attracts in a stretch of `along`, as runs would call it, each once.
std::vector<Regime> regimesIn(const Stretch& stretch, const Switches& along);

/// Whether a run that ends so is accounted for.
bool explains(Outlook outlook, const Attractions& beyond, Regime regime);
/// Whether a run has shown where it ends.
inline bool isConclusive(Regime regime)
{
    return regime != Regime::Unsettled && regime != Regime::Failed;
}
inline bool isIrregular(Regime regime)
{
    return regime == Regime::Chaotic || regime == Regime::QuasiPeriodic;
}
/// Without the one that says that a cycle may attract too.
Notes withCyclesSought(const Notes& linear);
/// Only stable orbits, and those that may soon turn so, to the digits of a table.
SearchOptions searchForStable(double work, int threads);

} // namespace lucilia
