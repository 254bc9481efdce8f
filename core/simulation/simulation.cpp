#include "core/simulation/simulation.h"

#include "core/integration/integrator.h"
#include "core/simulation/run_length.h"

namespace lucilia {
namespace {

class Recorder {
public:
    Recorder(Integrator& integrator, const Model& model, const SimulationOptions& options)
        : m_integrator(integrator)
        , m_model(model)
        , m_options(options)
        , m_result(noRows())
        , m_extents(model.dimension())
        , m_isUndefined(model.outputs.size())
    {
    }

    void add(double time, const Vector& state)
    {
        // A block takes a megabyte, or some tens of megabytes as text.
        constexpr std::size_t numbersPerBlock = 1 << 17;
        if (m_options.onRows && m_options.times.empty() &&
            m_result.times.size() * (1 + m_result.values.size()) >= numbersPerBlock) {
            survey();
            m_options.onRows(std::exchange(m_result, noRows()));
        }
        m_result.times.push_back(time);
        const Vector outputs =
            !m_model.outputs.empty() ? m_integrator.outputsAt(time, state) : Vector();
        for (std::size_t i = 0, n = m_model.variables.size(); i < m_result.values.size(); ++i) {
            m_result.values[i].push_back(i < n ? state[i] : outputs[i - n]);
        }
    }

    /// `time` lies in the step just taken.
    void add(double time, bool isBeforeJump = false)
    {
        const bool isAtEnd =
            m_integrator.hasJumped()
                ? time >= m_integrator.time() - BreakPoints::resolution(time) && !isBeforeJump
                : time == m_integrator.time();
        add(time, isAtEnd ? m_integrator.state() : m_integrator.stateAt(time));
        for (int term = 0; term < sizeOf(m_result.pastTerms); ++term) {
            m_result.pastTerms[term].push_back(m_integrator.pastTermAt(term, time));
        }
    }

    Simulation finish()
    {
        m_result.outcome = m_integrator.outcome();
        m_result.outcome.notes.add(m_model.notesOnHistory());
        survey();
        for (int i = 0; i < m_model.dimension(); ++i) {
            if (const auto [least, size] = m_extents[i];
                m_model.variables[i].seemsNonnegative && least < -negativeShare * size) {
                m_result.outcome.notes.add(negativePopulation(m_model.variables[i].name));
            }
        }
        for (int i = 0; i < sizeOf(m_model.outputs); ++i) {
            if (m_isUndefined[i]) {
                m_result.outcome.notes.add(undefinedOutput(m_model.outputs[i].name));
            }
        }
        return std::move(m_result);
    }

private:
    Simulation noRows() const
    {
        return {{},
                {},
                std::vector<Vector>(m_model.variables.size() + m_model.outputs.size()),
                std::vector<Vector>(m_options.withPastTerms ? m_model.pastTerms.size() : 0)};
    }

    /// Keeps what the notes need to know of the rows.
    void survey()
    {
        for (int i = 0; i < m_model.dimension() && !m_result.times.empty(); ++i) {
            auto& [least, size] = m_extents[i];
            least = std::min(least, std::ranges::min(m_result.values[i]));
            size = std::max(size, maxNorm(m_result.values[i]));
        }
        for (int i = 0; i < sizeOf(m_model.outputs); ++i) {
            m_isUndefined[i] =
                m_isUndefined[i] || !allFinite(m_result.values[m_model.dimension() + i]);
        }
    }

    Integrator& m_integrator;
    const Model& m_model;
    const SimulationOptions& m_options;
    Simulation m_result;
    std::vector<std::pair<double, double>> m_extents; ///< the least value and the greatest size
    std::vector<bool> m_isUndefined;
};

void recordForDrawing(Integrator& integrator, Recorder& recorder, const SimulationOptions& options)
{
    // Enough to draw a step's quartic as a smooth line.
    constexpr double pointsPerStep = 3;
    // About a point for each pixel.
    constexpr double fewestPoints = 1000;
    const double span = options.until - options.from;
    const double closest = span / options.mostPoints;
    const double furthest = span / fewestPoints;
    std::optional<double> last;
    double jumps = 0;
    while (integrator.advance()) {
        const double gap = std::clamp((integrator.time() - integrator.stepStart()) / pointsPerStep,
                                      closest, furthest);
        // Use this step's spacing from the last point, so that a wide earlier one skips no narrow
        // peak.
        double time =
            last ? std::max(*last + gap, integrator.stepStart()) : std::max(options.from, 0.0);
        while (time < integrator.time()) {
            recorder.add(time);
            last = time;
            time = std::max(time + gap, std::nextafter(time, options.until));
        }
        if (integrator.hasJumped() && integrator.time() >= options.from &&
            ++jumps < options.mostPoints) {
            recorder.add(integrator.time(), true);
            recorder.add(integrator.time());
            last = integrator.time();
        }
    }
    if (integrator.outcome().isDone() && last != options.until) {
        recorder.add(options.until);
    }
}

void recordAt(Integrator& integrator, Recorder& recorder, Vector times, int dimension)
{
    std::ranges::sort(times);
    for (const double time : times) {
        while (integrator.time() < time && integrator.advance()) {
        }
        if (!integrator.outcome().isDone()) {
            return;
        }
        if (time > 0) {
            recorder.add(time);
            continue;
        }
        Vector state = integrator.state();
        for (int i = 0; i < dimension && time < 0; ++i) {
            state[i] = integrator.history(i, time);
        }
        recorder.add(time, state);
    }
}

/// Puts the rows of a run back into the order in which they were asked for.
Simulation inOrderOf(const Vector& wanted, const Simulation& sorted)
{
    Simulation result{sorted.outcome,
                      {},
                      std::vector<Vector>(sorted.values.size()),
                      std::vector<Vector>(sorted.pastTerms.size())};
    for (const double time : wanted) {
        const auto row = std::ranges::lower_bound(sorted.times, time);
        if (row != sorted.times.end()) {
            result.times.push_back(time);
            for (std::size_t i = 0; i < sorted.values.size(); ++i) {
                result.values[i].push_back(sorted.values[i][row - sorted.times.begin()]);
            }
            for (std::size_t i = 0; i < sorted.pastTerms.size(); ++i) {
                result.pastTerms[i].push_back(sorted.pastTerms[i].at(row - sorted.times.begin()));
            }
        }
    }
    return result;
}

} // namespace

Simulation simulate(const Model& model, const Parameters& at, const SimulationOptions& options,
                    const Progress& progress)
{
    const Dynamics dynamics(model);
    const Perturbation perturbation = perturbationFor(dynamics, at, options.until, progress);
    Integrator integrator(dynamics, at,
                          {.until = options.until,
                           .tolerance = options.tolerance,
                           .perturbation = options.mayPerturb ? perturbation : Perturbation::None},
                          progress);
    Recorder recorder(integrator, model, options);
    if (options.times.empty()) {
        recordForDrawing(integrator, recorder, options);
    } else {
        recordAt(integrator, recorder, options.times, model.dimension());
    }
    Simulation result = recorder.finish();
    if (perturbation != Perturbation::None && !options.mayPerturb) {
        result.outcome.notes.add({Note::Kind::Doubt,
                                  "the history sits on an unstable equilibrium: the solution stays "
                                  "there, but would leave it after the least disturbance"});
    }
    if (!options.times.empty()) {
        return inOrderOf(options.times, result);
    }
    return result;
}

Perturbation perturbationFor(const Dynamics& dynamics, const Parameters& at, double until,
                             const Progress& progress)
{
    // Most runs show in a few steps that they are not at rest. A sweep's tolerance will do.
    const double tolerance = LongRunOptions().tolerance;
    // Steps at rest are long, so this bounds the probe's cost and seldom ends it.
    constexpr std::int64_t mostSteps = 5000;
    Integrator probe(
        dynamics, at,
        {.until = until, .tolerance = tolerance, .stepLimit = mostSteps, .isProbe = true},
        progress);
    const Vector start = probe.state();
    while (probe.advance()) {
        if (!std::ranges::equal(probe.state(), start, [](double x, double first) {
                return std::abs(x - first) <= stillness * std::abs(first);
            })) {
            return Perturbation::None;
        }
    }
    if (!probe.outcome().isDone() || until <= 0) {
        return Perturbation::None;
    }
    // The probe's length is kept between these multiples of the usual duration. Its second half
    // must show a disturbance grow, and a very long run should not be paid for twice.
    constexpr double shortest = 2;
    constexpr double longest = 16;
    const double usual = usualDuration(dynamics.source(), at);
    const double length = std::clamp(until, shortest * usual, longest * usual);
    return runUntilSettled(dynamics, at, {.until = length, .discard = length / 2},
                           progress.silent())
        .perturbation;
}

} // namespace lucilia
