#include "core/simulation/underflow.h"

namespace lucilia {

void reviewUnderflow(const Dynamics& dynamics, const Parameters& at, const std::vector<int>& faded,
                     Attractor& run)
{
    const Model& model = dynamics.model;
    Evaluator values(model.graph);
    values.set(model.parameterInputs, at);
    values.run(dynamics.ofParameters);
    const auto evaluate = [&](Vector state) {
        state.resize(model.dimension());
        values.set(model.stateInputs, state);
        std::ranges::for_each(model.pastTerms, [&](const PastTerm& term) {
            values[term.input] = term.atRest(state[term.variable]);
        });
        values.run(dynamics.rates);
    };
    evaluate(run.final);
    if (std::ranges::any_of(dynamics.rates, [&](const Instruction& step) {
            return step.op == Op::Ratio && values[step.b] == 0;
        })) {
        run.lyapunov.reset();
    }
    if (run.regime > Regime::Steady || dynamics.isForced) {
        return;
    }
    // Whether the other traces are far larger or far smaller, and of either sign unless declared.
    const auto grows = [&](int variable, double others) {
        // Far below any population, yet a product of four traces is still in the range of a double.
        constexpr double trace = 1e-50;
        Vector state = run.final;
        for (int i = 0; i < sizeOf(state); ++i) {
            state[i] = i == variable ? trace : run.vanishes[i] ? others * trace : state[i];
        }
        evaluate(state);
        return values[model.rates[variable]] > 0;
    };
    // About 1/ε, so that the smaller of two traces is all but lost in their sum.
    constexpr double ratio = 1e15;
    for (const int variable : faded) {
        if (grows(variable, ratio) && grows(variable, 1 / ratio) &&
            (model.variables[variable].isPopulation() || grows(variable, -ratio))) {
            const double spent = run.outcome.spent;
            run = {{Outcome::Status::Failed,
                    model.variables[variable].name +
                        " falls below 1e-290, where it is lost although it would recover",
                    {},
                    run.outcome.steps},
                   Regime::Failed,
                   run.until};
            run.outcome.spent = spent;
            return;
        }
    }
}

} // namespace lucilia
