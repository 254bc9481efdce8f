#pragma once

#include "core/numerics/matrix.h"

#include <memory>

namespace lucilia {

/// Entries with the same place add up.
struct SparseEntry {
    int i = 0;
    int j = 0;
    double amount = 0;

    int row() const { return i; }
    int col() const { return j; }
    double value() const { return amount; }
};

/// The sparse LU factors of a square matrix.
class SparseSolver {
public:
    SparseSolver();
    ~SparseSolver();

    /// False if the matrix is singular.
    bool factorise(int size, const std::vector<SparseEntry>& entries);
    Vector solve(const Vector& side) const;

private:
    struct Factors;
    std::unique_ptr<Factors> m_factors;
};

} // namespace lucilia
