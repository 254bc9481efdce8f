#pragma once

#include "core/model/linearisation.h"
#include "core/numerics/quadrature/panels.h"
#include "core/orbits/orbit.h"

namespace lucilia {

/// A function with v(s + 1) = μ v(s), at the nodes of a profile.
struct Disturbance {
    ComplexVector values;
    Complex multiplier;
};

/// Reads a cycle's past into the inputs of a model's terms, at one time of the cycle.
class CyclePast {
public:
    /// A time at which the profile is read.
    struct Reading {
        Profile::Place place = {};
        LagrangeBasis::Weights weights = {};
        LagrangeBasis::Weights slopes = {}; ///< by the fraction of the interval
        double age = 0;
        /// For a distributed delay, these are the fraction θ of the reading and its weight in an
        /// integral.
        double fraction = 0;
        double share = 1;
    };

    /// `graph` has the `moving` delays, and the `outputs` that will be evaluated.
    CyclePast(const Model& model, Graph& graph, const MovingDelays& moving,
              std::span<const NodeId> outputs);

    /// What must have a value before the past is read, as far as it is constant.
    const std::vector<NodeId>& needs() const { return m_needs; }

    /// Reads all the terms at the phase `time`, where the `present` is read. The real part of any
    /// disturbance is added to the cycle. Returns false if a delay is negative, or too long for the
    /// period.
    bool read(Evaluator& values, const Cycle& cycle, double time, const Reading& present,
              const Disturbance* disturbance);
    /// The readings of a delay. A point delay has exactly one.
    const std::vector<Reading>& readings(int delay) const { return m_delays[delay].readings; }
    /// The input for the derivative of a term by the time.
    NodeId speedOf(const PastTerm& term) const { return m_speeds[term.input]; }
    /// Sets the inputs that are read at one fraction θ of a distributed delay: its own terms, and
    /// those of the `others`.
    void enter(int delay, const Reading& reading, const std::vector<int>& others);
    std::optional<double> integral(NodeId node);
    /// The distributed delays that the integrands read.
    std::vector<int> distributedDelaysIn(const Graph& graph,
                                         std::span<const NodeId> integrands) const;

    /// How many readings have been made so far.
    double count() const { return m_count; }

private:
    struct Lag {
        std::vector<PastTerm> terms = {};
        std::array<NodeId, 2> ends;
        std::array<NodeId, 2> held;
        Tape tape = {};
        std::vector<Reading> readings = {};
        /// Whether the delay belongs to a threshold whose speed switches with the season. Those
        /// switches are on the mesh, so its integral is taken over the intervals, although it reads
        /// no variable.
        bool readsSeason = false;
        /// For a distributed delay, this is the sum of its kernels. The panels approximate that
        /// sum, and are made again when its operands change.
        NodeId kernel = Graph::zero;
        Tape kernelTape = {};
        std::vector<NodeId> operands = {};
        Vector madeAt = {};
        std::vector<SeriesPanel> panels = {};
    };

    bool readDelay(int index);
    void distributeReadings(Lag& lag);
    void addReadings(Lag& lag, double from, double to);
    Reading readingAt(double age) const;
    double valueAt(const Reading& reading, const LagrangeBasis::Weights& weights,
                   int variable) const;
    void setTerms(const Lag& lag, const Reading& reading);

    const Model& m_model;
    std::vector<Lag> m_delays;
    std::vector<NodeId> m_speeds; // by the input of a past term
    std::vector<NodeId> m_thresholds;
    std::vector<Tape> m_thresholdTapes;
    std::map<NodeId, std::vector<int>> m_integrals; ///< with the distributed delays that each reads
    std::vector<NodeId> m_needs;
    double m_count = 0;
    // These belong to the last reading.
    Evaluator* m_values = nullptr;
    const Cycle* m_cycle = nullptr;
    const Disturbance* m_disturbance = nullptr;
    Reading m_present;
    double m_time = 0;
    double m_period = 1;
};

} // namespace lucilia
