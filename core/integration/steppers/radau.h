#pragma once

#include "core/integration/steppers/dormand_prince.h"
#include "core/numerics/linear/sparse_solver.h"

#include <functional>

namespace lucilia {

using StageFunction = std::function<void(double fraction, const Vector& state, Vector& rates)>;

/// The four-stage Radau IIA method, for stiff equations (Hairer and Wanner 1996): the
/// quartic u(s) in the fraction s of the step with
///   u(0) = start,   u'(cᵢ) = h f(cᵢ, u(cᵢ))   at the Radau points c₁ … c₄ = 1.
/// It is L-stable, and of order 7 at the step's end. Inside, u is a dense output of order 4, like
/// the explicit method's, and it is the error of that which is estimated.
class Radau {
public:
    static constexpr int stages = 4;

    /// Newton's method starts from the pieces that `result` comes with, uses `jacobian`, and stops
    /// well within `allowed`. False if it does not converge.
    bool step(const Vector& start, double h, const StageFunction& f,
              const std::vector<SparseEntry>& jacobian, const Vector& allowed, Step& result);
    /// The number of operations in the factorisation of the last step.
    double operations() const { return m_solvers[0].operations(); }

private:
    bool factorise(int size, double h, const std::vector<SparseEntry>& jacobian);
    void solveForChanges();
    void keepAbsent(const Vector& start, const std::vector<SparseEntry>& jacobian);

    /// There is one solver for each conjugate pair of eigenvalues.
    std::array<BasicSparseSolver<Complex>, stages / 2> m_solvers;
    // These are members only to avoid allocating them in each step.
    std::vector<BasicSparseEntry<Complex>> m_entries;
    ComplexVector m_side;
    /// For each variable, by stage.
    std::vector<std::array<double, stages>> m_increments, m_defects, m_changes;
};

} // namespace lucilia
