#include "core/simulation/attractor.h"

#include "core/simulation/extrema.h"
#include "core/simulation/integrator.h"

namespace lucilia {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// An explicit method at rest wobbles by up to some tens of its tolerance.
constexpr double noisePerTolerance = 100;

/// The range of one variable over the whole run, and over the last two quarters of what is kept.
class Envelope {
public:
    void add(int quarter, double value)
    {
        m_peak = std::max(m_peak, std::abs(value));
        if (quarter >= 2) {
            Span& span = quarter == 2 ? m_earlier : m_last;
            span = {std::min(span.low, value), std::max(span.high, value)};
        }
    }

    double width() const { return m_last.high - m_last.low; }
    bool isLevel(double noise) const { return width() <= noise * m_last.size(); }

    /// A millionth of its peak and still falling: the trough of a cycle is no match for that.
    bool vanishes() const
    {
        return m_last.size() == 0 ||
               (m_earlier.size() < 1e-6 * m_peak && m_last.size() < 0.5 * m_earlier.size());
    }

private:
    struct Span {
        double low = infinity;
        double high = -infinity;
        double size() const { return std::max(std::abs(low), std::abs(high)); }
    };

    double m_peak = 0;
    Span m_earlier;
    Span m_last;
};

/// The growth rate of the variational solution, from its greatest size in each of equal blocks.
class GrowthMeter {
public:
    void add(Integrator& integrator, int ownVariables, double fraction)
    {
        const double size = maxNorm(std::span(integrator.state()).subspan(ownVariables));
        if (fraction >= 0 && size > 0) {
            double& level = m_levels[std::min(static_cast<int>(fraction * blocks), blocks - 1)];
            level = std::max(level, std::log(size) - m_logScale);
        }
        m_recentSize = std::max(m_recentSize, size);
        if (integrator.outcome().steps % 64 == 0) {
            if (m_recentSize > 0 && std::abs(std::log10(m_recentSize)) > 30) {
                integrator.rescaleDisturbance(1 / m_recentSize);
                m_logScale -= std::log(m_recentSize);
            }
            m_recentSize = 0;
        }
    }

    std::optional<Estimate> exponent(double duration) const
    {
        if (!allFinite(m_levels)) {
            return std::nullopt;
        }
        const double mean = (m_levels.back() - m_levels.front()) / (blocks - 1);
        double scatter = 0;
        for (int i = 1; i < blocks; ++i) {
            scatter += std::pow(m_levels[i] - m_levels[i - 1] - mean, 2);
        }
        const double block = duration / blocks;
        return Estimate{mean / block, std::sqrt(scatter / ((blocks - 1) * (blocks - 2))) / block};
    }

private:
    static constexpr int blocks = 20;
    Vector m_levels = Vector(blocks, -infinity);
    double m_logScale = 0;
    double m_recentSize = 0;
};

/// The time after which the later half of `maxima` repeats, to a share of the `amplitude`.
std::optional<double> periodOf(const std::vector<Extremum>& maxima, double amplitude)
{
    // Tight enough to tell a freshly doubled cycle, loose enough for a transient's last trace.
    const double tolerance = 1e-3 * amplitude;
    constexpr int mostPerPeriod = 64;
    const int count = sizeOf(maxima);
    for (int perPeriod = 1; perPeriod <= std::min(mostPerPeriod, count / 3); ++perPeriod) {
        const int last = count - 1;
        const int periods = std::max(2, count / 2 / perPeriod);
        bool repeats = true;
        // Against the last period, not the next one, so that a slow drift adds up.
        for (int back = perPeriod; repeats && back < std::min(count, (periods + 1) * perPeriod);
             ++back) {
            repeats = std::abs(maxima[last - back].value -
                               maxima[last - (back % perPeriod)].value) <= tolerance;
        }
        if (repeats) {
            return (maxima[last].time - maxima[last - (periods * perPeriod)].time) / periods;
        }
    }
    return std::nullopt;
}

bool isChaotic(const Estimate& exponent, double duration)
{
    // The drift along a slowly changing cycle multiplies a disturbance by tens, not by e^8.
    return exponent.value > 3 * exponent.error && exponent.value * duration > 8;
}

Vector valuesOf(const std::vector<Extremum>& extrema, bool isNonnegative)
{
    Vector values;
    values.reserve(extrema.size());
    for (const Extremum& extremum : extrema) {
        values.push_back(isNonnegative ? std::max(extremum.value, 0.0) : extremum.value);
    }
    return values;
}

} // namespace

std::string nameOf(Regime regime)
{
    constexpr std::array names = {"extinct", "steady",    "periodic", "quasi-periodic",
                                  "chaotic", "unsettled", "diverged", "failed"};
    return names.at(static_cast<std::size_t>(regime));
}

Attractor findAttractor(const Dynamics& dynamics, const Parameters& at,
                        const AttractorOptions& options, const Progress& progress)
{
    const int n = dynamics.ownVariables;
    const bool isLinearised = dynamics.model.dimension() > n;
    const double kept = options.until - options.discard;
    const double noise = noisePerTolerance * options.tolerance;
    // Even at rest, each of the growth meter's blocks needs some steps.
    Integrator integrator(
        dynamics, at, {options.until, options.tolerance, options.stepLimit, kept / 50}, progress);
    ExtremumFinder extrema(noise);
    std::vector<Envelope> envelopes(n);
    GrowthMeter growth;
    for (int i = 0; i < n; ++i) {
        envelopes[i].add(0, integrator.state()[i]);
    }
    while (integrator.advance()) {
        const double fraction = (integrator.time() - options.discard) / kept;
        for (int i = 0; i < n; ++i) {
            envelopes[i].add(static_cast<int>(std::max(0.0, 4 * fraction)), integrator.state()[i]);
        }
        if (const double start = integrator.stepStart(); start >= options.discard) {
            extrema.addStep(start, integrator.time() - start,
                            integrator.stepPieces()[options.variable]);
        }
        if (isLinearised) {
            growth.add(integrator, n, fraction);
        }
    }

    Attractor result;
    result.outcome = integrator.outcome();
    if (!result.outcome.isDone()) {
        result.regime =
            result.outcome.status == Outcome::Status::Diverged ? Regime::Diverged : Regime::Failed;
        return result;
    }
    result.final.assign(integrator.state().begin(), integrator.state().begin() + n);
    result.lyapunov = growth.exponent(kept);
    std::ranges::transform(envelopes, std::back_inserter(result.vanishes), &Envelope::vanishes);
    const auto rests = [&](const Envelope& e) { return e.vanishes() || e.isLevel(noise); };
    const auto& variables = dynamics.model.variables;
    if (rests(envelopes[options.variable])) {
        result.maxima = result.minima = {result.final[options.variable]};
    } else {
        result.maxima = valuesOf(extrema.maxima(), variables[options.variable].isNonnegative);
        result.minima = valuesOf(extrema.minima(), variables[options.variable].isNonnegative);
        result.period = periodOf(extrema.maxima(), envelopes[options.variable].width());
    }
    if (std::ranges::all_of(envelopes, rests)) {
        const bool diesOut = std::ranges::all_of(envelopes, &Envelope::vanishes) &&
                             std::ranges::any_of(variables, &Variable::isNonnegative);
        result.regime = diesOut ? Regime::Extinct : Regime::Steady;
    } else if (result.period) {
        result.regime = Regime::Periodic;
    } else {
        // A disturbance also grows where the solution itself does.
        const bool isBounded =
            sizeOf(result.maxima) > 4 &&
            std::ranges::max(result.maxima) <
                std::ranges::max(std::span(result.maxima).first(result.maxima.size() / 2)) +
                    (envelopes[options.variable].width() / 4);
        result.regime = result.lyapunov && isBounded && isChaotic(*result.lyapunov, kept)
                            ? Regime::Chaotic
                            : Regime::Unsettled;
    }
    return result;
}

} // namespace lucilia
