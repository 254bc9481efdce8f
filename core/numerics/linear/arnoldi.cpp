#include "core/numerics/linear/arnoldi.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/precision.h"

#include <optional>
#include <utility>

namespace lucilia {
namespace {

/// Unlike `dot`, this may add in any order, which lets the processor overlap the additions.
double quickDot(const Vector& a, const Vector& b)
{
    return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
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
    // The residual is relative to |θ|. For a well-conditioned eigenvalue, this gives a digit more
    // than the finest tolerance of an orbit.
    constexpr double tolerance = 1e-11;

    // A value less than this many times the rounding of the largest has under four digits.
    constexpr double leastAboveFloor = 1e4;
    // The error of θ is about its residual times its condition number, allowed to be this large.
    constexpr double worstCondition = 100;
    // Values within this share of the radius do not decide stability, so seven digits will do for
    // all but the first few.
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
        const double floor = roundingNoise * std::abs(pairs[0].value);
        const double residual =
            isInvariant ? 0 : columns.back().back() * std::abs(pairs[i].vector.back());
        const bool endsPair = pairs[i].value.imag() < 0;
        // The list ends at a value that is too small to trust or, once there are enough, at one
        // that is surely inside the circle.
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

Dominant iterate(const LinearMap& map, const LinearMap& raised, Vector start,
                 const DominantOptions& options, bool withVectors, const Progress& progress)
{
    // This bounds the work, as each test of convergence costs the cube of the size of the basis.
    constexpr int largestBasis = 260;
    // The tests are therefore this many steps apart, or a third of the basis if that is more.
    constexpr int fewestStepsPerTest = 4;

    orthonormalise(start, {});
    std::vector<Vector> basis = {start};
    std::vector<Vector> columns;
    for (int nextTest = (2 * options.fewest) + fewestStepsPerTest;
         sizeOf(columns) < largestBasis;) {
        // This is the measured time of orthogonalisation, for each number in the basis.
        constexpr double perNumber = 1e-9;
        const double numbers = 1.0 * sizeOf(basis) * sizeOf(start);
        progress.reserve(numbers * sizeof(double));
        progress.spend(perNumber * numbers);
        Vector next = raised(basis.back());
        if (!allFinite(next)) {
            break;
        }
        const double length = norm(next);
        columns.push_back(orthonormalise(next, basis));
        const bool isInvariant =
            columns.size() == start.size() || columns.back().back() <= fewRoundings * length;
        if (isInvariant || sizeOf(columns) == nextTest || sizeOf(columns) == largestBasis) {
            // This is the measured time for the eigenvectors of Hₖ, divided by the cube of its
            // size.
            constexpr double perCube = 1e-8;
            progress.spend(perCube * std::pow(columns.size(), 3));
            if (auto pairs = convergedRitzPairs(columns, isInvariant, options)) {
                return rayleighRitz(map, basis, std::move(*pairs), options.power, withVectors);
            }
            nextTest += std::max(fewestStepsPerTest, nextTest / 3);
        }
        basis.push_back(std::move(next));
    }
    return {};
}

/// With the orthonormal basis Q of an invariant space, (I − QQᵀ)A has the other eigenvalues of A. A
/// new start then shows one more copy of each that is multiple.
void addRepeats(const LinearMap& map, const LinearMap& raised, DominantOptions options,
                Dominant& found, const Progress& progress)
{
    std::vector<Vector> known;
    const auto beside = [&](Vector vector) {
        for (const Vector& each : known) {
            const double component = quickDot(each, vector);
            vector = plus(std::move(vector), -component, each);
        }
        return vector;
    };
    options.fewest = 0;
    Dominant latest = std::exchange(found, {found.values, {}});
    for (int round = 1; !latest.values.empty(); ++round) {
        for (int i = 0; i < sizeOf(latest.values) && std::abs(latest.values[i]) >= options.radius;
             ++i) {
            Vector part;
            for (const Complex z : latest.vectors[i]) {
                part.push_back(latest.values[i].imag() < 0 ? z.imag() : z.real());
            }
            orthonormalise(part, known);
            known.push_back(std::move(part));
        }
        const int size = sizeOf(latest.vectors[0]);
        if (known.empty() || sizeOf(known) >= size) {
            break;
        }
        latest = iterate([&](const Vector& x) { return beside(map(x)); },
                         [&](const Vector& x) { return beside(raised(x)); },
                         beside(arbitraryVector(size, round)), options, true, progress);
        std::erase_if(latest.values, [&](Complex z) { return std::abs(z) < options.radius; });
        found.values.insert(found.values.end(), latest.values.begin(), latest.values.end());
    }
    std::ranges::stable_sort(found.values, std::greater(), [](Complex z) { return std::norm(z); });
}

} // namespace

Vector arbitraryVector(int size, int variant)
{
    Vector vector(size);
    for (int i = 0; i < size; ++i) {
        const double turns =
            0.3 + (0.7548776662 * i * i) + (0.5698402910 * variant * i * (i + variant));
        vector[i] = turns - std::floor(turns) - 0.45;
    }
    return vector;
}

Dominant dominantEigenvalues(const LinearMap& map, int size, const DominantOptions& options,
                             bool withVectors, const Progress& progress)
{
    const LinearMap raised = options.raised ? options.raised : [&](Vector vector) {
        for (int i = 0; i < options.power; ++i) {
            vector = map(vector);
        }
        return vector;
    };
    Dominant found = iterate(map, raised, arbitraryVector(size), options,
                             withVectors || options.mayRepeat, progress);
    if (options.mayRepeat) {
        addRepeats(map, raised, options, found, progress);
    }
    return found;
}

std::optional<Vector> gmres(const LinearMap& map, const Vector& side, Vector guess,
                            double tolerance, int mostIterations)
{
    Vector residual = side;
    if (guess.size() == side.size()) {
        const Vector image = map(guess);
        const double factor = dot(image, side) / dot(image, image);
        guess = scaled(std::move(guess), factor);
        residual = plus(std::move(residual), -factor, image);
    } else {
        guess.assign(side.size(), 0);
    }
    const double goal = tolerance * norm(side);
    const double first = orthonormalise(residual, {})[0];
    std::vector<Vector> basis = {residual};
    // Givens's rotations turn Hₖ into the triangle `columns`, and the residual into `rotated`.
    std::vector<Vector> columns;
    ComplexVector rotations;
    Vector rotated = {first};
    const auto rotate = [&](Vector& vector, int k) {
        const Complex turned = Complex(vector[k], vector[k + 1]) * rotations[k];
        vector[k] = turned.real();
        vector[k + 1] = turned.imag();
    };
    for (int k = 0; !(std::abs(rotated.back()) <= goal); ++k) {
        // Convergence speeds up, so a third of the way it is enough to have a fifth of the digits.
        const bool isBehind = 3 * k > mostIterations &&
                              std::abs(rotated.back()) > first * std::pow(goal / first, 1.0 / 5);
        if (k == mostIterations || isBehind || !std::isfinite(rotated.back())) {
            return std::nullopt;
        }
        Vector next = map(basis.back());
        Vector& column = columns.emplace_back(orthonormalise(next, basis));
        basis.push_back(std::move(next));
        for (int earlier = 0; earlier < k; ++earlier) {
            rotate(column, earlier);
        }
        rotations.push_back(unit({column[k], -column[k + 1]}));
        rotated.push_back(0);
        rotate(column, k);
        rotate(rotated, k);
    }
    for (int k = sizeOf(columns) - 1; k >= 0; --k) {
        const double weight = rotated[k] / columns[k][k];
        for (int row = 0; row < k; ++row) {
            rotated[row] -= weight * columns[k][row];
        }
        guess = plus(std::move(guess), weight, basis[k]);
    }
    return guess;
}

} // namespace lucilia
