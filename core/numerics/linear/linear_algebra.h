#pragma once

#include "core/numerics/linear/sparse_solver.h"

#include <memory>

namespace lucilia {

/// The solution of a x = b for each column of `b`, by LU with partial pivoting. Where `a` is
/// singular or has more rows than columns, the shortest x with the least residual, by a complete
/// orthogonal decomposition. Both must be finite.
Matrix solve(const Matrix& a, const Matrix& b);
/// Solves as above, by sparse factors if `a` is large and far from singular. The `solver` keeps
/// their ordering for the next matrix.
Matrix solve(const SparseMatrix& a, const Matrix& b, SparseSolver& solver);

/// The LU factors of a square matrix, for many right-hand sides.
class LinearSolver {
public:
    explicit LinearSolver(const Matrix& a);
    ~LinearSolver();

    /// Not finite if the matrix is singular.
    Vector operator()(const Vector& side) const;

private:
    struct Factors;
    std::unique_ptr<Factors> m_factors;
};

/// An orthonormal basis of the vectors that `a` sends to zero: in the pivoted factorisation
/// aᵀP = QR, the columns of Q beyond those with |Rᵢᵢ| > `tolerance`.
std::vector<Vector> nullSpace(const Matrix& a, double tolerance);
std::vector<Vector> nullSpace(const SparseMatrix& a, double tolerance, SparseSolver& solver);

/// Replaces `a` by its inverse, and returns the determinant divided by its modulus: zero if `a`
/// is singular, when the inverse is meaningless.
Complex invert(ComplexMatrix& a);

/// Replaces a square matrix by D⁻¹AD, in which each row is about as large as its column, and
/// returns the diagonal of D (Parlett and Reinsch 1969). That undoes any choice of units. As D
/// holds powers of two, nothing is rounded.
Vector balance(Matrix& a);

/// How many eigenvalues of a square matrix are zero, by the rank of the balanced matrix. The
/// tolerance is that of `nullSpace`.
int nullityOf(Matrix a, double tolerance);

/// All eigenvalues, from the balanced matrix; none if the iteration fails.
ComplexVector eigenvalues(Matrix a);

struct Eigenpair {
    Complex value;
    ComplexVector vector; ///< of length one
};

/// The eigenpairs of a matrix that is balanced already, largest first. There are none if the
/// iteration fails.
std::vector<Eigenpair> eigenpairs(const Matrix& a);

struct PrincipalAxis {
    double value;
    Vector direction; ///< of length one
};

/// The eigenvalues and the orthogonal eigenvectors of a finite symmetric matrix, least first.
std::vector<PrincipalAxis> principalAxes(const Matrix& symmetric);

} // namespace lucilia
