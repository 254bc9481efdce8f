#pragma once

#include "core/base/progress.h"
#include "core/expression/evaluator.h"
#include "core/model/model.h"
#include "core/numerics/linear/sparse_solver.h"

namespace lucilia {

/// Columns of a Jacobian that share no row, so that one difference gives them all (Curtis, Powell
/// and Reid 1974).
struct ColumnGroup {
    std::vector<int> columns;
    std::vector<int> columnOfRow; ///< -1 where none has an entry
};

/// Finds the orders of magnitude of an equilibrium from a start that has them all wrong. Each rate
/// is split into gains and losses; for laws of mass action the logarithm of their ratio is nearly
/// linear in the logarithms of the variables, so that Newton's method crosses many decades a step:
///   log(gainsᵢ/lossesᵢ) = 0,   in the unknowns log(xᵢ/startᵢ).
class GainLossBalance {
public:
    GainLossBalance(const Model& model, const Progress& progress);

    /// A state in which the variables `free` are positive and the others zero, and whose gains and
    /// losses agree to about three digits. Each `attempt` starts further or less far from `sizes`.
    std::optional<Vector> find(const std::vector<int>& free, const Vector& sizes, int attempt,
                               const Parameters& at);
    /// As `find`, from where the variables drift when each follows its own gains and losses: to a
    /// stable state, if that start leads to one. The variable `high` starts far above the others.
    std::optional<Vector> relax(const std::vector<int>& free, const Vector& sizes, int high,
                                const Parameters& at);
    /// As `find`, from a given start.
    std::optional<Vector> findFrom(const std::vector<int>& free, const Vector& start,
                                   const Parameters& at);

    /// 1 if a variable has gains but no losses at this state, -1 for the reverse, and otherwise 0.
    int signOfAllTerms(int variable, const Vector& state, const Parameters& at);

private:
    Graph compile();
    void moveTo(const Parameters& at);
    Vector startOf(int attempt, Vector sizes, const Parameters& at) const;

    /// For each of the variables `free`, log(gains/losses).
    Vector imbalances(const Vector& state, const std::vector<int>& free);

    const Model& m_model;
    Progress m_progress;
    std::vector<NodeId> m_gains;
    std::vector<NodeId> m_losses;
    Tape m_wholeTape;
    Tape m_stateTape;
    Evaluator m_values;
    std::map<std::vector<int>, std::vector<ColumnGroup>> m_groups; ///< by the free variables
    SparseSolver m_solver;
};

} // namespace lucilia
