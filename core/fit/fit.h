#pragma once

#include "core/fit/misfit.h"

namespace lucilia {

constexpr int mostFreeParameters = 30;

/// Hears of each better set of parameters, with its sum over the measurements then in use.
using FitListener = std::function<void(const Parameters& at, double sum)>;

/// The least squares within the ranges, and what the data decides of them. It leaves `fixed` and
/// `outlooks` empty. Throws InputError if there is nothing to fit.
Fit fitModel(const Model& model, const FitProblem& problem, const Progress& progress = {},
             const FitListener& onBetter = {});

} // namespace lucilia
