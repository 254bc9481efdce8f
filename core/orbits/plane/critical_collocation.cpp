#include "core/orbits/plane/critical_collocation.h"

#include "core/numerics/linear/arnoldi.h"
#include "core/spectrum/complex_vector.h"

#include <utility>

namespace lucilia {
namespace {

using Type = Bifurcation::Type;
using Entries = std::vector<BasicSparseEntry<Complex>>;

ComplexVector product(const Entries& entries, const ComplexVector& v)
{
    ComplexVector result(v.size());
    for (const auto& [row, column, amount] : entries) {
        result[row] += amount * v[column];
    }
    return result;
}

} // namespace

Complex criticalMultiplier(Type type, double angle)
{
    return type == Type::Torus ? std::polar(1.0, angle) : type == Type::PeriodDoubling ? -1 : 1;
}

CriticalCollocation::CriticalCollocation(const OrbitProblem& problem, Coordinates coordinates,
                                         Type type, const Progress& progress)
    : Collocation(problem, std::move(coordinates), progress)
    , m_type(type)
{
    if (type == Type::Torus) {
        addAngle();
    }
}

void CriticalCollocation::setMesh(const Vector& mesh, const Cycle& near, const Profile& reference)
{
    Collocation::setMesh(mesh, near, reference);
    const Profile old = std::exchange(m_shape, {near.profile.dimension, near.profile.degree, mesh});
    if (m_right.empty()) {
        return;
    }
    // The last v, from the nearest nodes, is good enough to start the next iteration.
    const int first = firstNode() - firstColumn();
    ComplexVector moved(size());
    for (int node = 0; node < m_shape.nodes(); ++node) {
        const Profile::Place place = old.locate(m_shape.timeOf(std::max(node, 1)));
        const int nearest = std::min(
            old.nodes() - 1, (place.interval * old.degree) +
                                 static_cast<int>(std::lround(place.fraction * old.degree)));
        std::copy_n(&m_right[first + (nearest * old.dimension)], old.dimension,
                    &moved[first + (node * old.dimension)]);
    }
    m_right = std::move(moved);
}

Entries CriticalCollocation::criticalEntries(const Jacobian& jacobian, const Vector& y,
                                             bool byAngle) const
{
    // These are the powers μ^turn, from one period ahead back to the earliest that is read.
    const Complex mu = multiplierAt(y);
    ComplexVector powers = {mu};
    Entries entries;
    entries.reserve(jacobian.entries.size());
    for (std::size_t k = 0; k < jacobian.entries.size(); ++k) {
        const auto [row, column, amount] = jacobian.entries[k];
        if (row >= size() || column < firstColumn() || column >= firstColumn() + size() ||
            !isCritical(row) || !isCritical(column - firstColumn())) {
            continue;
        }
        const int turn = isFold() ? 0 : jacobian.turns[k];
        while (sizeOf(powers) <= 1 - turn) {
            powers.push_back(powers.back() * std::conj(mu));
        }
        entries.push_back({row, column - firstColumn(),
                           amount * powers[1 - turn] * (byAngle ? Complex(0, turn) : 1)});
    }
    for (int row = 0; row < size(); ++row) {
        if (!isCritical(row)) {
            entries.push_back({row, row, 1});
        }
    }
    return entries;
}

bool CriticalCollocation::findNullVectors(const Entries& entries)
{
    m_critical.expectPivots(pivotColumns(size(), firstColumn()));
    if (!m_critical.factorise(size(), entries)) {
        return false;
    }
    if (m_right.empty()) {
        const Vector start = arbitraryVector(size());
        m_right.assign(start.begin(), start.end());
    }
    m_left = normalised(m_critical.solveTransposed(conjugate(m_right)));
    m_image = m_left;
    for (int row = 0; row < size(); ++row) {
        // The small weight of a full row must not pass for a singularity.
        m_image[row] =
            std::conj(m_left[row]) * (row < nodeValues() ? 1 : fullRowWeight * fullRowWeight);
    }
    m_right = normalised(m_critical.solve(m_image));
    if (!std::ranges::all_of(m_right, isFinite)) {
        m_right.clear();
    }
    return !m_right.empty();
}

std::optional<ComplexVector> CriticalCollocation::gradientAt(const Vector& y,
                                                             const Jacobian& jacobian)
{
    // With v of length one, this step balances the difference's own error against rounding.
    constexpr double step = 1e-7;
    ComplexVector gradient(y.size());
    const int parts = m_type == Type::Torus ? 2 : 1;
    for (int part = 0; part < parts; ++part) {
        // Im v = Re(−iv)
        const Complex unit = part == 0 ? 1 : Complex(0, 1);
        Vector moved = y;
        Disturbance disturbance{ComplexVector(nodeValues()), multiplierAt(y)};
        for (int k = 0; k < size(); ++k) {
            if (isFold()) {
                moved[firstColumn() + k] += step * m_right[k].real();
            } else {
                disturbance.values[k] = step * m_right[k] / unit / weightOf(k);
            }
        }
        if (Vector residual;
            !assemble(moved, residual, &m_scratch, isFold() ? nullptr : &disturbance)) {
            return std::nullopt;
        }
        const auto add = [&](const SparseEntry& entry, double amount) {
            gradient[entry.j] += entry.i < size() && isCritical(entry.i)
                                     ? unit * m_left[entry.i] * amount / step
                                     : 0;
        };
        for (std::size_t k = 0; k < std::max(m_scratch.entries.size(), jacobian.entries.size());
             ++k) {
            const SparseEntry before =
                k < jacobian.entries.size() ? jacobian.entries[k] : SparseEntry{0, 0, 0};
            const SparseEntry after =
                k < m_scratch.entries.size() ? m_scratch.entries[k] : SparseEntry{0, 0, 0};
            // A time that is read may have moved into the next interval.
            const bool isSame = after.i == before.i && after.j == before.j;
            add(after, after.amount - (isSame ? before.amount : 0));
            add(before, isSame ? 0 : -before.amount);
        }
    }
    if (m_type == Type::Torus) {
        gradient.back() =
            pairing(m_left, product(criticalEntries(jacobian, y, true), m_right)) / perRadian;
    }
    return gradient;
}

bool CriticalCollocation::assembleCurve(const Vector& y, Vector& residual, Jacobian* jacobian)
{
    if (m_type == Type::Homoclinic) {
        const bool isDefined = assemble(y, residual, jacobian);
        if (isDefined && jacobian != nullptr) {
            jacobian->entries.push_back({rows(), firstNode() - 1, 1});
        }
        return isDefined;
    }
    Jacobian& here = jacobian != nullptr ? *jacobian : m_scratch;
    if (!assemble(y, residual, &here)) {
        return false;
    }
    const Entries entries = criticalEntries(here, y);
    const bool isComplex = m_type == Type::Torus;
    ComplexVector v;
    if (jacobian != nullptr) {
        const std::optional<ComplexVector> gradient =
            findNullVectors(entries) ? gradientAt(y, here) : std::nullopt;
        if (!gradient || !std::isnormal(norm(*gradient))) {
            return false;
        }
        m_rowWeight = fullRowWeight / norm(*gradient);
        if (m_type == Type::BranchPoint) {
            // The absent variables are singular there, and simply stay zero.
            std::erase_if(here.entries, [&](const SparseEntry& entry) {
                return entry.i < size() && isCritical(entry.i);
            });
            for (int row = 0; row < size(); ++row) {
                if (isCritical(row)) {
                    here.entries.push_back({row, firstNode() + row, 1});
                }
            }
        }
        for (int column = 0; column < sizeOf(y); ++column) {
            here.entries.push_back({rows(), column, m_rowWeight * (*gradient)[column].real()});
            if (isComplex) {
                here.entries.push_back(
                    {rows() + 1, column, m_rowWeight * (*gradient)[column].imag()});
            }
        }
        v = m_right;
    } else {
        // The factors are those of a nearby point, so v takes a step of iterative refinement.
        ComplexVector misfit = product(entries, m_right);
        const Complex along = pairing(m_left, misfit) / pairing(m_left, m_image);
        std::ranges::transform(misfit, m_image, misfit.begin(),
                               [&](Complex a, Complex b) { return a - (along * b); });
        v = m_critical.solve(misfit);
        std::ranges::transform(m_right, v, v.begin(), std::minus());
    }
    const Complex g = m_rowWeight * pairing(m_left, product(entries, v));
    residual[rows()] = g.real();
    residual[rows() + 1] = isComplex ? g.imag() : 0;
    return isFinite(g);
}

std::optional<Vector> CriticalCollocation::changeWithPeriod(const CurvePoint& point)
{
    return solveAt(point.at, point.tangent)
               ? std::optional(factors().solve(
                     scaled(unitVector(sizeOf(point.at), rows()), perEFoldOfPeriod)))
               : std::nullopt;
}

} // namespace lucilia
