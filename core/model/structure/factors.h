#pragma once

#include "core/model/model.h"

namespace lucilia {

/// Finds the factors of a rate that are linear in its own variable, such as the 1 − x of x(1 − x).
/// The variable cannot cross the level at which one vanishes. New nodes go into `graph`.
class FactorFinder {
public:
    struct Factor {
        NodeId node; ///< linear in x, with a slope that depends only on parameters
        double level;
    };

    /// `sizes` are the natural ones. A level must be the same at all values of the `moved`
    /// parameters.
    FactorFinder(const Model& model, Graph& graph, Parameters at, Vector sizes,
                 std::vector<int> moved = {});

    /// The possible factors of the variable's rate, or of a quotient of that rate. `depth` counts
    /// the levels of recursion.
    std::vector<Factor> candidatesIn(NodeId node, int variable, int depth = 0) const;
    /// f divided by a factor, written without that division. None if f does not have it.
    std::optional<NodeId> quotient(NodeId f, int variable, const Factor& factor,
                                   int depth = 0) const;
    /// The factor x − level.
    Factor factorAt(int variable, double level) const;

private:
    /// The c with node = k (x − c), where k does not depend on x, and c on nothing that changes.
    std::optional<double> rootOf(NodeId node, NodeId x) const;
    std::optional<NodeId> quotientOfParts(NodeId f, int variable, const Factor& factor,
                                          int depth) const;

    const Model& m_model;
    Graph& m_graph;
    Parameters m_at;
    Vector m_sizes;
    std::vector<int> m_moved;
};

/// Whether two levels agree to within the rounding of the few operations in a factor.
bool isSameLevel(double a, double b);

} // namespace lucilia
