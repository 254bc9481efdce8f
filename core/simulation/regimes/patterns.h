#pragma once

// What the extrema of a run say about it.

#include "core/simulation/regimes/extrema.h"

#include <optional>

namespace lucilia {

/// The times of a cycle's extrema may jitter by this share of its period.
constexpr double periodJitter = 1e-3;

/// The time after which the later half of `maxima` repeats, to a share of the `amplitude`. With
/// p the least count for which all but a few of them are near their counterparts among the last p,
/// it is the mean time that p maxima take.
std::optional<double> periodOf(const std::vector<Extremum>& maxima, double amplitude);

/// Refines a `rough` period. A flat extremum, as on a plateau, has no exact time, so the period is
/// measured between the maxima and between the minima, and the more regular result is taken.
double refinedPeriod(const ExtremumFinder& extrema, double rough);

/// Whether the maxima rise past those of their first half by a good part of the `amplitude`.
bool grows(const Vector& maxima, double amplitude);

/// Whether the maxima neither repeat nor creep one way towards a cycle, as they do near a switch:
/// at each lag k tried, (xᵢ − xᵢ₋ₖ)(xᵢ₋ₖ − xᵢ₋₂ₖ) < 0 for some i in the later half. A spiral
/// approach passes too, and is told from chaos by its exponent.
bool isIrregular(const Vector& maxima);

/// Whether each third of the maxima spans the same values, and they fill that span as on a torus.
bool isStationary(const Vector& maxima, double amplitude, bool isForced);

} // namespace lucilia
