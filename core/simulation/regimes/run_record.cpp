#include "core/simulation/regimes/run_record.h"

#include "core/integration/integrator.h"
#include "core/model/structure/forcing.h"

namespace lucilia {

RunRecord::RunRecord(const Dynamics& dynamics, Parameters at, const LongRunOptions& options)
    : m_dynamics(&dynamics)
    , m_at(std::move(at))
    , m_options(options)
    , m_extrema(noiseInTolerances * options.tolerance)
    , m_envelopes(dynamics.ownVariables + (observesOutput() ? 1 : 0))
{
    m_logSizes.fill(-std::numeric_limits<double>::infinity());
    m_season = options.isStroboscopic ? forcingPeriod(dynamics.model, m_at).value_or(0) : 0;
}

double RunRecord::noiseOf(const Envelope& envelope) const
{
    // Far from zero the tolerance is relative to a variable's range. That range is multiplied by
    // this, so that a run that starts near equilibrium need not come very much nearer. More would
    // take a small oscillation for rest, and less would leave a rest unsettled.
    constexpr double rangeFactor = 30;
    const double share = envelope.whole.magnitude() > 0
                             ? rangeFactor * envelope.whole.width() / envelope.whole.magnitude()
                             : 1;
    return noiseInTolerances * m_options.tolerance *
           std::clamp(share, StepControl::leastShare(m_options.tolerance), 1.0);
}

int RunRecord::blockOf(double time) const
{
    const double block =
        std::floor(blocks * (time - m_options.discard) / (m_options.until - m_options.discard));
    return static_cast<int>(std::clamp(block, -1.0, blocks - 1.0));
}

double RunRecord::endOf(int block) const
{
    return std::lerp(m_options.discard, m_options.until, (block + 1.0) / blocks);
}

void RunRecord::addRange(int block, int variable, const Range& range)
{
    Envelope& envelope = m_envelopes[variable];
    envelope.peak = std::max(envelope.peak, range.magnitude());
    envelope.whole.cover(range);
    if (&envelope == &observed()) {
        m_extrema.setRelativeNoise(noiseOf(envelope));
    }
    if (block <= 0) {
        (block < 0 ? envelope.transient : envelope.firstBlock).cover(range);
    } else if (block >= blocks / 2) {
        (block < 3 * blocks / 4 ? envelope.thirdQuarter : envelope.lastQuarter).cover(range);
    }
}

void RunRecord::addPeak(int variable, double size)
{
    m_envelopes[variable].peak = std::max(m_envelopes[variable].peak, size);
}

void RunRecord::addDisturbance(int block, double size)
{
    if (block >= 0 && size > 0) {
        m_logSizes[block] = std::max(m_logSizes[block], std::log(size) + m_logScale);
    }
}

void RunRecord::addOutput(Integrator& integrator, double from, double to, int& halvingsLeft)
{
    const auto outputAt = [&](double fraction) {
        // An inset is at most this fraction of a step, which keeps the ends of a very short one
        // apart.
        constexpr double insetsPerStep = 8;
        // Sample just inside the step, since the output may jump at its ends.
        const double inset = std::min(BreakPoints::resolution(to), (to - from) / insetsPerStep);
        const double time = std::lerp(from + inset, to - inset, fraction);
        return integrator.outputsAt(
            time, integrator.stateAt(time))[m_options.variable - m_dynamics->ownVariables];
    };
    const std::array values = {outputAt(0), outputAt(0.25), outputAt(0.5), outputAt(0.75),
                               outputAt(1)};
    const bool isKept = from >= m_options.discard;
    m_lastOutput = values.back();
    if (!allFinite(values)) {
        m_isOutputDefined = m_isOutputDefined && !isKept;
        return;
    }
    addRange(blockOf(to), m_dynamics->ownVariables,
             {std::ranges::min(values), std::ranges::max(values)});
    if (!isKept) {
        return;
    }
    const Quartic piece = Quartic::through(values);
    // A quartic through five equally spaced values errs most about this far from either end.
    constexpr double worst = 0.1;
    const double miss =
        std::abs(piece(worst) - outputAt(worst)) + std::abs(piece(1 - worst) - outputAt(1 - worst));
    // The fit may err by as much as the integration does.
    const double allowed = noiseOf(observed()) / noiseInTolerances * observed().whole.magnitude();
    // A turn within the error of the fit does not count. The margin allows for sampling that error.
    constexpr double missesPerTurn = 10;
    m_extrema.setLeastTurn(missesPerTurn * allowed);
    if (miss <= allowed) {
        m_extrema.addStep(from, to - from, piece);
    } else if (--halvingsLeft > 0 &&
               to - from > m_options.tolerance * (integrator.time() - integrator.stepStart())) {
        addOutput(integrator, from, std::midpoint(from, to), halvingsLeft);
        addOutput(integrator, std::midpoint(from, to), to, halvingsLeft);
    } else {
        // At a jump or a corner a polynomial would overshoot.
        m_extrema.add({to, values.back()});
    }
}

void RunRecord::addStep(Integrator& integrator)
{
    const int n = m_dynamics->ownVariables;
    const int block = blockOf(integrator.time());
    const Vector& state = integrator.state();
    for (int i = 0; i < n; ++i) {
        addRange(block, i, {state[i], state[i]});
        if (block >= 3 * blocks / 4) {
            m_envelopes[i].rounding = std::max(m_envelopes[i].rounding, integrator.roundingOf(i));
        }
    }
    for (int i = 0; i < n && integrator.hasJumped(); ++i) {
        const double before = integrator.stepPieces()[i](1);
        addRange(block, i, {before, before});
    }
    if (const double start = integrator.stepStart(); observesOutput()) {
        // This is enough for several corners, each of which takes log₂(1 / tolerance), or about 20.
        int halvingsLeft = 200;
        addOutput(integrator, start, integrator.time(), halvingsLeft);
    } else if (start >= m_options.discard) {
        m_extrema.addStep(start, integrator.time() - start,
                          integrator.stepPieces()[m_options.variable]);
        if (integrator.hasJumped()) {
            m_extrema.add({integrator.time(), state[m_options.variable]});
        }
    }
    while (m_season > 0 &&
           nextSample() <= integrator.time() + BreakPoints::resolution(integrator.time())) {
        // A sample at the time of a jump sees the state after it.
        const double time = nextSample();
        const Vector then = time < integrator.time() - BreakPoints::resolution(time)
                                ? integrator.stateAt(time)
                                : state;
        addSample(observesOutput() ? integrator.outputsAt(time, then)[m_options.variable - n]
                                   : then[m_options.variable]);
    }
    if (const int first = m_dynamics->firstDisturbance; sizeOf(state) > first) {
        const double size = maxNorm(std::span(state).subspan(first));
        addDisturbance(block, size);
        const auto pastSize = [&] {
            return integrator.trajectory().greatestSince(
                integrator.time() - integrator.longestDelay(), first);
        };
        if (const std::optional<double> divisor =
                rescaling(integrator.time(), size, integrator.longestDelay(), pastSize)) {
            Matrix factor(1, 1);
            factor(0, 0) = 1 / *divisor;
            integrator.mixDisturbances(factor);
        }
    }
}

std::optional<double> RunRecord::rescaling(double time, double size, double delay,
                                           const std::function<double()>& pastSize)
{
    if (size <= disturbanceLimit && (size >= 1 / disturbanceLimit || time < m_nextRescaling)) {
        return std::nullopt;
    }
    // Between its returns through a long delay, a disturbance may all but vanish.
    size = std::max(size, pastSize());
    if (!std::isnormal(size) || std::abs(std::log(size)) < std::log(disturbanceLimit) / 2) {
        // Each check reads the whole delay, so checks are spaced out, and it may shrink between
        // them.
        constexpr double looksPerDelay = 8;
        m_nextRescaling = time + (delay / looksPerDelay);
        return std::nullopt;
    }
    m_logScale += std::log(size);
    return size;
}

} // namespace lucilia
