#include "core/numerics/linear/linear_algebra.h"

#include "core/numerics/linear/arnoldi.h"
#include "core/numerics/precision.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>

#include <array>
#include <utility>

namespace lucilia {
namespace {

Eigen::Map<const Eigen::MatrixXd> view(const Matrix& a)
{
    return {a.entries().data(), a.rows(), a.columns()};
}

Vector toVector(const Eigen::VectorXd& x)
{
    return {x.data(), x.data() + x.size()};
}

/// Closed-form inverses of small matrices are many times quicker than a factorisation.
template <int Size> Complex invertSmall(ComplexMatrix& a)
{
    using Small = Eigen::Matrix<Complex, Size, Size>;
    Eigen::Map<Small> matrix(a.entries().data());
    const Small original = matrix;
    const Complex determinant = original.determinant();
    if (determinant == 0.0) {
        return 0;
    }
    matrix = original.inverse();
    return unit(determinant);
}

/// Gauss and Jordan's elimination in place, with partial pivoting. Up to this size it is several
/// times quicker than Eigen's, which allocates and works in blocks.
constexpr int largestInPlace = 8;

Complex invertInPlace(ComplexMatrix& a)
{
    const int n = a.rows();
    const auto sizeAt = [&](int row, int column) {
        return std::abs(a(row, column).real()) + std::abs(a(row, column).imag());
    };
    std::array<int, largestInPlace> swaps = {};
    Complex phase = 1;
    for (int k = 0; k < n; ++k) {
        int& best = swaps[k] = k;
        for (int row = k + 1; row < n; ++row) {
            best = sizeAt(row, k) > sizeAt(best, k) ? row : best;
        }
        if (sizeAt(best, k) == 0) {
            return 0;
        }
        phase *= a(best, k) / (best == k ? sizeAt(best, k) : -sizeAt(best, k));
        const Complex inversePivot = 1.0 / std::exchange(a(best, k), 1);
        for (int column = 0; column < n; ++column) {
            std::swap(a(k, column), a(best, column));
            a(k, column) *= inversePivot;
        }
        for (int row = 0; row < n; ++row) {
            const Complex factor = row == k ? 0 : std::exchange(a(row, k), 0);
            for (int column = 0; column < n && factor != 0.0; ++column) {
                a(row, column) -= factor * a(k, column);
            }
        }
    }
    for (int k = n - 1; k >= 0; --k) {
        for (int row = 0; row < n; ++row) {
            std::swap(a(row, k), a(row, swaps[k]));
        }
    }
    return unit(phase);
}

/// Below this size, dense factors take no longer than the bookkeeping of sparse ones.
constexpr int fewestSparseColumns = 16;

/// The sparse factors of a large matrix that is mostly zeros. One with more rows than columns is
/// augmented, for the least residual r (Björck 1996):
///   αr + Ax = b,   Aᵀr = 0.
class SparseLeastSquares {
public:
    SparseLeastSquares(const SparseMatrix& a, SparseSolver& solver)
        : m_columns(a.columns)
        , m_residuals(a.rows > a.columns ? a.rows : 0)
        , m_solver(solver)
    {
        // With a greater share of entries, the factors would fill in wholly.
        constexpr int placesPerEntry = 3;
        // α is this share of the greatest entry, which is about the least singular value of a
        // well-posed matrix.
        constexpr double alpha = 1e-4;
        if (m_columns < fewestSparseColumns || a.rows < m_columns ||
            placesPerEntry * sizeOf(a.entries) > a.rows * a.columns) {
            return;
        }
        std::vector<SparseEntry> augmented;
        for (const auto [row, column, amount] : a.entries) {
            m_greatest = std::max(m_greatest, std::abs(amount));
            if (m_residuals > 0) {
                augmented.push_back({row, m_residuals + column, amount});
                augmented.push_back({m_residuals + column, row, amount});
            }
        }
        for (int row = 0; row < m_residuals; ++row) {
            augmented.push_back({row, row, alpha * m_greatest});
        }
        if (m_solver.factorise(m_residuals + m_columns, m_residuals > 0 ? augmented : a.entries)) {
            const Vector side = arbitraryVector(a.rows);
            m_leastGain = norm(side) / norm((*this)(side));
        }
    }

    /// Whether there are factors, and the least singular value is surely above this.
    bool exceeds(double value) const
    {
        // The estimate may be this much too high, since an arbitrary right-hand side may have only
        // a small part along the worst direction.
        constexpr double doubt = 1e3;
        return m_leastGain > doubt * value;
    }
    double greatestEntry() const { return m_greatest; }

    Vector operator()(Vector side) const
    {
        side.resize(m_residuals + m_columns);
        const Vector all = m_solver.solve(std::move(side));
        return {all.begin() + m_residuals, all.end()};
    }

private:
    int m_columns;
    int m_residuals;
    SparseSolver& m_solver;
    double m_greatest = 0;
    double m_leastGain = 0;
};

Matrix solveDense(const Matrix& a, const Matrix& b)
{
    Matrix solution(a.columns(), b.columns());
    Eigen::Map<Eigen::MatrixXd> x(solution.entries().data(), a.columns(), b.columns());
    if (a.columns() == 0) {
        return solution;
    }
    if (a.rows() == a.columns()) {
        const Eigen::PartialPivLU<Eigen::MatrixXd> factors(view(a));
        const auto pivots = factors.matrixLU().diagonal().cwiseAbs();
        if (pivots.minCoeff() > fewRoundings * pivots.maxCoeff()) {
            for (int column = 0; column < b.columns(); ++column) {
                x.col(column) = factors.solve(view(b).col(column));
            }
            return solution;
        }
    }
    x = view(a).completeOrthogonalDecomposition().solve(view(b));
    return solution;
}

std::vector<Vector> denseNullSpace(const Matrix& a, double tolerance)
{
    const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(view(a).transpose());
    const Eigen::MatrixXd q = factors.householderQ();
    const auto rank = (factors.matrixR().diagonal().array().abs() > tolerance).count();
    std::vector<Vector> basis;
    for (auto column = rank; column < q.cols(); ++column) {
        basis.push_back(toVector(q.col(column)));
    }
    return basis;
}

} // namespace

Matrix solve(const Matrix& a, const Matrix& b)
{
    SparseSolver solver;
    return a.columns() < fewestSparseColumns ? solveDense(a, b)
                                             : solve(SparseMatrix::of(a), b, solver);
}

Matrix solve(const SparseMatrix& a, const Matrix& b, SparseSolver& solver)
{
    const SparseLeastSquares sparse(a, solver);
    if (!sparse.exceeds(fewRoundings * sparse.greatestEntry())) {
        return solveDense(a.dense(), b);
    }
    Matrix solution(a.columns, b.columns());
    for (int column = 0; column < b.columns(); ++column) {
        std::ranges::copy(sparse(b.column(column)), &solution(0, column));
    }
    return solution;
}

struct LinearSolver::Factors : Eigen::PartialPivLU<Eigen::MatrixXd> {};

LinearSolver::LinearSolver(const Matrix& a) : m_factors(std::make_unique<Factors>())
{
    m_factors->compute(view(a));
}

LinearSolver::~LinearSolver() = default;

Vector LinearSolver::operator()(const Vector& side) const
{
    return toVector(m_factors->solve(Eigen::Map<const Eigen::VectorXd>(side.data(), sizeOf(side))));
}

std::vector<Vector> nullSpace(const Matrix& a, double tolerance)
{
    SparseSolver solver;
    return a.columns() < fewestSparseColumns ? denseNullSpace(a, tolerance)
                                             : nullSpace(SparseMatrix::of(a), tolerance, solver);
}

std::vector<Vector> nullSpace(const SparseMatrix& a, double tolerance, SparseSolver& solver)
{
    return SparseLeastSquares(a, solver).exceeds(tolerance) ? std::vector<Vector>()
                                                            : denseNullSpace(a.dense(), tolerance);
}

Complex invert(ComplexMatrix& a)
{
    switch (a.rows()) {
    case 1:
        return invertSmall<1>(a);
    case 2:
        return invertSmall<2>(a);
    case 3:
        return invertSmall<3>(a);
    default:
        break;
    }
    if (a.rows() <= largestInPlace) {
        return invertInPlace(a);
    }
    Eigen::Map<Eigen::MatrixXcd> matrix(a.entries().data(), a.rows(), a.columns());
    const Eigen::PartialPivLU<Eigen::MatrixXcd> factors(matrix);
    Complex phase = static_cast<double>(factors.permutationP().determinant());
    for (const Complex pivot : factors.matrixLU().diagonal()) {
        if (pivot == 0.0) {
            return 0;
        }
        phase *= unit(pivot);
    }
    matrix = factors.inverse();
    return phase;
}

Vector balance(Matrix& a)
{
    // A sweep that gains less is not worth another.
    constexpr double leastGain = 0.9;
    const int n = a.rows();
    Vector diagonal(n, 1);
    for (bool hasChanged = allFinite(a.entries()); std::exchange(hasChanged, false);) {
        for (int i = 0; i < n; ++i) {
            double row = 0;
            double column = 0;
            for (int k = 0; k < n; ++k) {
                row += k != i ? std::abs(a(i, k)) : 0;
                column += k != i ? std::abs(a(k, i)) : 0;
            }
            // The diagonal is included, so that a variable on which no other depends gets a size
            // too.
            const double own = std::abs(a(i, i));
            const double factor =
                std::exp2(std::round((std::log2(row + own) - std::log2(column + own)) / 2));
            if (!std::isnormal(factor * diagonal[i]) ||
                !((row / factor) + (column * factor) < leastGain * (row + column))) {
                continue;
            }
            for (int k = 0; k < n; ++k) {
                a(i, k) /= k != i ? factor : 1;
                a(k, i) *= k != i ? factor : 1;
            }
            diagonal[i] *= factor;
            hasChanged = true;
        }
    }
    return diagonal;
}

int nullityOf(Matrix a, double tolerance)
{
    balance(a);
    return sizeOf(nullSpace(a, tolerance));
}

ComplexVector eigenvalues(Matrix a)
{
    balance(a);
    const Eigen::EigenSolver<Eigen::MatrixXd> solver(view(a), false);
    if (solver.info() != Eigen::Success) {
        return {};
    }
    return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

std::vector<Eigenpair> eigenpairs(const Matrix& a)
{
    const Eigen::EigenSolver<Eigen::MatrixXd> solver(view(a), true);
    std::vector<Eigenpair> pairs;
    if (solver.info() == Eigen::Success) {
        const Eigen::MatrixXcd vectors = solver.eigenvectors();
        for (int i = 0; i < a.rows(); ++i) {
            pairs.push_back(
                {solver.eigenvalues()[i], {vectors.col(i).begin(), vectors.col(i).end()}});
        }
    }
    std::ranges::sort(pairs, std::greater(), [](const Eigenpair& pair) {
        return std::pair(std::norm(pair.value), pair.value.imag());
    });
    return pairs;
}

std::vector<PrincipalAxis> principalAxes(const Matrix& symmetric)
{
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view(symmetric));
    std::vector<PrincipalAxis> axes;
    axes.reserve(symmetric.rows());
    for (int i = 0; i < symmetric.rows(); ++i) {
        axes.push_back({solver.eigenvalues()[i], toVector(solver.eigenvectors().col(i))});
    }
    return axes;
}

} // namespace lucilia
