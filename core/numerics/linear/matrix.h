#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <span>
#include <vector>

namespace lucilia {

using Complex = std::complex<double>;
using Vector = std::vector<double>;
using ComplexVector = std::vector<Complex>;

/// Dense column-major storage. The algorithms are Eigen's, behind linear_algebra.h, because Eigen
/// is too slow to compile and lint in every file.
template <typename T> class DenseMatrix {
public:
    DenseMatrix() = default;
    DenseMatrix(int rows, int columns) { reset(rows, columns); }

    /// Fills with zeros at a new size, keeping the memory.
    void reset(int rows, int columns)
    {
        m_rows = rows;
        m_columns = columns;
        m_entries.assign(static_cast<std::size_t>(rows) * columns, T());
    }

    int rows() const { return m_rows; }
    int columns() const { return m_columns; }
    T& operator()(int row, int column) { return m_entries[row + (column * m_rows)]; }
    const T& operator()(int row, int column) const { return m_entries[row + (column * m_rows)]; }
    std::vector<T> column(int index) const
    {
        const auto first = m_entries.begin() + (static_cast<std::ptrdiff_t>(index) * m_rows);
        return {first, first + m_rows};
    }
    std::span<T> entries() { return m_entries; }
    std::span<const T> entries() const { return m_entries; }

private:
    int m_rows = 0;
    int m_columns = 0;
    std::vector<T> m_entries;
};

using Matrix = DenseMatrix<double>;
using ComplexMatrix = DenseMatrix<Complex>;

/// A container's size in the type that indexes everything here.
template <typename Container> int sizeOf(const Container& container)
{
    return static_cast<int>(container.size());
}

inline double dot(const Vector& a, const Vector& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline double norm(const Vector& a)
{
    return std::sqrt(dot(a, a));
}

inline double maxNorm(std::span<const double> a)
{
    double largest = 0;
    for (const double entry : a) {
        largest = std::max(largest, std::abs(entry));
    }
    return largest;
}

inline bool allFinite(std::span<const double> a)
{
    return std::ranges::all_of(a, [](double entry) { return std::isfinite(entry); });
}

inline bool isFinite(Complex z)
{
    return std::isfinite(z.real()) && std::isfinite(z.imag());
}

/// z / |z|
inline Complex unit(Complex z)
{
    const double square = std::norm(z);
    return z / (std::isnormal(square) ? std::sqrt(square) : std::abs(z));
}

inline double distance(const Vector& a, const Vector& b)
{
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return std::sqrt(sum);
}

inline Vector unitVector(int size, int index)
{
    Vector vector(size);
    vector[index] = 1;
    return vector;
}

/// a + factor b
inline Vector plus(Vector a, double factor, const Vector& b)
{
    for (std::size_t i = 0; i < a.size(); ++i) {
        a[i] += factor * b[i];
    }
    return a;
}

/// Divides `a` by `b`, entry by entry.
inline Vector quotients(Vector a, const Vector& b)
{
    for (std::size_t i = 0; i < a.size(); ++i) {
        a[i] /= b[i];
    }
    return a;
}

inline Vector scaled(Vector a, double factor)
{
    for (double& entry : a) {
        entry *= factor;
    }
    return a;
}

} // namespace lucilia
