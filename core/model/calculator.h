#pragma once

#include "core/model/model.h"

namespace lucilia {

/// Evaluates expressions in a model's parameters, solving for the zeros that they contain.
class Calculator {
public:
    Calculator(const Model& model, const Parameters& at);

    void set(NodeId input, double value) { m_values[input] = value; }
    /// NaN where a zero does not exist.
    double operator()(NodeId node);

private:
    struct Plan {
        std::vector<const RootProblem*> zeros;
        Tape tape;
    };

    double evaluate(NodeId node);
    double firstZero(const RootProblem& zero);

    const Model& m_model;
    Evaluator m_values;
    std::map<NodeId, Plan> m_plans;
    int m_evaluationsLeft = 0;
};

} // namespace lucilia
