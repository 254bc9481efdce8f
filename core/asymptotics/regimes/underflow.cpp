#include "core/asymptotics/regimes/underflow.h"

#include "core/base/number_text.h"
#include "core/integration/steppers/step_scheme.h"

namespace lucilia {

void reviewTroughs(const Dynamics& dynamics, const Parameters& at, Vector state,
                   const std::vector<int>& faded, LongRun& run)
{
    const Model& model = dynamics.model;
    Evaluator values(model.graph);
    values.set(model.parameterInputs, at);
    values.run(dynamics.ofParameters);
    const auto evaluate = [&](const Vector& there) {
        values.set(model.stateInputs, there);
        std::ranges::for_each(model.pastTerms, [&](const PastTerm& term) {
            values[term.input] = term.atRest(there[term.variable]);
        });
        values.run(dynamics.rates);
    };
    evaluate(state);
    if (!faded.empty() && std::ranges::any_of(dynamics.rates, [&](const Instruction& step) {
            return step.op == Op::Ratio && values[step.b] == 0;
        })) {
        run.lyapunov.reset();
    }
    if (!isAtRest(run.regime) || dynamics.isForced) {
        return;
    }

    // Each vanishing variable is set to this trace. It is far below any population, yet a product
    // of four is still in the range of a double. A variable that was always zero stays so.
    constexpr double trace = 1e-50;
    constexpr double closedGap = 1e-6;
    Vector traces(state.size());
    for (int i = 0; i < dynamics.firstDisturbance; ++i) {
        const int gap = i - dynamics.ownVariables;
        const double size = gap < 0 ? dynamics.sizes[i] : values[dynamics.gaps[gap].atZero];
        const bool vanishes =
            gap < 0 ? run.vanishes[i] : std::abs(state[i]) < closedGap * std::abs(size);
        traces[i] =
            vanishes && (state[i] != 0 || std::ranges::count(faded, i) > 0) ? trace * size : 0;
    }
    // Whether a variable grows from its trace, when the other traces are multiplied by `others`.
    const auto grows = [&](int variable, double others) {
        for (int i = 0; i < sizeOf(state); ++i) {
            state[i] = traces[i] == 0 ? state[i] : (i == variable ? 1 : others) * traces[i];
        }
        evaluate(state);
        return values[model.rates[variable]] / traces[variable] > 0;
    };
    // About 1/ε, so that the smaller of two traces is all but lost in their sum.
    constexpr double ratio = 1e15;
    for (int i = 0; i < dynamics.firstDisturbance; ++i) {
        if (traces[i] == 0 || !grows(i, ratio) || !grows(i, 1 / ratio) ||
            !(model.variables[i].isPopulation() || grows(i, -ratio))) {
            continue;
        }
        run.regime = Regime::Unsettled;
        if (std::ranges::count(faded, i) > 0) {
            const double work = run.outcome.work;
            run = {{Outcome::Status::Failed,
                    model.variables[i].name + " falls below " + numberText(smallestValue) +
                        ", where it is lost although it would recover",
                    {},
                    run.outcome.steps},
                   Regime::Failed,
                   run.until};
            run.outcome.work = work;
            return;
        }
    }
}

} // namespace lucilia
