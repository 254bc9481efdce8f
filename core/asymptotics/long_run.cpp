#include "core/asymptotics/long_run.h"

#include "core/asymptotics/regimes/regime_review.h"
#include "core/asymptotics/regimes/run_record.h"
#include "core/integration/integrator.h"

#include <ranges>

namespace lucilia {
namespace {

/// The end of a run as a history, a little disturbed so that it can leave what has become unstable.
Past pastOf(const Integrator& integrator, const Dynamics& dynamics, const Vector& sizes,
            double sign)
{
    return [trajectory = integrator.trajectory(), end = integrator.time(),
            variables = dynamics.model.variables, sizes, sign](int variable, double time) {
        const auto [step, fraction] = trajectory.locate(
            std::max(end + std::min(time, 0.0), trajectory.start(0)), trajectory.size() - 1);
        const double value = trajectory.pieces(step)[variable](fraction);

        // Of its first size, what a population that died out returns with. Less takes longer to
        // invade; more would come near the share at which `RunRecord` takes it for vanished.
        constexpr double trace = 1e-8;
        // Of its first size, added to a value's own so that a variable at zero is moved too.
        constexpr double leastSize = 0.01;
        // The cosine only makes the variables' nudges unequal, to break any symmetry.
        const double perturbation = perturbationShare * sign * std::cos(1.0 + variable);
        if (variable >= sizeOf(sizes)) {
            // A gap keeps its sign, and comes back from a trace as a population does.
            return std::copysign(std::max(std::abs(value) * (1 + perturbation), smallestTrace),
                                 value);
        }
        return variables[variable].isPopulation() && value >= 0
                   ? std::max(value * (1 + perturbation), trace * sizes[variable])
                   : value + (perturbation * (std::abs(value) + (leastSize * sizes[variable])));
    };
}

} // namespace

std::string nameOf(Regime regime)
{
    constexpr std::array names = {"extinct",   "steady",   "periodic", "quasi-periodic", "chaotic",
                                  "unsettled", "diverged", "negative", "failed"};
    return names.at(static_cast<std::size_t>(regime));
}

LongRun runOnce(const Dynamics& dynamics, const Parameters& at, const LongRunOptions& options,
                const Progress& progress, WarmStart* warmStart)
{
    RunRecord record(dynamics, at, options);
    IntegratorOptions stepping = record.integratorOptions();
    stepping.past = warmStart != nullptr ? warmStart->past : Past();
    Integrator integrator(dynamics, at, stepping, progress);
    for (int i = 0; i < dynamics.ownVariables; ++i) {
        record.addRange(-1, i, integrator.state()[i], integrator.state()[i]);
        if (warmStart != nullptr && sizeOf(warmStart->sizes) == i) {
            warmStart->sizes.push_back(std::isnormal(integrator.state()[i])
                                           ? std::abs(integrator.state()[i])
                                           : dynamics.sizes[i]);
        }
        // A population that starts from a trace is judged by the size that it once had.
        if (warmStart != nullptr) {
            record.addPeak(i, warmStart->sizes[i]);
        }
    }
    // What a run does below zero says nothing of populations, and may be very costly.
    constexpr int mostStepsBelowZero = 100'000;
    const auto isBelowZero = [&](int i) {
        return integrator.state()[i] < -dynamics.sizes[i] &&
               dynamics.model.variables[i].seemsNonnegative;
    };
    int stepsBelowZero = 0;
    while (stepsBelowZero < mostStepsBelowZero && integrator.advance()) {
        record.addStep(integrator);
        stepsBelowZero +=
            std::ranges::any_of(std::views::iota(0, dynamics.ownVariables), isBelowZero) ? 1 : 0;
    }
    Outcome outcome = integrator.outcome();
    if (stepsBelowZero == mostStepsBelowZero) {
        outcome.status = Outcome::Status::Failed;
        outcome.message = "the run was given up, as a population stays far below zero";
    }
    if (warmStart != nullptr) {
        warmStart->sign = -warmStart->sign;
        warmStart->past = outcome.isDone()
                              ? pastOf(integrator, dynamics, warmStart->sizes, warmStart->sign)
                              : Past();
    }
    LongRun run = record.judge(outcome, integrator.state());
    run.regime = stepsBelowZero == mostStepsBelowZero ? Regime::Negative : run.regime;
    return run;
}

LongRun longRunOf(const Dynamics& dynamics, const Parameters& at, const LongRunOptions& options,
                  const Progress& progress, WarmStart* warmStart)
{
    const std::optional<WarmStart> before =
        warmStart != nullptr ? std::optional(*warmStart) : std::nullopt;
    LongRun run = runOnce(dynamics, at, options, progress, warmStart);

    reviewRegimes(dynamics, {&run, 1}, options, [&](const Rerun& rerun) {
        std::optional<WarmStart> again = before;
        const std::pair had(run.perturbation, run.until);
        rerun.finish(0, runOnce(rerun.dynamics, at, rerun.options, progress.silent(),
                                again ? &*again : nullptr));
        if (again && std::pair(run.perturbation, run.until) != had) {
            *warmStart = *again;
        }
    });
    return run;
}

} // namespace lucilia
