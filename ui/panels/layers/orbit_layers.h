#pragma once

#include "core/analysis/stability/orbit_choice.h"
#include "ui/panels/panel_kind.h"

namespace lucilia {

// What the panels that show periodic orbits share.

/// The options for the doublings, the run's cycle and the disturbance.
std::vector<Option> orbitOptions();
/// The varied parameter, unless a branch starts from the run at its present value.
std::vector<int> orbitAxes(const PanelRequest& request);

/// Draws the branches once for each measure, and lets a click start the run from an orbit.
void addBranches(const PanelRequest& request, const OrbitChoice& choice,
                 const std::shared_ptr<const Orbits>& orbits,
                 const std::vector<OrbitMeasure>& measures, Figure& figure);
StudyEdit startingFrom(const Setup& setup, const OrbitChoice& choice, const Orbit& orbit);

} // namespace lucilia
