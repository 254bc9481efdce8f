#pragma once

#include "core/asymptotics/long_run.h"

namespace lucilia {

struct PowerSpectrum {
    Outcome outcome;
    double resolution = 0; ///< the distance between frequencies, in cycles per unit of time
    Vector power = {};     ///< from the frequency zero; none if the run does not oscillate
};

/// Of a run after its transient. The samples are closer than the run's own steps, so that no
/// frequency which the integrator follows is taken for a lower one. `powerSpectrum` makes the
/// estimate from them.
PowerSpectrum powerSpectrumOf(const Model& model, const Parameters& at,
                              const LongRunOptions& options, const Progress& progress = {});

} // namespace lucilia
