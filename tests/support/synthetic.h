#pragma once

// Made-up data, from an integrator that shares nothing with Lucilia's.

#include "core/study/study.h"

#include <functional>

namespace lucilia {

/// The rates, from the state now and one delay ago.
using Rates = std::function<Vector(const Vector& now, const Vector& before)>;

/// The first variable at `count` times `gap` apart, from a constant history. It is Heun's method
/// with the step 0.001, of which the delay and the gap must be multiples.
DataSeries solved(const Rates& rates, const Vector& history, double delay, double gap, int count);

/// Of N' = rN(1 − N(t − τ)/K) from N = 20.
DataSeries logisticSeries(double r, double tau, double capacity, double gap, int count);
/// That model, with other values than any test wants.
constexpr const char* logisticText =
    "N' = r*N*(1 - N(t - tau)/K)\nr = 0.3 in [0.1, 3]\n"
    "tau = 0.5 in [0.1, 5]\nK = 50 in [10, 1000]\nhistory N = 20\n";

/// With normal noise added to it, or to its logarithm.
DataSeries withNoise(DataSeries series, double deviation, unsigned seed, bool isRelative = false);

Study studyWith(const QString& text, const DataSeries& series, const std::set<std::string>& free,
                FitScale scale = FitScale::Plain);
/// With the headings day and count.
QString csvOf(const DataSeries& series, double firstDay = 0);

} // namespace lucilia
