#pragma once

#include "core/model/structure/forcing.h"
#include "core/orbits/collocation/cycle_past.h"
#include "core/orbits/collocation/discontinuities.h"

namespace lucilia {

/// A model over a line or a plane of its parameters, in which orbits are sought.
struct OrbitProblem {
    /// Throws InputError if the model has no orbits that can be followed there.
    OrbitProblem(const Model& source, ParameterSlice where, const Range& scale = {});

    Parameters parametersAt(double value) const { return slice.valuesAt(range.fractionOf(value)); }

    const Model& model;
    ParameterSlice slice;
    /// A cycle's value is the slice's first coordinate, on the scale of this range.
    Range range;
    Barriers barriers;
    /// The forcing of a periodic model. Its orbits take a whole number of its periods, and keep its
    /// phase.
    std::optional<Forcing> forcing;
};

/// A model's equations u′ = g along a cycle, in the coordinates u of its profile: g = f du/dx.
/// All derivatives take in how the delays move with the state and the parameters. Over the interval
/// of an event, g is the constant rate that makes its jump.
class CycleEquations {
public:
    /// The derivatives of one g by one variable at the nodes of an interval.
    struct Coupling {
        int row;
        int variable;
        int interval;
        int turn;
        LagrangeBasis::Weights weights;
        /// An entry of an A_k. It is the sum of the weights, except for a neutral term.
        double value;
        bool isPresent;
        bool isNeutral;
    };

    CycleEquations(const OrbitProblem& problem, Coordinates coordinates);

    const OrbitProblem& problem() const { return m_problem; }
    const Model& model() const { return m_problem.model; }
    const Coordinates& coordinates() const { return m_coordinates; }
    const Parameters& parameters() const { return m_place.values; }

    /// Sets the parameters to these fractions of the slice, for a cycle that takes so many periods
    /// of the forcing. Returns false if a constant delay is negative or undefined there.
    bool moveTo(std::span<const double> fractions, int forcingPeriods);
    bool moveTo(const Cycle& cycle);
    /// For a periodic model, these give how many periods of the forcing the cycle takes, how long
    /// that is, and the derivative of that time's logarithm along a coordinate of the slice.
    int forcingPeriods() const { return m_forcingPeriods; }
    double forcedPeriod() const
    {
        return m_forcingPeriods * m_problem.forcing.value().multiple * m_values[m_season];
    }
    double forcedPeriodChange(int axis) const;
    const Discontinuities& discontinuities() const { return m_discontinuities; }
    /// From now on, `rateChange` takes in that the points of the mesh move at these speeds along
    /// each coordinate.
    void setMeshSpeeds(std::vector<Vector> speeds) { m_meshSpeeds = std::move(speeds); }

    /// Evaluates the equations at one collocation point, with the real part of any disturbance
    /// added to the cycle. Everything below belongs to the last evaluation. Returns false if a
    /// delay is negative there, or too long for the period.
    bool evaluate(const Cycle& cycle, int interval, int point,
                  const Disturbance* disturbance = nullptr);
    double rate(int variable) const { return m_scale * m_values[m_law->rates[variable]]; }
    /// ∂g/∂p along a coordinate of the slice, while the profile's values and the period stay.
    double rateChange(int variable, int axis) const;
    /// ∂g/∂log T, while the profile stays.
    double periodChange(int variable) const { return m_periodChanges[variable]; }
    const std::vector<Coupling>& couplings() const { return m_couplings; }

    /// The work of its integrals so far, in the unit of `SparseSolver::work`.
    double work() const;
    /// As `Evaluator::takeWork`.
    double takeWork() { return m_values.takeWork(); }

private:
    /// The equations, or the jump of an event.
    struct Law {
        std::vector<NodeId> rates = {};
        std::vector<Coefficient<NodeId>> linearisation = {}; ///< by the present and point delays
        struct DelayDistribution {
            std::vector<Coefficient<NodeId>> densities;
            Tape tape;
            std::vector<int> reads;
        };
        std::map<int, DelayDistribution> distributions = {};
        std::vector<std::vector<NodeId>> rateChanges = {}; // by moved parameter, then by variable
        std::vector<NodeId> timeChanges = {};
        std::vector<NodeId> outputs = {};
        Tape tape = {};
    };

    Graph compile();
    NodeId rateOf(Graph& graph, int variable, const InputMap& arguments) const;
    Law lawOf(Graph& graph, std::vector<NodeId> rates) const;
    void couple(const Cycle& cycle, const Coefficient<NodeId>& coefficient,
                const CyclePast::Reading& reading, Coupling& into);
    void addCouplings(const Cycle& cycle);
    double meshSpeedAt(int axis, const Profile::Place& place) const;

    const OrbitProblem& m_problem;
    Coordinates m_coordinates;
    std::vector<int> m_moved;
    std::vector<PastTerm> m_arguments;
    ParameterSlice::Place m_place;
    std::vector<Law> m_laws;
    std::optional<CyclePast> m_past;
    NodeId m_season = Graph::one;
    std::vector<NodeId> m_seasonChanges;
    Tape m_parameterTape;
    Evaluator m_values;
    std::optional<DiscontinuityFinder> m_discontinuityFinder;
    int m_forcingPeriods = 1;
    Discontinuities m_discontinuities;
    std::vector<Vector> m_meshSpeeds;
    // These belong to the last evaluation.
    const Law* m_law = nullptr;
    double m_scale = 1;
    CyclePast::Reading m_present;
    std::vector<Coupling> m_couplings;
    Vector m_periodChanges;
    std::array<Vector, 2> m_meshChanges;
};

} // namespace lucilia
