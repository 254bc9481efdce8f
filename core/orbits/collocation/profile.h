#pragma once

#include "core/numerics/linear/matrix.h"

#include <array>
#include <functional>

namespace lucilia {

/// Lagrange's polynomials on equally spaced nodes in [0, 1], with the points to collocate at.
class LagrangeBasis {
public:
    static constexpr int highestDegree = 8;
    using Weights = std::array<double, highestDegree + 1>;

    static const LagrangeBasis& ofDegree(int degree);

    Weights values(double s) const { return derivativesOfOrder<0>(s); }
    Weights derivatives(double s) const { return derivativesOfOrder<1>(s); }
    Weights secondDerivatives(double s) const { return derivativesOfOrder<2>(s); }
    /// Their coefficients of s^degree: the highest derivative, divided by degree!.
    const Weights& leading() const { return m_coefficients[m_degree]; }
    /// Their integrals over [0, 1].
    Weights integrals() const;
    /// Radau's points: the zeros of (Pₘ - Pₘ₋₁)(2s - 1) for the degree m, the last of which is 1.
    /// Unlike Gauss's, they damp what is too fast for the mesh, so that it cannot pass for a
    /// Floquet multiplier near one.
    const Vector& points() const { return m_points; }
    /// The weights of the quadrature rule over [0, 1] on those points.
    const Vector& quadratureWeights() const { return m_quadratureWeights; }

private:
    explicit LagrangeBasis(int degree);
    template <int Order> Weights derivativesOfOrder(double s) const;

    int m_degree;
    std::array<Weights, highestDegree + 1> m_coefficients = {}; // by power of s - 1/2, then by node
    Vector m_points;
    Vector m_quadratureWeights;
};

/// A continuous piecewise polynomial of period one.
struct Profile {
    struct Place {
        int interval;
        double fraction;
        int turn; ///< how many periods lie between it and [0, 1)
    };

    /// Even a pure sine needs room for the disturbances that decide its stability.
    static constexpr int fewestIntervals = 10;
    /// An event takes an interval this long, over which the profile is a straight line.
    static constexpr double jumpLength = 1e-10;
    /// Discontinuities that are nearer than this are one. Every interval but an event's is longer.
    static constexpr double sameDiscontinuity = 1e-9;

    int dimension = 1;
    int degree = 1;
    Vector mesh;        ///< from 0 to 1
    Vector values = {}; ///< by node, then by variable; the node at 1 is that at 0

    int intervals() const { return sizeOf(mesh) - 1; }
    int nodes() const { return intervals() * degree; }
    double length(int interval) const { return mesh[interval + 1] - mesh[interval]; }
    bool isJump(int interval) const { return length(interval) < 2 * jumpLength; }
    double timeOf(int node) const
    {
        return mesh[node / degree] + (length(node / degree) * (node % degree) / degree);
    }
    Place locate(double time) const;
    /// Σ weights × a variable's values at the nodes of an interval, less the `origin`.
    double combine(const LagrangeBasis::Weights& weights, int interval, int variable,
                   double origin = 0) const;
    Vector operator()(double time) const;
    double derivative(double time, int variable) const;
    /// The least and the greatest value of a variable.
    std::pair<double, double> extent(int variable) const;
    bool isZero(int variable) const
    {
        return values[variable] == 0 && extent(variable) == std::pair(0.0, 0.0);
    }

    static Profile sampled(const std::function<Vector(double)>& function, int degree,
                           const Vector& mesh);
    static Vector uniformMesh(int intervals);

    struct MeshEstimate {
        double error; ///< the largest in any interval, in `units`
        Vector mesh;  ///< on which it would be `tolerance` in each
    };
    /// Equidistributes the error (de Boor 1973). For the degree m, an interval of length h has
    ///   error = C h^(m+1) |u^(m+1)| / (m+1)! = (h × density)^(m+1),
    /// where u^(m+1) is estimated from the jumps in u^(m), which is constant on each interval. The
    /// new mesh cuts ∫ density into equal parts, from `fewest` to `most` of them. It has the
    /// `discontinuities` among its points, if there are any, and no jump is taken across one.
    MeshEstimate estimateMesh(const Vector& units, double tolerance, int fewest, int most,
                              const Vector& discontinuities = {}) const;
};

} // namespace lucilia
