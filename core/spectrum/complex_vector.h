#pragma once

#include "core/numerics/linear/matrix.h"

namespace lucilia {

/// Σ aᵢbᵢ, with no conjugate.
inline Complex pairing(const ComplexVector& a, const ComplexVector& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), Complex());
}

inline ComplexVector conjugate(ComplexVector x)
{
    std::ranges::transform(x, x.begin(), [](Complex z) { return std::conj(z); });
    return x;
}

inline double norm(const ComplexVector& v)
{
    double sum = 0;
    for (const Complex z : v) {
        sum += std::norm(z);
    }
    return std::sqrt(sum);
}

inline ComplexVector normalised(ComplexVector v)
{
    const double length = norm(v);
    std::ranges::transform(v, v.begin(), [&](Complex z) { return z / length; });
    return v;
}

inline double largestModulus(const ComplexVector& values)
{
    double largest = 0;
    for (const Complex z : values) {
        largest = std::max(largest, std::abs(z));
    }
    return largest;
}

inline void addWithConjugate(ComplexVector& roots, Complex root)
{
    roots.push_back(root);
    if (root.imag() != 0) {
        roots.push_back(std::conj(root));
    }
}

} // namespace lucilia
