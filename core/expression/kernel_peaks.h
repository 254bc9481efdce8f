#pragma once

#include "core/expression/evaluator.h"
#include "core/numerics/quadrature/panels.h"

namespace lucilia {

/// A peak of a kernel. Most of its mass lies within `reach` of `place`.
struct KernelPeak {
    double place;
    double reach;
};

/// Finds the peaks of a kernel for θ between `from` and `to`. Sampling could miss a narrow peak, so
/// it is sought where a difference in the kernel's formula, such as s − m, changes sign. The `tape`
/// comes from `recordInside`.
std::vector<KernelPeak> peaksOf(Evaluator& values, const Tape& tape, NodeId kernel, double from,
                                double to);

/// Adds cuts at and around each narrow peak of the kernel to the `cuts` of [0, 1], and sorts them.
Vector withPeaks(Vector cuts, Evaluator& values, const Tape& tape, NodeId kernel);

/// Approximates the kernel by piecewise polynomials over [0, 1].
std::vector<SeriesPanel> kernelPanels(Evaluator& values, const Tape& tape, NodeId kernel,
                                      const GaussRule& rule, double tolerance);

} // namespace lucilia
