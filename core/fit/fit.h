#pragma once

#include "core/fit/misfit.h"

namespace lucilia {

constexpr int mostFreeParameters = 30;

/// Hears of each better set of parameters, with its sum over the measurements then in use.
using FitListener = std::function<void(const Parameters& at, double sum)>;

/// The least squares within the ranges, and what the data decides of them. It leaves `fixed` and
/// `linearRegimes` empty. Throws InputError if there is nothing to fit.
Fit fitModel(const Model& model, const FitProblem& problem, const Progress& progress = {},
             const FitListener& onBetter = {});

/// The parameters along the border of a fit's region in one or two of the free ones, as `borderOf`
/// finds it. The problem's values are those of the fit.
std::vector<Parameters> regionOf(const Model& model, const FitProblem& problem,
                                 const std::vector<int>& sides, double widening,
                                 const Progress& progress);

} // namespace lucilia
