#pragma once

#include "core/numerics/linear/matrix.h"

#include <memory>

namespace lucilia {

/// An entry of a sparse matrix. A solver adds up those that have the same place.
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

    /// Names the column of each row's pivot, for a matrix whose natural pivots are off the
    /// diagonal.
    void expectPivots(std::vector<int> columns);
    /// False if the matrix is singular.
    bool factorise(int size, const Entries& entries);
    /// A cheaper `factorise`, after which only `solve` may be called. Old factors that were costly
    /// are kept as the preconditioner of GMRES (Saad and Schultz 1986) until that is the slower
    /// way. A singular matrix may then show only in a solution that is huge or not finite.
    bool update(int size, const Entries& entries);

    /// A `guess` saves iterations after `update`.
    Side solve(Side side, const Side& guess = {}) const;
    /// Solves with the transpose of the matrix, without conjugation.
    Side solveTransposed(Side side) const;
    /// The determinant divided by its modulus.
    Number phase() const;
    /// ∂ log det / ∂ amount for each entry, which is (A⁻¹)ⱼᵢ, for about twice the cost of the
    /// factors.
    Side logDeterminantGradient() const;

    /// The arithmetic operations in the last factors.
    double operations() const;
    /// A measure of the time spent so far that is the same on any machine. It counts the entries of
    /// all the factors, with a surcharge for nearly dense ones.
    double work() const;

private:
    class Factors;
    Factors& factors();

    std::unique_ptr<Factors> m_factors;
};

using SparseEntry = BasicSparseEntry<double>;
using SparseSolver = BasicSparseSolver<double>;

/// A list of entries, no two of which have the same place.
struct SparseMatrix {
    static SparseMatrix of(const Matrix& dense);

    Matrix dense() const;
    /// Finds an entry by a linear search, and so is slow.
    double operator()(int row, int column) const;
    bool isFinite() const;

    int rows = 0;
    int columns = 0;
    std::vector<SparseEntry> entries = {};
};

} // namespace lucilia
