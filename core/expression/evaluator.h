#pragma once

#include "core/expression/graph.h"

#include <functional>

namespace lucilia {

struct Instruction {
    Op op;
    NodeId result;
    NodeId a;
    NodeId b;
    NodeId c;
};

/// The operations that compute some nodes of a graph, in order.
using Tape = std::vector<Instruction>;

/// The tape for `outputs`, leaving out what depends on none of the kinds of input in `changing`,
/// and what has a value only inside an integral.
Tape record(const Graph& graph, std::span<const NodeId> outputs, int changing = ~0);
/// The rest, for one value of `Graph::fraction`.
Tape recordInside(const Graph& graph, std::span<const NodeId> integrands);

/// A value for each node of a graph: set the inputs, run a tape, read the outputs.
class Evaluator {
public:
    /// Takes an integral along a solution. One that it leaves is taken with its inputs held.
    using Quadrature = std::function<std::optional<double>(NodeId integral)>;

    explicit Evaluator(const Graph& graph);

    double& operator[](NodeId id) { return m_values[id]; }
    double operator[](NodeId id) const { return m_values[id]; }
    int size() const { return static_cast<int>(m_values.size()); }
    void set(std::span<const NodeId> inputs, std::span<const double> values);
    std::vector<double> get(std::span<const NodeId> nodes) const;

    void run(const Tape& tape);
    void run(const Tape& tape, const Quadrature& quadrature);
    /// Slower, but with the range of `long double` between the operations, so that products of
    /// populations near 1e-200 do not underflow. A tape with an integral is run as usual.
    void runWide(const Tape& tape, const Quadrature& quadrature = {});
    /// Runs a tape from `recordInside`, once all else that it reads has its value.
    void runInside(const Tape& tape, double fraction);
    double integrandOf(NodeId integral, double fraction);

    /// What has been run since this was last asked, as the work of a `Budget`.
    double takeWork();

private:
    /// It is taken again only when one of its `operands` has changed.
    struct Integrand {
        NodeId value = 0;
        Tape tape;
        std::vector<NodeId> operands = {};
        std::vector<double> takenAt = {};
        double result = 0;
    };

    double integral(const Instruction& step);

    std::vector<double> m_values;
    std::vector<long double> m_wideValues;
    std::map<NodeId, Integrand> m_integrands;
    std::size_t m_operations = 0;
};

/// The values that `recordInside` reads from outside its tape, apart from θ.
std::vector<NodeId> operandsOf(const Graph& graph, std::span<const NodeId> integrands);

} // namespace lucilia
