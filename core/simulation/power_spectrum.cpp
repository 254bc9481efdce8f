#include "core/simulation/power_spectrum.h"

#include "core/numerics/fourier.h"
#include "core/simulation/simulation.h"

#include <algorithm>
#include <bit>

namespace lucilia {

PowerSpectrum powerSpectrumOf(const Model& model, const Parameters& at,
                              const AttractorOptions& options, const Progress& progress)
{
    const Attractor first = runOnce(Dynamics(model), at, options, progress.silent());
    if (!first.outcome.isDone()) {
        return {first.outcome};
    }
    // Where even the most samples would lie too far apart, they cover only the end of the run.
    constexpr double fewestSamples = 1 << 14;
    constexpr double mostSamples = 1 << 18;
    constexpr double samplesPerStep = 2;
    constexpr int stretchesPerRun = 4;
    const double kept = options.until - options.discard;
    const double widest = options.until / static_cast<double>(first.outcome.steps) / samplesPerStep;
    const auto samples = static_cast<int>(std::bit_ceil(
        static_cast<unsigned>(std::clamp(kept / widest, fewestSamples, mostSamples))));
    const double spacing = std::min(kept / samples, widest);
    SimulationOptions sampling{.until = options.until, .mayNudge = true};
    for (int i = samples; i > 0; --i) {
        sampling.times.push_back(options.until - (i * spacing));
    }
    const Simulation run = simulate(model, at, sampling, progress);
    const Vector& values = run.values[options.variable];
    if (!run.outcome.isDone() || !allFinite(values)) {
        return {run.outcome};
    }
    // A hundred times the tolerance: less is the integration's noise.
    constexpr double leastSwing = 1e-6;
    const auto [low, high] = std::ranges::minmax(values);
    if (high - low <= (leastSwing * std::abs(high)) + 1e-200) {
        return {run.outcome};
    }
    const int stretch = samples / stretchesPerRun;
    return {run.outcome, 1 / (stretch * spacing), powerSpectrum(values, spacing, stretch)};
}

} // namespace lucilia
