#pragma once

#include "core/fit/misfit.h"

namespace lucilia {

constexpr int mostFreeParameters = 30;

/// Is called with each better set of parameters, and its sum over the measurements then in use.
using FitListener = std::function<void(const Parameters& at, double sum)>;

/// Fits the free parameters by least squares within their ranges, and finds their uncertainty. It
/// leaves `fixed` and `linearRegimes` empty. Throws InputError if there is nothing to fit.
Fit fitModel(const Model& model, const FitProblem& problem, const Progress& progress = {},
             const FitListener& onBetter = {});

/// The parameter sets along the border of the confidence region of one or two free parameters (see
/// `borderOf`). `problem.at` must hold the fitted values.
std::vector<Parameters> regionOf(const Model& model, const FitProblem& problem,
                                 const std::vector<int>& sides, double widening,
                                 const Progress& progress);

} // namespace lucilia
