#include "core/numerics/linear_algebra.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>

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

} // namespace

Matrix solve(const Matrix& a, const Matrix& b)
{
    Matrix solution(a.columns(), b.columns());
    Eigen::Map<Eigen::MatrixXd> x(solution.entries().data(), a.columns(), b.columns());
    if (a.columns() == 0) {
        return solution;
    }
    if (a.rows() == a.columns()) {
        // A pivot below this share of the largest is a few roundings away from zero.
        constexpr double leastPivot = 1e-15;
        const Eigen::PartialPivLU<Eigen::MatrixXd> factors(view(a));
        const auto pivots = factors.matrixLU().diagonal().cwiseAbs();
        if (pivots.minCoeff() > leastPivot * pivots.maxCoeff()) {
            for (int column = 0; column < b.columns(); ++column) {
                x.col(column) = factors.solve(view(b).col(column));
            }
            return solution;
        }
    }
    x = view(a).completeOrthogonalDecomposition().solve(view(b));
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
    const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(view(a).transpose());
    const Eigen::MatrixXd q = factors.householderQ();
    const auto rank = (factors.matrixR().diagonal().array().abs() > tolerance).count();
    std::vector<Vector> basis;
    for (auto column = rank; column < q.cols(); ++column) {
        basis.push_back(toVector(q.col(column)));
    }
    return basis;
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

ComplexVector eigenvalues(const Matrix& a)
{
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
