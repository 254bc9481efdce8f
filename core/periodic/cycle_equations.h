#pragma once

#include "core/model/linearisation.h"
#include "core/periodic/orbit.h"

namespace lucilia {

/// A model over a line or a plane of its parameters, in which orbits are sought.
struct OrbitProblem {
    /// Throws InputError if the model has no orbits that can be followed there.
    OrbitProblem(const Model& source, ParameterSlice where, const Range& scale = {});

    const Model& model;
    ParameterSlice slice;
    Range range; ///< on which a cycle's value reports the slice's first coordinate
    Barriers barriers;
};

/// A model's equations u′ = g along a cycle, in the coordinates u of its profile: g = f du/dx.
/// All derivatives take in how the delays move with the state and the parameters.
class CycleEquations {
public:
    /// A time at which the profile is read.
    struct Reading {
        Profile::Place place;
        LagrangeBasis::Weights weights;
    };
    /// A function with v(s + 1) = μ v(s), at the nodes of a profile.
    struct Disturbance {
        ComplexVector values;
        Complex multiplier;
    };

    CycleEquations(const OrbitProblem& problem, Coordinates coordinates);

    const Model& model() const { return m_problem.model; }
    const Coordinates& coordinates() const { return m_coordinates; }
    const Parameters& parameters() const { return m_place.values; }

    /// At these fractions of the slice. False if a constant delay is negative or undefined there.
    bool moveTo(std::span<const double> fractions);
    bool moveTo(const Cycle& cycle);

    /// At one collocation point, with the real part of any disturbance added to the cycle.
    /// Everything below belongs to the last evaluation. False if a delay is negative there, or too
    /// long for the period.
    bool evaluate(const Cycle& cycle, int interval, int point,
                  const Disturbance* disturbance = nullptr);
    const Reading& reading(const PastTerm& term) const
    {
        return term.isPresent() ? m_present : m_delayed[term.delay];
    }
    double rate(int variable) const { return m_values[m_rates[variable]]; }
    /// ∂g/∂p along a coordinate of the slice.
    double rateChange(int variable, int axis) const;

    /// The entries of the A_k: the derivatives of g by the present and delayed values of u.
    const std::vector<Coefficient<double>>& coefficients() const { return m_coefficients; }
    /// How a delayed value changes with log T while the profile stays: τ u′(t − τ).
    double periodChange(const PastTerm& term) const;

private:
    Graph compile();
    NodeId rateOf(Graph& graph, int variable, const InputMap& arguments) const;

    const OrbitProblem& m_problem;
    Coordinates m_coordinates;
    std::vector<int> m_moved;
    std::vector<PastTerm> m_arguments;
    ParameterSlice::Place m_place;
    std::vector<NodeId> m_rates;
    std::vector<Coefficient<NodeId>> m_linearisation;
    std::vector<std::vector<NodeId>> m_rateChanges; // by moved parameter, then by variable
    std::vector<NodeId> m_lengths;
    std::vector<NodeId> m_heldLengths;
    std::vector<std::vector<PastTerm>> m_termsOf; // each delay
    std::vector<NodeId> m_speeds;                 // by the input of a past term: that of its u′
    Tape m_parameterTape;
    std::vector<Tape> m_lengthTapes;
    Tape m_stateTape;
    Evaluator m_values;
    Reading m_present = {};
    std::vector<Reading> m_delayed;
    std::vector<Coefficient<double>> m_coefficients;
};

} // namespace lucilia
