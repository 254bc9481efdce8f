#pragma once

#include "core/simulation/simulation.h"
#include "core/stability/stability.h"
#include "ui/panels/panel_kind.h"

namespace lucilia {

/// The run that a panel draws. Why it stopped early, if it did, is one of its notes.
/// Throws InputError if it cannot start.
Simulation runFor(const PanelRequest& request, SimulationOptions options);

/// The equilibria to mark beside a run; none if the model depends on time.
std::vector<Equilibrium> equilibriaFor(const PanelRequest& request);

Formula starred(const std::string& name);

} // namespace lucilia
