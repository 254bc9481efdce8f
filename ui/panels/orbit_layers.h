#pragma once

#include "core/periodic/orbits.h"
#include "ui/panels/panel_kind.h"

namespace lucilia {

/// What the panels that show periodic orbits share.

/// Along the request's parameter, over all of its slider.
OrbitOptions orbitOptionsOf(const PanelRequest& request);
std::vector<Option> orbitOptions();
/// The varied parameter, unless a branch starts from the run at its present value.
std::vector<int> orbitAxes(const PanelRequest& request);

/// The last few results are remembered, since several panels show the same branches.
std::shared_ptr<const Orbits> orbitsFor(const PanelRequest& request,
                                        const std::function<void(const Orbits&)>& onPartial = {});

/// All orbits at the present values, the one that the run settles on among them.
std::vector<Orbit> coexistingOrbits(const PanelRequest& request);
/// Of those, the one nearest to the option "period", or else the most stable.
Orbit chosenOrbit(const PanelRequest& request);

/// A quantity of an orbit, as the height at which it is drawn.
using OrbitMeasure = std::function<double(const Orbit&)>;

/// Draws the branches once for each measure, and lets a click start the run from an orbit.
void addBranches(const PanelRequest& request, const std::shared_ptr<const Orbits>& orbits,
                 const std::vector<OrbitMeasure>& measures, Figure& figure);

/// Makes the orbit the study's history, and the one that its panels show.
StudyEdit startingFrom(const PanelRequest& request, const Orbit& orbit);

Stroke strokeOf(Floquet::Verdict verdict);

} // namespace lucilia
