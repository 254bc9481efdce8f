#pragma once

#include "core/fit/fit_result.h"
#include "core/language/compiler.h"

namespace lucilia {

/// The key of a variable in `HistoryTexts`: that of its history, or of its initial value if that
/// stands for the history too.
std::string historyKey(const Variable& variable);

/// The model with one more parameter for the constant history of each of these variables.
AnnotatedModel withFreeHistories(const AnnotatedModel& model,
                                 const std::vector<std::string>& names);

/// The parameters of the best fit, or of one of its draws.
Parameters parametersOf(const Model& model, const Fit& fit, std::optional<int> draw = {});

} // namespace lucilia
