#pragma once

#include "core/stability/switches.h"
#include "core/study/table.h"

namespace lucilia {

/// What happens at a switch as the parameter rises, in a few words.
QString describe(const Model& model, const Switch& point);

/// "supercritical", "subcritical", or nothing where that is unknown.
QString criticalityOf(const Switch& point);

/// With `typeset`, the headings are symbols (τ) rather than names (tau).
Table tableOf(const Model& model, int parameter, const std::vector<Switch>& points, bool typeset);

} // namespace lucilia
