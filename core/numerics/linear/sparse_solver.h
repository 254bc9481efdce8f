#pragma once

#include "core/numerics/linear/matrix.h"

#include <memory>

namespace lucilia {

/// Entries with the same place add up.
template <typename Number> struct BasicSparseEntry {
    int i = 0;
    int j = 0;
    Number amount = 0;
};

/// The sparse LU factors of a square matrix, real or complex, by KLU (Davis and Palamadai Natarajan
/// 2010). While the entries come in the same places, their ordering is kept, and so are the pivots
/// as long as they are stable. A copy starts afresh.
template <typename Number> class BasicSparseSolver {
public:
    using Entries = std::vector<BasicSparseEntry<Number>>;
    using Side = std::vector<Number>;

    BasicSparseSolver();
    BasicSparseSolver(const BasicSparseSolver& other);
    BasicSparseSolver(BasicSparseSolver&& other) noexcept;
    BasicSparseSolver& operator=(BasicSparseSolver other) noexcept;
    ~BasicSparseSolver();

    /// Where the natural pivots are not on the diagonal: for each row, the column of its own.
    void expectPivots(std::vector<int> columns);
    /// False if the matrix is singular.
    bool factorise(int size, const Entries& entries);
    /// The same for `solve` alone. Factors that were costly are kept, and precondition GMRES (Saad
    /// and Schultz 1986) until that is the slower way. A singular matrix may then show only in a
    /// solution that is huge or not finite.
    bool update(int size, const Entries& entries);

    /// A `guess` saves iterations after `update`.
    Side solve(Side side, const Side& guess = {}) const;
    /// With the transpose, which conjugates nothing.
    Side solveTransposed(Side side) const;
    /// The determinant divided by its modulus.
    Number phase() const;
    /// ∂ log det / ∂ amount for each entry, which is (A⁻¹)ⱼᵢ, for about twice the cost of the
    /// factors.
    Side logDeterminantGradient() const;

    /// The arithmetic operations in the last factors.
    double operations() const;
    /// The entries of all the factors so far, or more for dense ones: a measure of time that is the
    /// same on any machine.
    double work() const;

private:
    class Factors;
    Factors& factors();

    std::unique_ptr<Factors> m_factors;
};

using SparseEntry = BasicSparseEntry<double>;
using SparseSolver = BasicSparseSolver<double>;

/// No two of its entries have the same place.
struct SparseMatrix {
    static SparseMatrix of(const Matrix& dense);

    Matrix dense() const;
    /// By a search.
    double operator()(int row, int column) const;
    bool isFinite() const;

    int rows = 0;
    int columns = 0;
    std::vector<SparseEntry> entries = {};
};

} // namespace lucilia
