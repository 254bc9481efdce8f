#pragma once

#include "core/simulation/long_run.h"

namespace lucilia {

struct PowerSpectrum {
    Outcome outcome;
    double resolution = 0; ///< the distance between frequencies, in cycles per unit of time
    Vector power = {};     ///< from frequency zero on; empty if the run does not oscillate
};

/// The power spectrum of a run after its transient, as estimated by `powerSpectrum`. The samples
/// are closer than the run's steps, so that no frequency that the integrator follows is aliased.
PowerSpectrum powerSpectrumOf(const Model& model, const Parameters& at,
                              const LongRunOptions& options, const Progress& progress = {});

} // namespace lucilia
