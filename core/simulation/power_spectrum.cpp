#include "core/simulation/power_spectrum.h"

#include "core/integration/steppers/step_control.h"
#include "core/numerics/quadrature/fourier.h"
#include "core/simulation/simulation.h"

#include <algorithm>
#include <bit>

namespace lucilia {

PowerSpectrum powerSpectrumOf(const Model& model, const Parameters& at,
                              const LongRunOptions& options, const Progress& progress)
{
    const LongRun first = runOnce(Dynamics(model), at, options, progress.silent());
    if (!first.outcome.isDone()) {
        return {first.outcome};
    }
    // This gives 2,048 frequencies, enough for the width of a plot.
    constexpr double fewestSamples = 1 << 14;
    // This bounds time and memory. If the samples would be too far apart, they cover only the run's
    // end.
    constexpr double mostSamples = 1 << 18;
    // This puts the Nyquist frequency at one cycle per mean step, more than the integrator follows.
    constexpr double samplesPerStep = 2;
    // With their overlaps, seven segments are averaged. More give a smoother spectrum but wider
    // peaks.
    constexpr int segmentsPerRun = 4;
    const double kept = options.until - options.discard;
    const double widestSpacing =
        options.until / static_cast<double>(first.outcome.steps) / samplesPerStep;
    const auto samples = static_cast<int>(std::bit_ceil(
        static_cast<unsigned>(std::clamp(kept / widestSpacing, fewestSamples, mostSamples))));
    const double spacing = std::min(kept / samples, widestSpacing);
    SimulationOptions sampling{.until = options.until, .mayPerturb = true};
    for (int i = samples; i > 0; --i) {
        sampling.times.push_back(options.until - (i * spacing));
    }
    const Simulation run = simulate(model, at, sampling, progress);
    const Vector& values = run.values[options.variable];
    if (!run.outcome.isDone() || !allFinite(values)) {
        return {run.outcome};
    }
    const double noise = noiseInTolerances * sampling.tolerance;
    // A range this small is what is left of a variable that has died out.
    constexpr double leastRange = 1e-200;
    const auto [low, high] = std::ranges::minmax(values);
    if (high - low <= (noise * std::abs(high)) + leastRange) {
        return {run.outcome};
    }
    const int segment = samples / segmentsPerRun;
    return {run.outcome, 1 / (segment * spacing), powerSpectrum(values, spacing, segment)};
}

} // namespace lucilia
