#pragma once

#include "core/expression/evaluator.h"
#include "core/numerics/quadrature/panels.h"

namespace lucilia {

/// A kernel has most of a peak within `reach` of its `place`.
struct KernelPeak {
    double place;
    double reach;
};

/// No sampling is sure to see a narrow peak. But it lies where a difference in the kernel's
/// formula, such as s − m, changes sign. The `tape` is from `recordInside`, and θ is between `from`
/// and `to`.
std::vector<KernelPeak> peaksOf(Evaluator& values, const Tape& tape, NodeId kernel, double from,
                                double to);

/// The rising `cuts` of [0, 1], and more around each peak that is narrow beside them.
Vector withPeaks(Vector cuts, Evaluator& values, const Tape& tape, NodeId kernel);

/// The kernel as polynomials over [0, 1].
std::vector<SeriesPanel> kernelPanels(Evaluator& values, const Tape& tape, NodeId kernel,
                                      const GaussRule& rule, double tolerance);

} // namespace lucilia
