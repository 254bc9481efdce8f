#pragma once

#include "core/orbits/floquet/monodromy.h"

namespace lucilia {

struct FloquetRequest {
    int trivial = 0; ///< as for `Monodromy::multipliers`, and so is the next
    int fewest = 1;
    /// Whether the mesh is halved until the multipliers stay. If they do not, there are none.
    bool isConfirmed = false;
};

/// The multipliers of variables that are absent from the cycle.
Floquet invasionOf(CycleEquations& equations, const Cycle& cycle, std::vector<bool> isAbsent,
                   const FloquetRequest& request, const Progress& progress, double& work);

/// On a mesh that resolves the disturbances, with the work added to `work`. Those of the
/// populations that are absent from the cycle are found apart, since they may be of any size beside
/// the others.
Floquet floquetOf(CycleEquations& equations, const Cycle& cycle, const FloquetRequest& request,
                  const Progress& progress, double& work);

} // namespace lucilia
