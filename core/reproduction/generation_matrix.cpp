#include "core/reproduction/generation_matrix.h"

#include "core/continuation/tolerances.h"
#include "core/spectrum/complex_vector.h"

#include <algorithm>
#include <functional>

namespace lucilia {
namespace {

Matrix transposed(const Matrix& a)
{
    Matrix result(a.columns(), a.rows());
    for (int i = 0; i < sizeOf(a.entries()); ++i) {
        result(i / a.rows(), i % a.rows()) = a.entries()[i];
    }
    return result;
}

} // namespace

std::optional<PerronPair> perronPair(Matrix f, Matrix v)
{
    Matrix both = f;
    std::ranges::transform(f.entries(), v.entries(), both.entries().begin(),
                           [](double a, double b) { return std::abs(a) + std::abs(b); });
    const Vector units = balance(both);
    for (int k = 0, n = f.rows(); k < n * n; ++k) {
        f.entries()[k] *= units[k / n] / units[k % n];
        v.entries()[k] *= units[k / n] / units[k % n];
    }
    const Matrix generation = solve(v, f);
    const std::vector<Eigenpair> pairs =
        allFinite(generation.entries()) ? eigenpairs(generation) : std::vector<Eigenpair>();
    if (pairs.empty()) {
        return std::nullopt;
    }
    auto [value, vector] =
        std::ranges::max(pairs, {}, [](const Eigenpair& pair) { return pair.value.real(); });
    std::ranges::transform(vector, units, vector.begin(), std::multiplies());
    const auto onCircle =
        std::ranges::count_if(pairs, [modulus = std::abs(value)](const Eigenpair& pair) {
            return std::abs(std::abs(pair.value) - modulus) <= solutionError * modulus;
        });
    return PerronPair{value, vector, static_cast<int>(onCircle)};
}

ComplexVector leftPerronVector(const Matrix& f, const Matrix& v)
{
    return perronPair(transposed(f), transposed(v)).value().vector;
}

bool decays(const Matrix& v)
{
    // Where moves between classes balance, rounding leaves a small rate of either sign.
    const ComplexVector rates = allFinite(v.entries()) ? eigenvalues(v) : ComplexVector();
    const double greatest = largestModulus(rates);
    return !rates.empty() && std::ranges::all_of(rates, [&](Complex z) {
        return z.real() > roundingError * greatest;
    });
}

} // namespace lucilia
