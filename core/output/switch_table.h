#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/output/table.h"

namespace lucilia {

/// What happens at a switch as the parameter rises, in a few words.
QString describe(const Model& model, const Bifurcation& point);

/// The name of the equilibrium that it is a switch of.
QString equilibriumOf(const Model& model, const Bifurcation& point, const Switches& along);

/// "supercritical", "subcritical", or nothing where that is unknown.
QString criticalityOf(const Bifurcation& point);

/// With `typeset`, the headings are symbols (τ) rather than names (tau).
Table tableOf(const Model& model, int parameter, const Switches& along, bool typeset);

} // namespace lucilia
