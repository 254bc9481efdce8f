#include "core/numerics/sparse_solver.h"

#include <Eigen/SparseLU>

namespace lucilia {

struct SparseSolver::Factors : Eigen::SparseLU<Eigen::SparseMatrix<double>> {};

SparseSolver::SparseSolver() : m_factors(std::make_unique<Factors>()) {}

SparseSolver::~SparseSolver() = default;

bool SparseSolver::factorise(int size, const std::vector<SparseEntry>& entries)
{
    Eigen::SparseMatrix<double> matrix(size, size);
    matrix.setFromTriplets(entries.begin(), entries.end());
    m_factors->compute(matrix);
    return m_factors->info() == Eigen::Success;
}

Vector SparseSolver::solve(const Vector& side) const
{
    const Eigen::VectorXd x =
        m_factors->solve(Eigen::Map<const Eigen::VectorXd>(side.data(), sizeOf(side)));
    return {x.begin(), x.end()};
}

} // namespace lucilia
