#pragma once

#include "core/model/graph.h"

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

/// The tape for `outputs`, leaving out what depends on none of the kinds of input in `changing`.
Tape record(const Graph& graph, std::span<const NodeId> outputs, int changing = ~0);

/// A value for each node of a graph: set the inputs, run a tape, read the outputs.
class Evaluator {
public:
    explicit Evaluator(const Graph& graph);

    double& operator[](NodeId id) { return m_values[id]; }
    double operator[](NodeId id) const { return m_values[id]; }
    int size() const { return static_cast<int>(m_values.size()); }
    void set(std::span<const NodeId> inputs, std::span<const double> values);
    std::vector<double> get(std::span<const NodeId> nodes) const;

    void run(const Tape& tape);
    /// Slower, but with the range of `long double` between the operations, so that products of
    /// populations near 1e-200 do not underflow.
    void runWide(const Tape& tape);

private:
    std::vector<double> m_values;
    std::vector<long double> m_wideValues;
};

} // namespace lucilia
