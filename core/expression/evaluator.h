#pragma once

#include "core/expression/graph.h"

#include <functional>

namespace lucilia {

/// A generous bound on the rounding error of a model's formula, relative to the size of its terms.
constexpr double formulaRounding = 1e-12;

struct Instruction {
    Op op;
    NodeId result;
    NodeId a;
    NodeId b;
    NodeId c;
};

/// The operations that compute some nodes of a graph, in order.
using Tape = std::vector<Instruction>;

/// The tape that computes `outputs`. It leaves out nodes that depend on none of the `Dependence`
/// bits in `changing`, and nodes that have a value only inside an integral.
Tape record(const Graph& graph, std::span<const NodeId> outputs, int changing = ~0);
/// The tape for the nodes of `integrands` that depend on `Graph::fraction`, which `record` omits.
Tape recordInside(const Graph& graph, std::span<const NodeId> integrands);

/// A value for each node of a graph: set the inputs, run a tape, read the outputs.
class Evaluator {
public:
    /// Computes an integral along a solution. If it returns nothing, the evaluator integrates with
    /// all inputs held at their present values.
    using Quadrature = std::function<std::optional<double>(NodeId integral)>;

    explicit Evaluator(const Graph& graph);

    double& operator[](NodeId id) { return m_values[id]; }
    double operator[](NodeId id) const { return m_values[id]; }
    int size() const { return static_cast<int>(m_values.size()); }
    void set(std::span<const NodeId> inputs, std::span<const double> values);
    std::vector<double> get(std::span<const NodeId> nodes) const;

    void run(const Tape& tape);
    void run(const Tape& tape, const Quadrature& quadrature);
    /// Like `run`, but slower: it keeps intermediate values as `long double`, so that products of
    /// populations near 1e-200 do not underflow. A tape with an integral is run as usual.
    void runWide(const Tape& tape, const Quadrature& quadrature = {});
    /// Runs a tape from `recordInside` at θ = `fraction`, once its other operands have values.
    void runInside(const Tape& tape, double fraction);
    double integrandOf(NodeId integral, double fraction);

    /// Returns the work done since the last call, in the units of a `Budget`.
    double takeWork();

private:
    /// An integrand with its last integral, which is reused until one of its `operands` changes.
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

/// The nodes that the tape of `recordInside` reads but does not compute, apart from θ.
std::vector<NodeId> operandsOf(const Graph& graph, std::span<const NodeId> integrands);

} // namespace lucilia
