#pragma once

#include "core/periodic/orbit.h"
#include "core/stability/switches.h"

namespace lucilia {

/// The orbit of no amplitude at a Hopf point, with the direction in which it grows.
Orbit orbitAtHopf(const Model& model, Parameters at, int parameter, const Switch& point,
                  int degree);

struct SampledCycle {
    Profile profile;
    std::vector<bool> isLogarithmic;
};

/// One period of the run from the history, from the time `start`, on a mesh that suits it.
std::optional<SampledCycle> sampleCycle(const Model& model, const Parameters& at, double start,
                                        double period, int degree, const Progress& progress);

} // namespace lucilia
