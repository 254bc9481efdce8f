#pragma once

#include "core/base/progress.h"
#include "core/model/linearisation.h"
#include "core/spectrum/characteristic.h"

namespace lucilia {

/// The tapes of a function of a state and the parameters. While the parameters stay as they were,
/// only the part that depends on the state is run again.
struct StateTapes {
    Tape whole;
    Tape ofState;
    std::optional<Parameters> lastParameters;

    void run(Evaluator& values, const Model& model, const Vector& state, const Parameters& at);
};

/// A model's equations for a state at rest, where every delayed value is the present one, with
/// their exact derivatives. It keeps its last values, so each thread needs its own.
class SteadyEquations {
public:
    /// It measures the variables by their `naturalSizes` at the `usual` parameters.
    SteadyEquations(const Model& model, const Parameters& usual, const Progress& progress);

    const Model& model() const { return m_model; }
    const Vector& sizes() const { return m_sizes; }
    const Progress& progress() const { return m_progress; }
    bool hasKinks() const { return !m_kinks.empty(); }

    void evaluate(const Vector& state, const Parameters& at);
    /// These belong to the last evaluation.
    double rate(int variable) const { return m_values[m_rates[variable]]; }
    double termSize(int variable) const { return m_values[m_termSizes[variable]]; }
    /// All the rates, each divided by the natural size of its variable.
    Vector scaledRates() const { return quotients(m_values.get(m_rates), m_sizes); }
    /// The Jacobian of f(x, …, x), which is Σ A_k. Its entries keep their places, and the diagonal
    /// is among them.
    const SparseMatrix& jacobian();
    /// The least and the greatest age that a delay reads. For a distributed delay, they come in the
    /// order of its ends.
    std::array<double, 2> agesOf(int delay) const;
    double lengthOf(const Threshold& threshold) const { return m_values[threshold.atRest]; }
    /// A term that has this kernel of the characteristic matrix.
    const PastTerm& termOf(int kernel) const { return m_kernels[kernel].term; }
    /// The derivative of the rates along a direction in the parameters.
    Vector rateChanges(const Parameters& direction);

    /// Evaluates at `state`, or just beside it where the derivatives exist only as a limit. Returns
    /// false where they depend on the side from which it is approached, or a delay is negative.
    bool prepareLinearisation(const Vector& state, const Parameters& at);
    /// The linearisation just prepared, for the variables divided by their `sizes`. It has
    /// derivatives along a direction if one is given.
    Characteristic characteristic(const Vector& stateDirection = {},
                                  const Parameters& direction = {});

private:
    /// A kernel of the characteristic matrix.
    struct Reading {
        PastTerm term;
        NodeId density = Graph::one; ///< a function of θ, for a distributed delay
        NodeId mass = Graph::one;    ///< K(0)
        NodeId change = Graph::zero; ///< the derivative of the density
        Tape tape = {};
        Tape changeTape = {};
        /// The density's panels, with the operands and the values that they were made from.
        std::vector<NodeId> operands = {};
        Vector madeAt = {};
        std::vector<SeriesPanel> panels = {};
    };

    Graph compile();
    void addCoefficients(Graph& graph, const InputMap& atRest);
    /// The kernel, and the factor that was taken out of its density to give that the size one.
    std::pair<Kernel, double> kernelOf(Reading& reading, bool changes);
    /// What turns a coefficient into that of the variables divided by their sizes.
    double factorOf(const Coefficient<NodeId>& coefficient) const
    {
        return m_sizes[coefficient.term.variable] / m_sizes[coefficient.row];
    }
    Vector coefficientValues() const;

    const Model& m_model;
    Vector m_sizes;
    Progress m_progress;
    std::vector<NodeId> m_rates;
    std::vector<NodeId> m_termSizes;
    std::vector<NodeId> m_delays; ///< for each delay its length, and then its two ends
    std::vector<NodeId> m_kinks;
    std::vector<NodeId> m_kinkSizes;
    std::vector<Coefficient<NodeId>> m_coefficients;
    std::vector<NodeId> m_coefficientChanges;
    std::vector<Reading> m_kernels;
    std::vector<int> m_kernelOf; ///< for each coefficient
    std::vector<int> m_entryOf;  ///< for each coefficient, its entry in the Jacobian
    SparseMatrix m_jacobian;
    std::vector<NodeId> m_stateDirection;
    std::vector<NodeId> m_parameterDirection;
    std::vector<NodeId> m_rateChanges;
    std::vector<NodeId> m_delayChanges;
    StateTapes m_tapes;
    Tape m_rateChangeTape;
    Tape m_changeTape;
    Evaluator m_values;
};

} // namespace lucilia
