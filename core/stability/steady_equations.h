#pragma once

#include "core/model/linearisation.h"
#include "core/stability/characteristic.h"

namespace lucilia {

/// A model's equations for a state at rest, where every delayed value is the present one, with
/// their exact derivatives. It keeps its last values, so each thread needs its own.
class SteadyEquations {
public:
    /// A delay such as a − b may come out this far below zero by rounding, and is then zero.
    static constexpr double delayRounding = 1e-12;

    explicit SteadyEquations(const Model& model);

    const Model& model() const { return m_model; }
    bool hasKinks() const { return !m_kinks.empty(); }

    void evaluate(const Vector& state, const Parameters& at);
    /// These belong to the last evaluation.
    double rate(int variable) const { return m_values[m_rates[variable]]; }
    double termSize(int variable) const { return m_values[m_termSizes[variable]]; }
    /// Of f(x, …, x), which is Σ A_k.
    Matrix jacobian() const;
    /// With `changes`, as it changes along the direction last given to `characteristic`.
    Kernel kernelOf(const PastTerm& term, bool changes = false) const;
    /// For each kernel of the characteristic matrix, a term that has it.
    const std::vector<PastTerm>& kernelTerms() const { return m_kernels; }
    /// The derivative of the rates along a direction in the parameters.
    Vector rateChanges(const Parameters& direction);

    /// Evaluates at `state`, or just beside it where the derivatives exist only as a limit.
    /// False where they depend on the side from which it is approached, or a delay is negative.
    bool prepareLinearisation(const Vector& state, const Parameters& at);
    /// The linearisation just prepared, changing along a direction if one is given.
    Characteristic characteristic(const Vector& stateDirection = {},
                                  const Parameters& direction = {});

private:
    Graph compile();
    Vector coefficientValues() const;

    const Model& m_model;
    std::vector<NodeId> m_rates;
    std::vector<NodeId> m_termSizes;
    std::vector<NodeId> m_delays;
    std::vector<NodeId> m_kinks;
    std::vector<NodeId> m_kinkSizes;
    std::vector<Coefficient<NodeId>> m_coefficients;
    std::vector<NodeId> m_coefficientChanges;
    std::vector<PastTerm> m_kernels; ///< one term for each different kernel
    std::vector<int> m_kernelOf;     ///< each coefficient
    std::vector<NodeId> m_stateDirection;
    std::vector<NodeId> m_parameterDirection;
    std::vector<NodeId> m_rateChanges;
    std::vector<NodeId> m_delayChanges;
    Tape m_valueTape;
    Tape m_rateChangeTape;
    Tape m_changeTape;
    Evaluator m_values;
};

} // namespace lucilia
