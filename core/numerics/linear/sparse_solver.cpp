#include "core/numerics/linear/sparse_solver.h"

#include "core/base/transformed.h"
#include "core/numerics/linear/arnoldi.h"
#include "core/numerics/linear/compressed_matrix.h"

#include <array>
#include <klu.h>
#include <optional>

namespace lucilia {
namespace {

/// One triangular factor by columns, as KLU hands it out.
template <typename Number> struct Triangle {
    void resize(int order, int entries)
    {
        starts.resize(order + 1);
        rows.resize(entries);
        real.resize(entries);
        imaginary.resize(entries);
    }
    Number operator[](int k) const
    {
        if constexpr (std::is_same_v<Number, Complex>) {
            return {real[k], imaginary[k]};
        } else {
            return real[k];
        }
    }

    std::vector<int> starts;
    std::vector<int> rows;
    Vector real;
    Vector imaginary;
};

double signOf(std::span<const int> permutation)
{
    std::vector<int> rest(permutation.begin(), permutation.end());
    double sign = 1;
    for (int i = 0; i < sizeOf(rest); ++i) {
        for (; rest[i] != i; sign = -sign) {
            std::swap(rest[i], rest[rest[i]]);
        }
    }
    return sign;
}

/// KLU takes a complex number as two reals.
template <typename Number> double* partsOf(std::vector<Number>& numbers)
{
    return reinterpret_cast<double*>(numbers.data());
}

} // namespace

template <typename Number> class BasicSparseSolver<Number>::Factors {
public:
    Factors()
    {
        // The expected pivot is taken unless it is below this share of the largest in its column.
        constexpr double pivotThreshold = 0.02;
        klu_defaults(&m_common);
        m_common.tol = pivotThreshold;
        // The callers have split their blocks and weighted their rows.
        m_common.btf = 0;
        m_common.scale = -1;
    }
    Factors(const Factors&) = delete;
    Factors& operator=(const Factors&) = delete;
    ~Factors()
    {
        forgetPivots();
        klu_free_symbolic(&m_ordering, &m_common);
    }

    void expectPivots(std::vector<int> columns)
    {
        if (columns != m_matrix.places) {
            forgetPivots();
            m_matrix = {std::move(columns)};
        }
    }

    void assign(int size, const Entries& entries)
    {
        if (size != m_matrix.size()) {
            forgetPivots();
        }
        m_isOrdered = m_matrix.assign(size, entries) && m_isOrdered;
        m_isLagging = true;
    }

    bool factorise()
    {
        m_isLagging = false;
        if (!m_isOrdered) {
            forgetPivots();
            klu_free_symbolic(&m_ordering, &m_common);
            m_ordering = klu_analyze(m_matrix.size(), starts(), rows(), &m_common);
            m_isOrdered = m_ordering != nullptr;
        }
        const bool isRegular = m_isOrdered && (keepsPivots() || choosePivots());
        // In factors that are nearly dense, the arithmetic takes longer than the entries. This is
        // the measured time of an operation, relative to that of an entry.
        constexpr double perOperation = 0.02;
        work += isRegular ? std::max(fill(), perOperation * operations) : sizeOf(m_matrix.rows);
        return isRegular;
    }

    /// How many iterations of GMRES cost less than new factors. It is zero if they are too few to
    /// be likely to converge.
    int affordableIterations() const
    {
        // An iteration takes two operations for each entry, and a matrix is used for about three
        // solutions.
        constexpr double perEntry = 6;
        constexpr int fewest = 6;
        const int count =
            m_factors != nullptr
                ? static_cast<int>(operations / (perEntry * (fill() + sizeOf(m_matrix.rows))))
                : 0;
        return count >= fewest ? count : 0;
    }

    Side solve(Side side, const Side& guess)
    {
        if (!m_matrix.places.empty()) {
            const Side given = side;
            for (int row = 0; row < sizeOf(side); ++row) {
                side[m_matrix.places[row]] = given[row];
            }
        }
        if constexpr (!isComplex) {
            if (std::optional<Vector> x = m_isLagging ? iterate(side, guess) : std::nullopt) {
                return std::move(*x);
            }
        }
        if (m_isLagging) {
            factorise();
        }
        return substitute(std::move(side));
    }

    Side solveTransposed(Side side)
    {
        if constexpr (isComplex) {
            klu_z_tsolve(m_ordering, m_factors, sizeOf(side), 1, partsOf(side), 0, &m_common);
        } else {
            klu_tsolve(m_ordering, m_factors, sizeOf(side), 1, partsOf(side), &m_common);
        }
        Side x(side.size());
        for (int row = 0; row < sizeOf(side); ++row) {
            x[row] = side[m_matrix.placeOf(row)];
        }
        return x;
    }

    Number phase()
    {
        const auto size = static_cast<std::size_t>(m_matrix.size());
        if (m_sign == 0) {
            m_sign = signOf({m_factors->Pnum, size}) * signOf({m_ordering->Q, size}) *
                     signOf(m_matrix.places);
        }
        Number product = m_sign;
        for (const Number pivot : std::span(static_cast<Number*>(m_factors->Udiag), size)) {
            product *= pivot / (std::abs(std::real(pivot)) + std::abs(std::imag(pivot)));
            // Each factor has a modulus from 0.7 to 1, so the product is rescaled before it
            // underflows.
            constexpr double tiny = 1e-100;
            product /= std::norm(product) < tiny ? tiny : 1;
        }
        return product / std::abs(product);
    }

    /// Column j of the factors comes from x = column j of the permuted matrix by
    ///   uₖⱼ = xₖ,  xᵢ ← xᵢ − lᵢₖuₖⱼ  for each k < j in turn;   uⱼⱼ = xⱼ,  lᵢⱼ = xᵢ/uⱼⱼ,
    /// and log det = Σ log uⱼⱼ. This differentiates that in reverse, which is the selected
    /// inversion of Erisman and Tinney (1975). A bar marks the derivative of log det by a quantity.
    Side logDeterminantGradient()
    {
        // For a complex matrix, `stability` has extracted the factors already.
        if constexpr (!isComplex) {
            extract();
        }
        const auto& [l, u] = m_triangles;
        Side lBar(l.rows.size());
        Side xBar(m_matrix.size());
        Side byValue(m_matrix.rows.size());
        for (int j = m_matrix.size() - 1; j >= 0; --j) {
            // The diagonal comes first in a column of L, and last in one of U.
            const Number inversePivot = 1.0 / u[u.starts[j + 1] - 1];
            xBar[j] = inversePivot;
            for (int p = l.starts[j] + 1; p < l.starts[j + 1]; ++p) {
                xBar[l.rows[p]] = lBar[p] * inversePivot;
                xBar[j] -= xBar[l.rows[p]] * l[p];
            }
            for (int q = u.starts[j + 1] - 2; q >= u.starts[j]; --q) {
                const int k = u.rows[q];
                Number sum = 0;
                for (int p = l.starts[k] + 1; p < l.starts[k + 1]; ++p) {
                    sum -= xBar[l.rows[p]] * l[p];
                    lBar[p] -= xBar[l.rows[p]] * u[q];
                }
                xBar[k] = sum;
            }
            const int column = m_ordering->Q[j];
            for (int p = m_matrix.starts[column]; p < m_matrix.starts[column + 1]; ++p) {
                byValue[p] = xBar[m_factors->Pinv[m_matrix.rows[p]]];
            }
        }
        return transformed(m_matrix.slots, [&](const auto& slot) { return byValue[slot.index]; });
    }

    double operations = 0;
    double work = 0;

private:
    static constexpr bool isComplex = std::is_same_v<Number, Complex>;

    int* starts() { return m_matrix.starts.data(); }
    int* rows() { return m_matrix.rows.data(); }
    double* values() { return partsOf(m_matrix.values); }
    double fill() const { return 1.0 * m_factors->lnz + m_factors->unz; }

    void forgetPivots()
    {
        (isComplex ? klu_z_free_numeric : klu_free_numeric)(&m_factors, &m_common);
        m_sign = 0;
    }

    /// The reciprocal pivot growth: the least, over the columns, of the greatest entry of the
    /// matrix divided by that of U. For a complex matrix it is the inverse of the greatest entry of
    /// L instead, since the moduli would take as long as the factors.
    double stability()
    {
        if constexpr (isComplex) {
            extract();
            const Triangle<Number>& l = m_triangles[0];
            return 1 / std::max(maxNorm(l.real), maxNorm(l.imaginary));
        } else {
            klu_rgrowth(starts(), rows(), values(), m_ordering, m_factors, &m_common);
            return m_common.rgrowth;
        }
    }

    bool keepsPivots()
    {
        // Old pivots may cost two digits more than they did when they were chosen.
        constexpr double leastShare = 1e-2;
        return m_factors != nullptr &&
               (isComplex ? klu_z_refactor : klu_refactor)(starts(), rows(), values(), m_ordering,
                                                           m_factors, &m_common) != 0 &&
               m_common.status == KLU_OK && stability() > leastShare * m_firstStability;
    }

    bool choosePivots()
    {
        forgetPivots();
        m_factors = (isComplex ? klu_z_factor : klu_factor)(starts(), rows(), values(), m_ordering,
                                                            &m_common);
        if (m_factors == nullptr || m_common.status != KLU_OK) {
            forgetPivots();
            return false;
        }
        (isComplex ? klu_z_flops : klu_flops)(m_ordering, m_factors, &m_common);
        operations = m_common.flops;
        m_firstStability = stability();
        return true;
    }

    Side substitute(Side side)
    {
        if (m_factors == nullptr) {
            return Side(side.size(), NAN);
        }
        (isComplex ? klu_z_solve : klu_solve)(m_ordering, m_factors, sizeOf(side), 1, partsOf(side),
                                              &m_common);
        return side;
    }

    std::optional<Vector> iterate(const Vector& side, const Vector& guess)
        requires(!isComplex)
    {
        // This relative error is a digit or two short of what new factors would give.
        constexpr double tolerance = 1e-9;
        // This is the measured time of an iteration for each entry, relative to the time of making
        // that entry.
        constexpr double perEntry = 0.02;
        const auto image = [&](const Vector& x) {
            work += perEntry * fill();
            return substitute(m_matrix.times(x));
        };
        return gmres(image, substitute(side), guess, tolerance, affordableIterations());
    }

    void extract()
    {
        auto& [l, u] = m_triangles;
        l.resize(m_matrix.size(), m_factors->lnz);
        u.resize(m_matrix.size(), m_factors->unz);
        if constexpr (isComplex) {
            klu_z_extract(m_factors, m_ordering, l.starts.data(), l.rows.data(), l.real.data(),
                          l.imaginary.data(), u.starts.data(), u.rows.data(), u.real.data(),
                          u.imaginary.data(), {}, {}, {}, {}, {}, {}, {}, {}, &m_common);
        } else {
            klu_extract(m_factors, m_ordering, l.starts.data(), l.rows.data(), l.real.data(),
                        u.starts.data(), u.rows.data(), u.real.data(), {}, {}, {}, {}, {}, {}, {},
                        &m_common);
        }
    }

    CompressedMatrix<Number> m_matrix;
    klu_common m_common = {};
    klu_symbolic* m_ordering = nullptr;
    klu_numeric* m_factors = nullptr;
    std::array<Triangle<Number>, 2> m_triangles;
    double m_firstStability = 0;
    double m_sign = 0; ///< the sign of the permutations; zero until it is asked for
    bool m_isOrdered = false;
    bool m_isLagging = false; ///< the factors are those of an earlier matrix
};

template <typename Number> BasicSparseSolver<Number>::BasicSparseSolver() = default;

template <typename Number>
BasicSparseSolver<Number>::BasicSparseSolver(const BasicSparseSolver& /*other*/)
{
}

template <typename Number>
BasicSparseSolver<Number>::BasicSparseSolver(BasicSparseSolver&& other) noexcept = default;

template <typename Number>
BasicSparseSolver<Number>& BasicSparseSolver<Number>::operator=(BasicSparseSolver other) noexcept
{
    std::swap(m_factors, other.m_factors);
    return *this;
}

template <typename Number> BasicSparseSolver<Number>::~BasicSparseSolver() = default;

template <typename Number> auto BasicSparseSolver<Number>::factors() -> Factors&
{
    if (!m_factors) {
        m_factors = std::make_unique<Factors>();
    }
    return *m_factors;
}

template <typename Number> void BasicSparseSolver<Number>::expectPivots(std::vector<int> columns)
{
    factors().expectPivots(std::move(columns));
}

template <typename Number>
bool BasicSparseSolver<Number>::factorise(int size, const Entries& entries)
{
    factors().assign(size, entries);
    return m_factors->factorise();
}

template <typename Number> bool BasicSparseSolver<Number>::update(int size, const Entries& entries)
{
    factors().assign(size, entries);
    return m_factors->affordableIterations() > 0 || m_factors->factorise();
}

template <typename Number>
auto BasicSparseSolver<Number>::solve(Side side, const Side& guess) const -> Side
{
    return m_factors->solve(std::move(side), guess);
}

template <typename Number> auto BasicSparseSolver<Number>::solveTransposed(Side side) const -> Side
{
    return m_factors->solveTransposed(std::move(side));
}

template <typename Number> Number BasicSparseSolver<Number>::phase() const
{
    return m_factors->phase();
}

template <typename Number> auto BasicSparseSolver<Number>::logDeterminantGradient() const -> Side
{
    return m_factors->logDeterminantGradient();
}

template <typename Number> double BasicSparseSolver<Number>::operations() const
{
    return m_factors ? m_factors->operations : 0;
}

template <typename Number> double BasicSparseSolver<Number>::work() const
{
    return m_factors ? m_factors->work : 0;
}

template class BasicSparseSolver<double>;
template class BasicSparseSolver<Complex>;

SparseMatrix SparseMatrix::of(const Matrix& dense)
{
    SparseMatrix sparse{dense.rows(), dense.columns()};
    for (int column = 0; column < dense.columns(); ++column) {
        for (int row = 0; row < dense.rows(); ++row) {
            if (dense(row, column) != 0) {
                sparse.entries.push_back({row, column, dense(row, column)});
            }
        }
    }
    return sparse;
}

Matrix SparseMatrix::dense() const
{
    Matrix matrix(rows, columns);
    std::ranges::for_each(entries, [&](const SparseEntry& e) { matrix(e.i, e.j) = e.amount; });
    return matrix;
}

double SparseMatrix::operator()(int row, int column) const
{
    const auto found = std::ranges::find_if(
        entries, [&](const SparseEntry& e) { return e.i == row && e.j == column; });
    return found != entries.end() ? found->amount : 0;
}

bool SparseMatrix::isFinite() const
{
    return std::ranges::all_of(entries,
                               [](const SparseEntry& e) { return std::isfinite(e.amount); });
}

} // namespace lucilia
