#pragma once

#include "core/numerics/matrix.h"

#include <memory>

namespace lucilia {

/// Entries with the same place add up.
template <typename Number> struct BasicSparseEntry {
    int i = 0;
    int j = 0;
    Number amount = 0;

    int row() const { return i; }
    int col() const { return j; }
    Number value() const { return amount; }
};

/// The sparse LU factors of a square matrix, real or complex.
template <typename Number> class BasicSparseSolver {
public:
    using Side = std::vector<Number>;

    BasicSparseSolver();
    ~BasicSparseSolver();

    /// False if the matrix is singular.
    bool factorise(int size, const std::vector<BasicSparseEntry<Number>>& entries);
    Side solve(const Side& side) const;
    /// With the transpose, which conjugates nothing.
    Side solveTransposed(const Side& side) const;
    /// The entries of all the factors so far: a measure of time that is the same on any machine.
    double work() const { return m_work; }

private:
    struct Factors;
    std::unique_ptr<Factors> m_factors;
    double m_work = 0;
};

using SparseEntry = BasicSparseEntry<double>;
using SparseSolver = BasicSparseSolver<double>;

} // namespace lucilia
