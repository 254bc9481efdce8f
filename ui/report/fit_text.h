#pragma once

// A fit in words, for the window, the command and the report alike.

#include "core/study/data_set.h"

namespace lucilia {

/// Of a parameter, or of a variable's history.
Formula fittedSymbol(const Model& model, const std::string& name);
/// The value with its standard error, if it has one.
QString estimateText(const FittedParameter& parameter);
/// With the digits that its width leaves. An end that is only the range's has a star.
QString intervalText(const FittedParameter& parameter);
/// Whether the data decides what the model does in the long run; empty if it has no outlook.
QString linearRegimeText(const Fit& fit);

} // namespace lucilia
