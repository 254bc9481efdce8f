#pragma once

#include "core/base/progress.h"
#include "core/equilibria/steady_equations.h"
#include "core/expression/evaluator.h"
#include "core/model/linearisation.h"
#include "core/numerics/linear/sparse_solver.h"

namespace lucilia {

/// The equations for an equilibrium, with each rate split into its gains and its losses:
///   log(gainsᵢ/lossesᵢ) = 0,   in the unknowns log |xᵢ|.
/// Wherever one term dominates each sum, laws of mass action are linear in this form. Newton's
/// method therefore crosses many decades in a step, and no unit matters.
class GainLossBalance {
public:
    GainLossBalance(const Model& model, const Progress& progress);

    /// Gives the equations of the variables `free` and their Jacobian, at a state in which the
    /// other variables are zero. Returns false if they are not finite.
    bool evaluate(const std::vector<int>& free, const Vector& state, const Parameters& at,
                  Vector& residual, SparseMatrix& jacobian);

    /// 1 if a variable has gains but no losses at this state, -1 for the reverse, and otherwise 0.
    int signOfAllTerms(int variable, const Vector& state, const Parameters& at);

private:
    Graph compile();
    void moveTo(const Vector& state, const Parameters& at);
    double imbalanceOf(int variable) const;

    const Model& m_model;
    Progress m_progress;
    std::vector<SignedParts> m_parts;
    std::vector<Coefficient<NodeId>> m_derivatives;
    StateTapes m_tapes;
    Evaluator m_values;
};

} // namespace lucilia
