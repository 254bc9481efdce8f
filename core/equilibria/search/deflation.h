#pragma once

#include "core/equilibria/search/equilibria.h"

namespace lucilia {

/// Newton's method for the equilibria on one face, with those that are known already deflated
/// (Farrell, Birkisson and Funke 2015). The equations F = 0 are replaced by M F = 0, where
///   M = Π (1 + 1/dⱼᵖ)
/// and dⱼ is the distance to the known equilibrium j. The poles of M repel the iteration, and far
/// from them M is 1. The deflated step is the ordinary step δ divided by 1 − δ·∇log M. The power
/// p = 2 repels more strongly, and p = 1 lets the iteration reach a close neighbour, as near a
/// fold.
class DeflatedNewton {
public:
    DeflatedNewton(SteadyProblem& problem, const Face& face, const Parameters& at);

    /// Makes `solveBalance` and `solveRates` avoid those of these equilibria that are isolated.
    void deflate(const std::vector<SteadyState>& known);

    /// Solves the equations of `GainLossBalance`, which find the orders of magnitude from a start
    /// that has them all wrong. No variable can reach zero or change its sign. It uses p = 2.
    std::optional<Vector> solveBalance(const Vector& start);
    /// Solves f = 0 in the coordinates of `EquilibriumCurve`. It has a shorter reach, but it also
    /// finds equilibria at which a variable is zero, or a factor such as 1 − x is nearly so. It
    /// uses p = 1.
    std::optional<Vector> solveRates(const Vector& start);

    /// Solves the equations of `curve` from `y` without deflation, and returns the unknowns.
    std::optional<Vector> polish(EquilibriumCurve& curve, const Vector& y);
    /// The directions in which the solution that was found last is not determined.
    std::vector<Vector> nullVectors();

private:
    /// The `power` is p, or zero for no deflation.
    template <typename Equations>
    std::optional<Vector> iterate(Equations& equations, const Vector& y, int power);
    /// The derivative of log M at a state, along a change of it.
    double deflationSlope(const Vector& state, const Vector& change, int power) const;

    SteadyProblem& m_problem;
    const Face& m_face;
    const Parameters& m_at;
    std::vector<Vector> m_known;
    Vector m_residual;
    SparseMatrix m_jacobian;
    SparseSolver m_solver;
};

} // namespace lucilia
