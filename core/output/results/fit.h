#pragma once

// A fit in words, for the window, the command and the report alike.

#include "core/analysis/data/comparison.h"
#include "core/analysis/data/data_set.h"
#include "core/output/members.h"

namespace lucilia {

/// Of a parameter, or of a variable's history.
Formula fittedSymbol(const Model& model, const std::string& name);
/// The value with its standard error, if it has one.
std::string estimateText(const FittedParameter& parameter);
/// With the digits that its width leaves. An end that is only the range's has a star.
std::string intervalText(const FittedParameter& parameter);
/// Whether the data decides what the model does in the long run; empty if it has no outlook.
std::string linearRegimeText(const Fit& fit);

/// The fitted values with their errors, and what describes the fit as a whole.
Json::Object summaryOf(const DataSet& data, const Fit& fit);

/// The setup has the data, and the values of the fit.
std::string textOf(const Setup& setup, const Fit& fit);
Table tableOf(const Setup& setup, const Fit& fit);
Json::Object jsonOf(const Setup& setup, const Fit& fit);

} // namespace lucilia
