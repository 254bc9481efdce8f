#pragma once

// A fit in words, for the window, the command and the report alike.

#include "core/analysis/data/comparison.h"
#include "core/analysis/data/data_set.h"
#include "core/output/members.h"

namespace lucilia {

/// The symbol of a fitted parameter, or of a variable's fitted history.
Formula fittedSymbol(const Model& model, const std::string& name);
/// The value with its standard error, if it has one.
std::string estimateText(const FittedParameter& parameter);
/// The confidence interval, with the digits that its width justifies. An end that is only the end
/// of the range has a star.
std::string intervalText(const FittedParameter& parameter);
/// Says whether the data decides the long-term behaviour; empty if the fit has no linear regime.
std::string linearRegimeText(const Fit& fit);

/// The fitted values with their errors, and what describes the fit as a whole.
Json::Object summaryOf(const DataSet& data, const Fit& fit);

/// `setup` must have the data and the fitted values.
std::string textOf(const Setup& setup, const Fit& fit);
Table tableOf(const Setup& setup, const Fit& fit);
Json::Object jsonOf(const Setup& setup, const Fit& fit);

} // namespace lucilia
