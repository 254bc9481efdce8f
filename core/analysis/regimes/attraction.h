#pragma once

// What tracks and charts share in judging what attracts.

#include "core/orbits/line/stable_arcs.h"

namespace lucilia {

inline bool hasStableEquilibrium(LinearRegime linearRegime)
{
    return linearRegime <= LinearRegime::Multistable;
}

/// All that attracts in a stretch of `along`, as runs would call it, each once.
std::vector<Regime> regimesIn(const RegimeInterval& interval, const Switches& along);

/// Gives a run the regime that a track or a chart shows. One that repeats with each period of the
/// forcing counts as steady, as its cycle takes the place of an equilibrium.
void takeShownRegime(const Model& model, const Parameters& at, LongRun& run);
/// Whether a run that ends so is accounted for.
bool explains(LinearRegime linearRegime, const Attractors& beyond, Regime regime);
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
