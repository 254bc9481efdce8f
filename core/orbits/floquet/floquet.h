#pragma once

#include "core/orbits/floquet/monodromy.h"

namespace lucilia {

struct FloquetRequest {
    /// This and the next are the arguments of `Monodromy::multipliers`.
    int trivial = 0;
    int fewest = 1;
    /// Whether the mesh is halved until the multipliers converge. If they do not, none is given.
    bool isConfirmed = false;
};

/// The multipliers of variables that are absent from the cycle.
Floquet invasionOf(CycleEquations& equations, const Cycle& cycle, std::vector<bool> isAbsent,
                   const FloquetRequest& request, const Progress& progress, double& work);

/// The multipliers of a cycle, on a mesh that resolves the disturbances. The work is added to
/// `work`. The multipliers of the populations that are absent from the cycle are found apart, since
/// they may be of any size beside the others.
Floquet floquetOf(CycleEquations& equations, const Cycle& cycle, const FloquetRequest& request,
                  const Progress& progress, double& work);

} // namespace lucilia
