#pragma once

// What the extrema of a run say about it.

#include "core/simulation/extrema.h"

#include <optional>

namespace lucilia {

/// The time after which the later half of `maxima` repeats, to a share of the `amplitude`.
std::optional<double> periodOf(const std::vector<Extremum>& maxima, double amplitude);

/// A flat extremum, as on a plateau, has no exact time. So a `rough` period is measured again
/// between the maxima and between the minima, and those that keep better time are believed.
double refinedPeriod(const ExtremumFinder& extrema, double rough);

/// Whether the maxima rise past all earlier ones by a good part of the `amplitude`.
bool grows(const Vector& maxima, double amplitude);

/// Whether the maxima neither repeat nor creep towards a cycle, as they do near a switch.
bool isIrregular(const Vector& maxima);

/// Whether each third of the maxima spans the same values.
bool isStationary(const Vector& maxima, double amplitude, bool isForced);

} // namespace lucilia
