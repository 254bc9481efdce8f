#include "core/orbits/floquet/monodromy.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/linear/linear_algebra.h"

namespace lucilia {
namespace {

/// Whether three variables cover the same values, as in patches that are all alike. A symmetry that
/// makes multipliers multiple needs so many.
bool looksSymmetric(const Profile& profile, const std::vector<bool>& block)
{
    constexpr int fewest = 3;
    std::vector<Complex> extents;
    for (int i = 0; i < profile.dimension && profile.dimension >= fewest; ++i) {
        if (block[i]) {
            const auto [low, high] = profile.extent(i);
            extents.emplace_back(low, high);
        }
    }
    return std::ranges::any_of(extents, [&](Complex one) {
        return std::ranges::count_if(extents, [&](Complex other) {
                   return std::abs(one - other) <= orbitError * std::abs(one);
               }) >= fewest;
    });
}

} // namespace

Monodromy::Monodromy(CycleEquations& equations, const Cycle& cycle, const std::vector<bool>& block)
    : m_shape{cycle.profile.dimension, cycle.profile.degree, cycle.profile.mesh}
    , m_block(block.empty() ? std::vector(m_shape.dimension, true) : block)
    , m_isSymmetric(looksSymmetric(cycle.profile, m_block))
{
    equations.moveTo(cycle);
    for (int interval = 0; interval < m_shape.intervals(); ++interval) {
        addInterval(equations, cycle, interval);
    }
    m_pastSize = m_shape.dimension - (m_earliestNode * m_shape.dimension);
    m_periodsPerDelay = -1.0 * m_earliestNode / m_shape.nodes();
}

void Monodromy::addInterval(CycleEquations& equations, const Cycle& cycle, int interval)
{
    const int n = m_shape.dimension;
    const int m = m_shape.degree;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(m);
    const double duration = cycle.period() * m_shape.length(interval);
    std::vector<SparseEntry> own;
    std::vector<Coupling> couplings;
    for (int point = 0; point < m; ++point) {
        equations.evaluate(cycle, interval, point);
        Matrix fromStart(n, n);
        const auto addOwn = [&](int row, int variable, const LagrangeBasis::Weights& weights,
                                double factor) {
            fromStart(row, variable) -= factor * weights[0];
            for (int node = 1; node <= m; ++node) {
                own.push_back(
                    {(point * n) + row, ((node - 1) * n) + variable, factor * weights[node]});
            }
        };
        for (int i = 0; i < n; ++i) {
            addOwn(i, i, basis.derivatives(basis.points()[point]), 1);
        }
        for (auto [row, variable, read, turn, weights, value, isPresent, isNeutral] :
             equations.couplings()) {
            if (!m_block[row] || !m_block[variable]) {
                continue;
            }
            if (turn == 0 && read == interval) {
                addOwn(row, variable, weights, -duration);
                continue;
            }
            const int node = (turn * m_shape.nodes()) + (read * m);
            m_earliestNode = std::min(m_earliestNode, node);
            std::ranges::transform(weights, weights.begin(),
                                   [&](double weight) { return duration * weight; });
            couplings.push_back({(point * n) + row, (node * n) + variable, m + 1, weights});
        }
        for (int entry = 0; entry < n * n; ++entry) {
            if (const double value = fromStart(entry % n, entry / n);
                value != 0 && m_block[entry % n]) {
                couplings.push_back(
                    {(point * n) + (entry % n), (interval * m * n) + (entry / n), 1, {value}});
            }
        }
    }
    // By measurement, up to this size the inverse is quicker to apply than the factors.
    constexpr int largestDense = 21;
    Interval& made = m_intervals.emplace_back(Interval{{}, {}, std::move(couplings)});
    if (m * n > largestDense) {
        // What is singular or not finite stays so, and Arnoldi's method fails on it.
        made.factors.factorise(m * n, own);
        return;
    }
    Matrix matrix(m * n, m * n);
    std::ranges::for_each(own, [&](const SparseEntry& e) { matrix(e.i, e.j) += e.amount; });
    Matrix identity(m * n, m * n);
    for (int i = 0; i < m * n; ++i) {
        identity(i, i) = 1;
    }
    made.inverse = allFinite(matrix.entries()) ? solve(matrix, identity) : matrix;
}

Vector Monodromy::extended(Vector past, int periods) const
{
    const int n = m_shape.dimension;
    const int count = m_shape.degree * n;
    past.resize(m_pastSize + (static_cast<std::size_t>(periods) * m_shape.nodes() * n));
    m_valuesCarried += static_cast<double>(past.size());
    double* next = past.data() + m_pastSize;
    Vector rightSide(count);
    for (int period = 0; period < periods; ++period) {
        const double* const origin = next - n;
        for (const Interval& interval : m_intervals) {
            std::ranges::fill(rightSide, 0.0);
            for (const Coupling& coupling : interval.couplings) {
                const double* value = origin + coupling.first;
                double sum = 0;
                for (int node = 0; node < coupling.nodes; ++node, value += n) {
                    sum += coupling.weights[node] * *value;
                }
                rightSide[coupling.row] += sum;
            }
            if (interval.inverse.rows() == 0) {
                rightSide = interval.factors.solve(std::move(rightSide));
                std::ranges::copy(rightSide, next);
            }
            for (int column = 0; column < interval.inverse.columns(); ++column) {
                const double* const entries = &interval.inverse(0, column);
                const double factor = rightSide[column];
                for (int row = 0; row < count; ++row) {
                    next[row] += entries[row] * factor;
                }
            }
            next += count;
        }
    }
    return past;
}

Dominant Monodromy::dominant(DominantOptions options, bool withVectors,
                             const Progress& progress) const
{
    // This cost is measured, and includes the product's share of the orthogonalisation.
    constexpr double perValue = 1e-8;
    const auto over = [&](int periods) {
        return [&, periods](const Vector& past) {
            const double values =
                m_pastSize + (1.0 * periods * m_shape.nodes() * m_shape.dimension);
            progress.reserve(values * sizeof(double));
            progress.spend(perValue * values);
            const Vector all = extended(past, periods);
            return Vector(all.end() - m_pastSize, all.end());
        };
    };
    progress.reserve(1.0 * m_pastSize * sizeof(double));
    options.raised = over(options.power);
    return dominantEigenvalues(over(1), m_pastSize, options, withVectors, progress);
}

double Monodromy::work() const
{
    // By measurement, carrying one value through a period takes about this share of the time that
    // an entry of sparse factors does.
    constexpr double perValue = 0.3;
    return perValue * m_valuesCarried;
}

int Monodromy::power() const
{
    // Over one short period all disturbances change alike; they part over a few delays. A prime
    // keeps the multipliers of the usual resonances apart, those of orders up to 4.
    constexpr int leastPower = 5;
    // More would part the moduli further, but cost more and lose the smaller ones in rounding.
    constexpr double delaysSpanned = 2.5;
    int prime = std::max(leastPower, static_cast<int>(delaysSpanned * m_periodsPerDelay));
    for (int divisor = 2; divisor * divisor <= prime; ++divisor) {
        if (prime % divisor == 0) {
            ++prime;
            divisor = 1;
        }
    }
    return m_periodsPerDelay < 1 ? 1 : prime;
}

Floquet Monodromy::multipliers(int trivial, int fewest, const Progress& progress) const
{
    // This is inside the unit circle by more than the usual error, so that the multipliers on it
    // are all found.
    constexpr double radius = 1 - 1e-4;
    // If M itself fails, a small prime power parts the moduli; if a power fails, M is tried.
    constexpr int fallbackPower = 7;
    // A list that ends further out than this has been cut short by rounding beside its largest
    // value, before it reached the trivial multiplier.
    constexpr double beyondTrivial = 1.1;
    Floquet cutShort; // empty, with the error 1, if neither power converges
    for (const int exponent : {power(), power() > 1 ? 1 : fallbackPower}) {
        Floquet result{
            dominant({radius, trivial + fewest, exponent, m_isSymmetric}, false, progress).values,
            leastMultiplierError};
        // With a forcing, every multiplier that is not lost in rounding may lie outside the circle.
        // None on the circle is lost if the largest is below this.
        constexpr double greatestModulus = 1e9;
        const bool isWhole =
            trivial == 0 && !result.multipliers.empty() &&
            (std::pow(std::abs(result.multipliers[0]), exponent) < greatestModulus ||
             (m_earliestNode == 0 &&
              sizeOf(result.multipliers) >= std::ranges::count(m_block, true)));
        if (!isWhole && !result.multipliers.empty() &&
            std::abs(result.multipliers.back()) > beyondTrivial) {
            // Nothing gauges the error, but these are surely outside the circle.
            cutShort = {result.multipliers, beyondTrivial - 1};
            // A power would only lose more of them, or overflow.
            if (exponent == 1) {
                break;
            }
            continue;
        }
        if (sizeOf(result.multipliers) < std::max(trivial, 1) ||
            (exponent > 1 && sizeOf(result.multipliers) <= trivial)) {
            continue;
        }
        for (int i = 0; i < trivial; ++i) {
            const auto nearest = std::ranges::min_element(
                result.multipliers, {}, [](Complex mu) { return std::abs(mu - 1.0); });
            result.error = std::max(result.error, std::abs(*nearest - 1.0));
            result.multipliers.erase(nearest);
        }
        // Zero stands for others that are all lost in rounding.
        if (result.multipliers.empty()) {
            result.multipliers = {0};
        }
        return result;
    }
    return cutShort.multipliers.empty() && overflows()
               ? Floquet{{hugeMultiplier}, beyondTrivial - 1}
               : cutShort;
}

bool Monodromy::overflows() const
{
    const Vector all = extended(arbitraryVector(m_pastSize));
    const auto isHuge = [](double v) { return !(std::abs(v) < hugeMultiplier); };
    const auto first = std::ranges::find_if(all, isHuge);
    return std::any_of(all.end() - m_pastSize, all.end(), isHuge) && std::isfinite(*first);
}

std::optional<Profile> Monodromy::periodDoublingEigenfunction(const Progress& progress) const
{
    // The search takes in −1 with room for its error, and finds at least that multiplier and the
    // trivial one.
    constexpr double radius = 0.95;
    constexpr int fewest = 2;
    const Dominant found = dominant({radius, fewest, power()}, true, progress);
    const auto nearest =
        std::ranges::min_element(found.values, {}, [](Complex mu) { return std::abs(mu + 1.0); });
    if (nearest == found.values.end()) {
        return std::nullopt;
    }
    Vector past;
    std::ranges::transform(found.vectors[nearest - found.values.begin()], std::back_inserter(past),
                           [](Complex z) { return z.real(); });
    const Vector all = extended(past);
    Profile profile = m_shape;
    profile.values.assign(all.begin() + m_pastSize - m_shape.dimension,
                          all.end() - m_shape.dimension);
    return profile;
}

} // namespace lucilia
