#pragma once

#include "core/continuation/parameter_slice.h"
#include "core/model/structure/populations.h"

namespace lucilia {

/// The levels between which a variable x cycles, and which it cannot reach. An orbit holds it as
///   u = log(x − low) − log(high − x),
/// without the term of a level that is infinite, and as u = x/size if both are. So a trough keeps
/// its digits however near it comes to a level, and no unit shows in u.
struct Bounds {
    double low = -INFINITY;
    double high = INFINITY;
    double size = 1; ///< the variable's natural size

    bool operator==(const Bounds&) const = default;
    /// Whether they give the same u.
    bool isLike(const Bounds& other) const
    {
        return low == other.low && high == other.high && (isLogarithmic() || size == other.size);
    }

    bool isLogarithmic() const { return std::isfinite(low) || std::isfinite(high); }
    double coordinateOf(double x) const;
    double valueOf(double u) const;
    NodeId valueOf(Graph& graph, NodeId u) const;
    /// du/dx
    double derivativeAt(double x) const;
};

/// The bounds of each variable, which define the coordinates that an orbit is held in.
using Coordinates = std::vector<Bounds>;

/// The levels c that a variable cannot cross anywhere in a slice, since its rate has the factor x −
/// c. Zero is such a level for every population.
class Barriers {
public:
    Barriers(const Model& model, const ParameterSlice& slice);

    /// The coordinates for a cycle with these extremes. A variable that lies on a level is held as
    /// it is.
    Coordinates around(const Vector& min, const Vector& max) const;
    const Vector& sizes() const { return m_sizes; }
    /// Whether the variable is declared to be a population, or inferred to be one all over the
    /// slice.
    bool isPopulation(int variable) const;
    /// Whether it is a population that the equations keep from turning negative.
    bool staysPositive(int variable) const;
    /// Whether the variable stays at this value once it is there.
    bool holdsAt(int variable, double x) const;
    /// f / (x − level), where f is the rate of x or such a quotient of it, written so that it has
    /// no division by x − level. Returns nothing if f does not have that factor. New nodes go into
    /// `graph`.
    std::optional<NodeId> quotient(Graph& graph, NodeId f, int variable, double level) const;

private:
    const Model& m_model;
    Parameters m_at;
    Vector m_sizes;
    std::vector<int> m_moved;
    std::vector<InferredPopulation> m_inferred;
    std::vector<Vector> m_levels;
    std::vector<bool> m_isSet; ///< whether an event sets each variable, perhaps to zero
};

} // namespace lucilia
