#pragma once

#include "core/orbits/line/branch_search.h"

namespace lucilia {

struct OrbitOptions {
    int parameter = 0;
    Range range;
    int depth = 2; ///< as in `SearchOptions`
    /// Also follow the cycle on which a run from the history settles at the present values.
    bool fromRun = false;
    Accuracy accuracy = {};
    int threads = 0;

    bool operator==(const OrbitOptions&) const = default;
};

/// The branches of periodic orbits that start at the Hopf points in a range, or at a periodic
/// model's forced cycles. `onPartial` gets those so far, several times a second. Throws InputError
/// if the model has none that can be followed.
Orbits findOrbits(const Model& model, const Parameters& at, const OrbitOptions& options,
                  const Progress& progress = {},
                  const std::function<void(const Orbits&)>& onPartial = {});

/// All orbits of the branches at one value of their parameter, in full accuracy, longest first.
std::vector<Orbit> orbitsAt(const Model& model, const Parameters& at, const OrbitOptions& options,
                            const Orbits& found, double value, const Progress& progress = {});

/// The orbit on which a run from the history settles. Returns nothing if it settles on none.
std::optional<Orbit> orbitOfRun(const Model& model, const Parameters& at,
                                const OrbitOptions& options, const Progress& progress = {});

} // namespace lucilia
