#include "core/numerics/arnoldi.h"

#include "core/numerics/linear_algebra.h"

#include <array>
#include <optional>
#include <utility>

namespace lucilia {
namespace {

/// Four sums at once, which the processor overlaps.
double quickDot(const Vector& a, const Vector& b)
{
    std::array<double, 4> sums = {};
    const std::size_t whole = a.size() - (a.size() % sums.size());
    for (std::size_t i = 0; i < whole; i += sums.size()) {
        for (std::size_t k = 0; k < sums.size(); ++k) {
            sums[k] += a[i + k] * b[i + k];
        }
    }
    for (std::size_t i = whole; i < a.size(); ++i) {
        sums[0] += a[i] * b[i];
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Makes `vector` orthonormal to the basis, and returns its components, its length last. Modified
/// Gram–Schmidt, repeated after cancellation (the test of Daniel, Gragg, Kaufman and Stewart 1976).
Vector orthonormalise(Vector& vector, const std::vector<Vector>& basis)
{
    // A pass that leaves more than this share of the length magnifies rounding at most twentyfold.
    constexpr double leastRemainder = 0.05;
    Vector components(basis.size());
    double length = norm(vector);
    for (int pass = 0; pass < 2; ++pass) {
        for (std::size_t i = 0; i < basis.size(); ++i) {
            const double component = quickDot(basis[i], vector);
            components[i] += component;
            vector = plus(std::move(vector), -component, basis[i]);
        }
        if (const double before = std::exchange(length, norm(vector));
            length > leastRemainder * before) {
            break;
        }
    }
    components.push_back(length);
    vector = scaled(std::move(vector), length > 0 ? 1 / length : 0);
    return components;
}

Vector combined(const std::vector<Vector>& basis, const ComplexVector& weights, bool isImaginary)
{
    Vector sum(basis[0].size());
    for (std::size_t i = 0; i < weights.size(); ++i) {
        sum = plus(std::move(sum), isImaginary ? weights[i].imag() : weights[i].real(), basis[i]);
    }
    return sum;
}

/// The wanted Ritz pairs (θ, s) of Hₖ, if all have converged. Their residuals are
///   ‖M Vₖs - θ Vₖs‖ = hₖ₊₁,ₖ |sₖ|.
std::optional<std::vector<Eigenpair>> convergedRitzPairs(const std::vector<Vector>& columns,
                                                         bool isInvariant,
                                                         const DominantOptions& options)
{
    // Of |θ|: for a well-conditioned eigenvalue, a digit beyond an orbit's finest tolerance.
    constexpr double tolerance = 1e-11;
    // Of the largest |θ|: what rounding leaves in every residual.
    constexpr double rounding = 1e-14;
    // A value less than this many times that floor has under four digits.
    constexpr double leastAboveFloor = 1e4;
    // The error of θ is about its residual times its condition number, allowed to be this large.
    constexpr double worstCondition = 100;
    // Values within this share of the radius decide nothing, so that seven digits will do, except
    // for the first few.
    constexpr double deepInside = 0.5;
    constexpr double deepLeeway = 1e4;
    constexpr int alwaysAccurate = 3;
    const int size = sizeOf(columns);
    Matrix hessenberg(size, size);
    for (int column = 0; column < size; ++column) {
        for (int row = 0; row < std::min(column + 2, size); ++row) {
            hessenberg(row, column) = columns[column][row];
        }
    }
    std::vector<Eigenpair> pairs = eigenpairs(hessenberg);
    const double radius = std::pow(options.radius, options.power);
    for (int i = 0; i < sizeOf(pairs); ++i) {
        const double modulus = std::abs(pairs[i].value);
        const double floor = rounding * std::abs(pairs[0].value);
        const double residual =
            isInvariant ? 0 : columns.back().back() * std::abs(pairs[i].vector.back());
        const bool endsPair = pairs[i].value.imag() < 0;
        // One that is too small to trust, or surely inside the circle once there are enough, ends
        // the list.
        if (!endsPair &&
            (modulus < leastAboveFloor * floor ||
             (i >= options.fewest && modulus + (worstCondition * residual) < radius))) {
            pairs.resize(i);
            return pairs;
        }
        const double leeway = modulus < deepInside * radius && i >= alwaysAccurate ? deepLeeway : 1;
        if (residual > (leeway * tolerance * modulus) + floor) {
            return std::nullopt;
        }
    }
    return isInvariant ? std::optional(pairs) : std::nullopt;
}

/// The eigenvalues of the map A itself: those of QᵀAQ, where Q is an orthonormal basis of the real
/// and imaginary parts of the Ritz vectors of its power.
Dominant rayleighRitz(const LinearMap& map, const std::vector<Vector>& krylov,
                      std::vector<Eigenpair> pairs, int power, bool withVectors)
{
    std::vector<Vector> basis;
    if (power > 1) {
        for (const Eigenpair& pair : pairs) {
            Vector vector = combined(krylov, pair.vector, pair.value.imag() < 0);
            orthonormalise(vector, basis);
            basis.push_back(std::move(vector));
        }
        Matrix projection(sizeOf(basis), sizeOf(basis));
        for (int column = 0; column < sizeOf(basis); ++column) {
            const Vector image = map(basis[column]);
            for (int row = 0; row < sizeOf(basis); ++row) {
                projection(row, column) = quickDot(basis[row], image);
            }
        }
        pairs = basis.empty() ? pairs : eigenpairs(projection);
    }
    Dominant result;
    for (const Eigenpair& pair : pairs) {
        result.values.push_back(pair.value);
        if (withVectors) {
            const Vector real = combined(power > 1 ? basis : krylov, pair.vector, false);
            const Vector imaginary = combined(power > 1 ? basis : krylov, pair.vector, true);
            std::ranges::transform(real, imaginary,
                                   std::back_inserter(result.vectors.emplace_back()),
                                   [](double a, double b) { return Complex(a, b); });
        }
    }
    return result;
}

} // namespace

Vector arbitraryVector(int size)
{
    Vector vector(size);
    for (int i = 0; i < size; ++i) {
        vector[i] = std::fmod(0.3 + (0.7548776662 * i * i), 1.0) - 0.45;
    }
    return vector;
}

Dominant dominantEigenvalues(const LinearMap& map, int size, const DominantOptions& options,
                             bool withVectors, const Progress& progress)
{
    // Bounds the work, as each test of convergence costs the cube of the basis's size.
    constexpr int largestBasis = 260;
    // So the tests are this many steps apart, or a third of the basis if that is more.
    constexpr int fewestStepsPerTest = 4;
    // A new vector with only this share outside the basis is in it, to rounding.
    constexpr double breakdown = 1e-15;
    const auto raised = [&](Vector vector) {
        for (int i = 0; i < options.power; ++i) {
            vector = map(vector);
        }
        return vector;
    };
    Vector start = arbitraryVector(size);
    orthonormalise(start, {});
    std::vector<Vector> basis = {start};
    std::vector<Vector> columns;
    for (int nextTest = (2 * options.fewest) + fewestStepsPerTest;
         sizeOf(columns) < largestBasis;) {
        progress.throwIfStopped();
        Vector next = raised(basis.back());
        if (!allFinite(next)) {
            break;
        }
        const double length = norm(next);
        columns.push_back(orthonormalise(next, basis));
        const bool isInvariant =
            sizeOf(columns) == size || columns.back().back() <= breakdown * length;
        if (isInvariant || sizeOf(columns) == nextTest || sizeOf(columns) == largestBasis) {
            if (auto pairs = convergedRitzPairs(columns, isInvariant, options)) {
                return rayleighRitz(map, basis, std::move(*pairs), options.power, withVectors);
            }
            nextTest += std::max(fewestStepsPerTest, nextTest / 3);
        }
        basis.push_back(std::move(next));
    }
    return {};
}

} // namespace lucilia
