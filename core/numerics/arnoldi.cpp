#include "core/numerics/arnoldi.h"

#include "core/numerics/linear_algebra.h"

#include <array>
#include <optional>
#include <utility>

namespace lucilia {
namespace {

constexpr int largestBasis = 260;
/// Of a Ritz value's size, and of the largest one's, below which rounding takes over.
constexpr double tolerance = 1e-11;
constexpr double rounding = 1e-14;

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

/// Makes `vector` orthonormal to the basis, and returns its components, its length last.
Vector orthonormalise(Vector& vector, const std::vector<Vector>& basis)
{
    Vector components(basis.size());
    double length = norm(vector);
    // A second pass restores what cancellation took.
    for (int pass = 0; pass < 2; ++pass) {
        for (std::size_t i = 0; i < basis.size(); ++i) {
            const double component = quickDot(basis[i], vector);
            components[i] += component;
            vector = plus(std::move(vector), -component, basis[i]);
        }
        if (const double before = std::exchange(length, norm(vector)); length > 0.05 * before) {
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

/// The wanted Ritz pairs, if all have converged.
std::optional<std::vector<Eigenpair>> converged(const std::vector<Vector>& columns,
                                                bool isExhausted, const DominantOptions& options)
{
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
            isExhausted ? 0 : columns.back().back() * std::abs(pairs[i].vector.back());
        const bool endsPair = pairs[i].value.imag() < 0;
        // One that is too small to trust, or surely inside the circle once there are enough, ends
        // the list.
        if (!endsPair && (modulus < 1e4 * floor ||
                          (i >= options.fewest && modulus + (100 * residual) < radius))) {
            pairs.resize(i);
            return pairs;
        }
        // Those that decide nothing are wanted to fewer digits.
        const double leeway = modulus < 0.5 * radius && i > 2 ? 1e4 : 1;
        if (residual > (leeway * tolerance * modulus) + floor) {
            return std::nullopt;
        }
    }
    return isExhausted ? std::optional(pairs) : std::nullopt;
}

/// The eigenvalues of the map itself, on the space that the Ritz vectors of its power span.
Dominant projected(const LinearMap& map, const std::vector<Vector>& krylov,
                   std::vector<Eigenpair> pairs, int power, bool withVectors)
{
    std::vector<Vector> basis;
    if (power > 1) {
        for (const Eigenpair& pair : pairs) {
            Vector vector = combined(krylov, pair.vector, pair.value.imag() < 0);
            orthonormalise(vector, basis);
            basis.push_back(std::move(vector));
        }
        Matrix small(sizeOf(basis), sizeOf(basis));
        for (int column = 0; column < sizeOf(basis); ++column) {
            const Vector image = map(basis[column]);
            for (int row = 0; row < sizeOf(basis); ++row) {
                small(row, column) = quickDot(basis[row], image);
            }
        }
        pairs = basis.empty() ? pairs : eigenpairs(small);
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

Dominant dominantEigenvalues(const LinearMap& map, int size, const DominantOptions& options,
                             bool withVectors, const Progress& progress)
{
    const auto raised = [&](Vector vector) {
        for (int i = 0; i < options.power; ++i) {
            vector = map(vector);
        }
        return vector;
    };
    Vector start(size);
    for (int i = 0; i < size; ++i) {
        start[i] = std::fmod(0.3 + (0.7548776662 * i * i), 1.0) - 0.45;
    }
    orthonormalise(start, {});
    std::vector<Vector> basis = {start};
    std::vector<Vector> columns;
    for (int nextLook = (2 * options.fewest) + 4; sizeOf(columns) < largestBasis;) {
        progress.throwIfStopped();
        Vector next = raised(basis.back());
        if (!allFinite(next)) {
            break;
        }
        const double length = norm(next);
        columns.push_back(orthonormalise(next, basis));
        const bool isExhausted = sizeOf(columns) == size || columns.back().back() <= 1e-15 * length;
        if (isExhausted || sizeOf(columns) == nextLook || sizeOf(columns) == largestBasis) {
            if (auto pairs = converged(columns, isExhausted, options)) {
                return projected(map, basis, std::move(*pairs), options.power, withVectors);
            }
            nextLook += std::max(4, nextLook / 3);
        }
        basis.push_back(std::move(next));
    }
    return {};
}

} // namespace lucilia
