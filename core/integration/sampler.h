#pragma once

#include "core/base/progress.h"
#include "core/integration/dynamics.h"
#include "core/integration/outcome.h"

#include <cstdint>

namespace lucilia {

/// What was seen of a variable or an output at one time.
struct Measurement {
    double time = 0;
    int observable = 0;
    double value = 0;
};

struct SampledRun {
    Vector values; ///< one for each measurement that the run reached
    Outcome outcome = {};
};

struct SamplerOptions {
    double tolerance = 0;
    std::int64_t stepLimit = 0;
};

/// The model's value for each measurement, for each of `sets`. The measurements are in order of
/// time, from zero on. The runs share vector lanes where the model suits them, and no run's result
/// depends on the others.
std::vector<SampledRun> sampleRuns(const Dynamics& dynamics, std::span<const Parameters> sets,
                                   std::span<const Measurement> measurements,
                                   const SamplerOptions& options, const Progress& progress);

} // namespace lucilia
