#pragma once

#include "core/analysis/regimes/attractors.h"
#include "core/bifurcation/line/switches.h"
#include "core/output/members.h"

namespace lucilia {

/// What happens at a switch as the parameter rises, in a few words.
std::string describe(const Model& model, const Bifurcation& point);

/// The name of the equilibrium that the switch belongs to.
std::string equilibriumOf(const Model& model, const Bifurcation& point, const Switches& along);

/// "supercritical", "subcritical", or nothing where that is unknown.
std::string criticalityOf(const Bifurcation& point);

/// With `typeset`, the headings are symbols (τ) rather than names (tau).
Table tableOf(const Model& model, int parameter, const Switches& along, bool typeset);

Json::Object jsonOf(const Model& model, const Bifurcation& point, const Switches& along);

std::string textOf(const Model& model, const SwitchTable& list);
Table tableOf(const Model& model, const SwitchTable& list);
Json::Object jsonOf(const Model& model, const SwitchTable& list);

} // namespace lucilia
