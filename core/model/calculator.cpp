#include "core/model/calculator.h"

#include "core/numerics/quadrature/univariate.h"

namespace lucilia {

Calculator::Calculator(const Model& model, const Parameters& at)
    : m_model(model)
    , m_values(model.graph)
{
    m_values.set(model.parameterInputs, at);
}

double Calculator::operator()(NodeId node)
{
    // This allows zeros nested three deep. Each further level costs a hundred times more.
    constexpr int mostEvaluations = 1'000'000;
    m_evaluationsLeft = mostEvaluations;
    return evaluate(node);
}

double Calculator::evaluate(NodeId node)
{
    if (--m_evaluationsLeft < 0) {
        return NAN;
    }
    const auto [entry, isNew] = m_plans.try_emplace(node);
    Plan& plan = entry->second;
    if (isNew) {
        plan.tape = record(m_model.graph, {&node, 1});
        const std::vector<NodeId> used = m_model.graph.ancestry({&node, 1});
        for (const RootProblem& zero : m_model.zeros) {
            if (std::ranges::binary_search(used, zero.result)) {
                plan.zeros.push_back(&zero);
            }
        }
    }
    for (const RootProblem* zero : plan.zeros) {
        m_values[zero->result] = firstZero(*zero);
    }
    m_values.run(plan.tape);
    return m_values[node];
}

double Calculator::firstZero(const RootProblem& zero)
{
    // The bracket is searched in this many pieces. Two zeros in one piece hide each other, but the
    // cost of nested zeros is a power of this number.
    constexpr int pieces = 32;
    const auto f = [&](double x) {
        m_values[zero.variable] = x;
        return evaluate(zero.expression);
    };
    const double from = evaluate(zero.from);
    const Range range{from, evaluate(zero.to)};
    double before = f(from);
    for (int i = 1; i <= pieces && range.isValid() && m_evaluationsLeft > 0; ++i) {
        double left = range.at((i - 1.0) / pieces);
        double right = range.at(1.0 * i / pieces);
        const double atEnd = f(right);
        double after = atEnd;
        // At an end the expression may be undefined or infinite, as log(x) is at 0. The piece is
        // then halved towards that end, until the other sign turns up.
        constexpr int mostHalvings = 1100;
        for (int count = 0; count < mostHalvings && std::isfinite(before) != std::isfinite(after);
             ++count) {
            const double middle = std::midpoint(left, right);
            const double value = f(middle);
            const bool isLeftGood = std::isfinite(before);
            const bool movesLeft =
                (std::isfinite(value) && value * (isLeftGood ? before : after) > 0) == isLeftGood;
            if (middle == left || middle == right) {
                break;
            }
            std::tie(movesLeft ? left : right, movesLeft ? before : after) =
                std::pair(middle, value);
        }
        if (std::isfinite(before + after) && before * after <= 0) {
            const double x = bracketedRoot(f, left, right, before, after);
            // A pole or a jump changes the sign too, but leaves |f| large. At a zero it falls to
            // rounding, far below this share of its values at the ends.
            constexpr double mostResidual = 1e-6;
            if (std::abs(f(x)) <= mostResidual * std::max(std::abs(before), std::abs(after))) {
                return x;
            }
        }
        before = atEnd;
    }
    return NAN;
}

} // namespace lucilia
