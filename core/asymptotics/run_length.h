#pragma once

#include "core/integration/simulation.h"

namespace lucilia {

/// How the variables of a drawn run behave in its later half, and how they got there.
struct Course {
    /// From then on each keeps to the range of its later half, and has covered most of it.
    double transient = 0;
    /// The mean time between the later half's maxima, if it keeps oscillating.
    std::optional<double> cycle = {};
    /// When there have been more maxima than a plot can tell apart; infinite if never.
    double crowded = INFINITY;
    /// Whether a variable is still on its way at the end, and not just oscillating.
    bool drifts = false;
};

Course courseOf(const Simulation& run, int variables);

/// How long a run shows what a model does. That is its `until` line, if it has one. Otherwise a
/// trial run finds it: through the transient, and then some cycles.
double naturalDuration(const Model& model, const Parameters& at, const Progress& progress);

/// The same, but no shorter than `usualDuration`: the unit in which long runs are measured.
double ampleDuration(const Model& model, const Parameters& at, const Progress& progress);

} // namespace lucilia
