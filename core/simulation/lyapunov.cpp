#include "core/simulation/lyapunov.h"

#include "core/integration/integrator.h"
#include "core/model/structure/applicability.h"
#include "core/simulation/regimes/run_record.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

constexpr int blocks = RunRecord::blocks;

/// Samples each disturbance at times spread over the last `span`.
std::vector<Vector> samplesOf(const Integrator& integrator, int first, int n, int count,
                              double span)
{
    // Later disturbances oscillate faster over the delay, by about half a wave each, and the
    // samples must tell them apart. More cost time, and only change the norm.
    constexpr int fewestTimes = 16;
    constexpr int timesPerDisturbance = 6;
    const int times = span > 0 ? fewestTimes + (timesPerDisturbance * count) : 1;
    const Trajectory& past = integrator.trajectory();
    std::vector<Vector> samples(count);
    for (int k = 0, near = past.size() - 1; k < times; ++k) {
        const auto [step, fraction] = past.locate(integrator.time() - (span * k / times), near);
        near = step;
        for (int i = 0; i < n * count; ++i) {
            samples[i / n].push_back(past.pieces(step)[first + i](fraction));
        }
    }
    return samples;
}

/// The modified Gram–Schmidt factorisation Y = QR, where the columns of Y are the `samples`.
/// Returns R⁻¹, which makes the disturbances orthonormal, and sets `logGrowths` to ln Rⱼⱼ.
Matrix gramSchmidt(std::vector<Vector> samples, Vector& logGrowths)
{
    const int count = sizeOf(samples);
    Matrix inverseR(count, count);
    for (int j = 0; j < count; ++j) {
        inverseR(j, j) = 1;
        // While a growing delay is still short, the disturbances may have no room to differ.
        constexpr double leastNorm = 1e-150; // its square is still a normal double
        const double least =
            std::max(std::numeric_limits<double>::epsilon() * norm(samples[j]), leastNorm);
        for (int i = 0; i < j; ++i) {
            const double component = dot(samples[i], samples[j]);
            samples[j] = plus(std::move(samples[j]), -component, samples[i]);
            for (int k = 0; k <= i; ++k) {
                inverseR(k, j) -= component * inverseR(k, i);
            }
        }
        const double length = std::max(norm(samples[j]), least);
        samples[j] = scaled(std::move(samples[j]), 1 / length);
        logGrowths[j] = std::log(length);
        for (int k = 0; k <= j; ++k) {
            inverseR(k, j) /= length;
        }
    }
    return inverseR;
}

/// D = j + (λ₁ + … + λⱼ) / |λⱼ₊₁|, where j is the most exponents whose sum is not negative
/// (Kaplan and Yorke 1979).
std::optional<double> kaplanYorke(const std::vector<Estimate>& exponents)
{
    double sum = 0;
    for (int j = 0; j < sizeOf(exponents); ++j) {
        // An exponent whose 95% interval holds zero is taken for that along the flow, or a cycle's
        // dimension would be 0 or 1 by chance.
        constexpr double standardErrors = 2;
        const double value = std::abs(exponents[j].value) < standardErrors * exponents[j].error
                                 ? 0
                                 : exponents[j].value;
        if (sum + value < 0) {
            return j + (sum / -value);
        }
        sum += value;
    }
    return std::nullopt;
}

/// The spectrum from one run. `reached` is set to the time that the run got to.
LyapunovSpectrum spectrumOfRun(const Model& model, const Parameters& at, int count,
                               const LongRunOptions& options, const Progress& progress,
                               double& reached)
{
    require(Analysis::LyapunovExponents, model);
    const int n = model.dimension();
    const auto isZero = [&](const Delay& delay) {
        return !delay.isVariable && model.evaluate(delay.length, at) == 0;
    };
    count = std::ranges::all_of(model.delays, isZero) ? std::min(count, n) : count;
    const double kept = options.until - options.discard;
    const Dynamics dynamics(model, count);

    const Perturbation perturbation = perturbationFor(Dynamics(model), at, options.until, progress);
    // Factorise often enough that the disturbances stay independent, and seldom enough to cost
    // little.
    constexpr int stepsPerFactorisation = 10;
    // Limit the step, so that each block has a factorisation even at an equilibrium.
    const double longestStep = kept / (stepsPerFactorisation * blocks);
    Integrator integrator(
        dynamics, at,
        {options.until, options.tolerance, options.stepLimit, longestStep, {}, perturbation},
        progress);
    // The history cannot be orthonormalised, so wait until the delay has just cleared it.
    constexpr double delaysBeforeFirst = 1.001;
    std::vector<Vector> blockSums(blocks, Vector(count));
    Vector blockLengths(blocks);
    Vector logGrowths(count);
    double lastTime = 0;
    while (integrator.advance()) {
        const double span = integrator.longestDelay();
        if (integrator.outcome().steps % stepsPerFactorisation != 0 ||
            integrator.time() < delaysBeforeFirst * span) {
            continue;
        }
        integrator.mixDisturbances(gramSchmidt(
            samplesOf(integrator, dynamics.firstDisturbance, n, count, span), logGrowths));
        // The first factorisation is left out, as it measures the arbitrary start and not growth.
        if (lastTime > 0 && lastTime >= options.discard) {
            const int block = std::min(
                static_cast<int>(blocks * (lastTime - options.discard) / kept), blocks - 1);
            blockSums[block] = plus(blockSums[block], 1, logGrowths);
            blockLengths[block] += integrator.time() - lastTime;
        }
        lastTime = integrator.time();
    }
    reached = integrator.time();
    LyapunovSpectrum result{integrator.outcome(), {}, {}};
    result.outcome.notes.add(model.notesOnHistory());
    // Batch means, for B blocks of unequal lengths Tᵢ that add up to T, with the sums Sᵢ of ln Rⱼⱼ:
    //   λ = Σ Sᵢ / T,   standard error = √(B / (B − 1) · Σ (Sᵢ − λTᵢ)²) / T.
    const double total = std::accumulate(blockLengths.begin(), blockLengths.end(), 0.0);
    for (int j = 0; j < count && result.outcome.isDone() && total > 0; ++j) {
        const double mean =
            std::accumulate(blockSums.begin(), blockSums.end(), 0.0,
                            [&](double sum, const Vector& block) { return sum + block[j]; }) /
            total;
        double sumOfSquares = 0;
        for (int block = 0; block < blocks; ++block) {
            sumOfSquares += std::pow(blockSums[block][j] - (mean * blockLengths[block]), 2);
        }
        result.exponents.push_back({mean, std::sqrt(sumOfSquares * blocks / (blocks - 1)) / total});
    }
    std::ranges::stable_sort(result.exponents, std::greater(), &Estimate::value);
    result.dimension = kaplanYorke(result.exponents);
    return result;
}

} // namespace

LyapunovSpectrum lyapunovSpectrum(const Model& model, const Parameters& at, int count,
                                  const LongRunOptions& options, const Progress& progress)
{
    double reached = 0;
    LyapunovSpectrum found = spectrumOfRun(model, at, count, options, progress, reached);
    if (found.outcome.status != Outcome::Status::Spent || reached == 0) {
        return found;
    }
    // The blocks must be laid out beforehand, so repeat with a length known to be affordable.
    LongRunOptions shorter = options;
    shorter.until = reached / 2;
    shorter.discard *= shorter.until / options.until;
    found = spectrumOfRun(model, at, count, shorter, progress.silent().renewed(), reached);
    found.outcome.notes.add(cutShort("the run"));
    found.outcome.notes.add({Note::Kind::Doubt,
                             "the exponents are those of a run to t = {time}",
                             {.time = shorter.until}});
    return found;
}

} // namespace lucilia
