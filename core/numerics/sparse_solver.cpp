#include "core/numerics/sparse_solver.h"

#include <Eigen/SparseLU>

namespace lucilia {

template <typename Number>
struct BasicSparseSolver<Number>::Factors : Eigen::SparseLU<Eigen::SparseMatrix<Number>> {
    using Column = Eigen::Matrix<Number, Eigen::Dynamic, 1>;
};

template <typename Number>
BasicSparseSolver<Number>::BasicSparseSolver() : m_factors(std::make_unique<Factors>())
{
}

template <typename Number> BasicSparseSolver<Number>::~BasicSparseSolver() = default;

template <typename Number>
bool BasicSparseSolver<Number>::factorise(int size,
                                          const std::vector<BasicSparseEntry<Number>>& entries)
{
    Eigen::SparseMatrix<Number> matrix(size, size);
    matrix.setFromTriplets(entries.begin(), entries.end());
    m_factors->compute(matrix);
    const bool isRegular = m_factors->info() == Eigen::Success;
    m_work +=
        static_cast<double>(isRegular ? m_factors->nnzL() + m_factors->nnzU() : matrix.nonZeros());
    return isRegular;
}

template <typename Number> auto BasicSparseSolver<Number>::solve(const Side& side) const -> Side
{
    using Column = typename Factors::Column;
    const Column x = m_factors->solve(Eigen::Map<const Column>(side.data(), sizeOf(side)));
    return {x.begin(), x.end()};
}

template <typename Number>
auto BasicSparseSolver<Number>::solveTransposed(const Side& side) const -> Side
{
    using Column = typename Factors::Column;
    const Column x =
        m_factors->transpose().solve(Eigen::Map<const Column>(side.data(), sizeOf(side)));
    return {x.begin(), x.end()};
}

template class BasicSparseSolver<double>;
template class BasicSparseSolver<Complex>;

} // namespace lucilia
