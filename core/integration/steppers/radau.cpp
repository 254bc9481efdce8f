#include "core/integration/steppers/radau.h"

#include "core/numerics/linear/linear_algebra.h"

#include <utility>

namespace lucilia {
namespace {

constexpr int stages = Radau::stages;
using ByStage = std::array<double, stages>;

/// The zeros of d³/ds³ [s³(s − 1)⁴], that is of 35s⁴ − 80s³ + 60s² − 16s + 1.
constexpr ByStage nodes = {0.08858795951270395, 0.4094668644407347, 0.7876594617608471, 1};

/// For each stage j, the quartic ℓⱼ(s) = (s / cⱼ) Π (s − cₖ) / (cⱼ − cₖ) over k ≠ j, which is 1 at
/// its node, and 0 at the others and at the start.
const std::array<Quartic, stages>& lagrangeBasis()
{
    static const auto all = [] {
        std::array<Quartic, stages> result = {};
        for (int stage = 0; stage < stages; ++stage) {
            auto& c = result[stage].c = {0, 1 / nodes[stage]};
            for (int other = 0; other < stages; ++other) {
                for (int power = stages; power > 0 && other != stage; --power) {
                    c[power] =
                        (c[power - 1] - (nodes[other] * c[power])) / (nodes[stage] - nodes[other]);
                }
            }
        }
        return result;
    }();
    return all;
}

/// An eigenvalue γ of Dᵢⱼ = ℓⱼ'(cᵢ), the inverse of the method's Runge–Kutta matrix, with its right
/// and left eigenvectors t and s, where s·t = 1.
struct Mode {
    Complex value;
    std::array<Complex, stages> right;
    std::array<Complex, stages> left;
};

/// The two modes in the upper half-plane, near 3.2 + 4.8i and 4.8 + 1.6i.
const std::array<Mode, stages / 2>& modes()
{
    static const auto all = [] {
        Matrix d(stages, stages);
        for (int k = 0; k < stages * stages; ++k) {
            d(k / stages, k % stages) = lagrangeBasis()[k % stages].derivative(nodes[k / stages]);
        }
        const std::vector<Eigenpair> pairs = eigenpairs(d);
        ComplexMatrix inverse(stages, stages);
        for (int k = 0; k < stages * stages; ++k) {
            inverse(k / stages, k % stages) = pairs[k % stages].vector[k / stages];
        }
        invert(inverse);
        std::array<Mode, stages / 2> result = {};
        for (int pair = 0; Mode & mode : result) {
            mode.value = pairs[pair].value;
            for (int stage = 0; stage < stages; ++stage) {
                mode.right[stage] = pairs[pair].vector[stage];
                mode.left[stage] = inverse(pair, stage);
            }
            pair += 2;
        }
        return result;
    }();
    return all;
}

/// u(s) = start + Σ Zⱼ ℓⱼ(s), from the increments Zⱼ = u(cⱼ) − start.
void interpolate(const Vector& start, const std::vector<ByStage>& increments,
                 std::vector<Quartic>& pieces)
{
    const std::array<Quartic, stages>& basis = lagrangeBasis();
    for (std::size_t i = 0; i < start.size(); ++i) {
        Quartic piece{{start[i]}};
        for (int stage = 0; stage < stages; ++stage) {
            for (int power = 1; power <= stages; ++power) {
                piece.c[power] += increments[i][stage] * basis[stage].c[power];
            }
        }
        pieces[i] = piece;
    }
}

/// Gives `take` each variable's defect δ(s) = h f(s, u(s)) − u'(s). Leaves u(s) and f in `step.end`
/// and `step.endRates`.
template <typename Take>
void defectsAt(double fraction, double h, const StageFunction& f, Step& step, const Take& take)
{
    std::ranges::transform(step.pieces, step.end.begin(),
                           [&](const Quartic& piece) { return piece(fraction); });
    f(fraction, step.end, step.endRates);
    for (std::size_t i = 0; i < step.end.size(); ++i) {
        take(i, (h * step.endRates[i]) - step.pieces[i].derivative(fraction));
    }
}

} // namespace

bool Radau::factorise(int size, double h, const std::vector<SparseEntry>& jacobian)
{
    m_entries.resize(size + jacobian.size());
    std::ranges::transform(jacobian, m_entries.begin() + size, [&](const SparseEntry& entry) {
        return BasicSparseEntry<Complex>{entry.i, entry.j, -h * entry.amount};
    });
    for (int k = 0; k < sizeOf(m_solvers); ++k) {
        for (int i = 0; i < size; ++i) {
            m_entries[i] = {i, i, modes()[k].value};
        }
        if (!m_solvers[k].factorise(size, m_entries)) {
            return false;
        }
    }
    return true;
}

/// The simplified Newton method solves δ(cᵢ) = 0 with one Jacobian J for all stages:
///   (D ⊗ I − I ⊗ hJ) ΔZ = (δ(c₁), …, δ(c₄)).
/// The modes of D part that into two systems as sparse as J (Butcher 1976):
///   ΔZ = Σ 2 Re [t ⊗ (γI − hJ)⁻¹ Σⱼ sⱼ δ(cⱼ)].
void Radau::solveForChanges()
{
    m_changes.assign(m_defects.size(), {});
    for (int k = 0; k < sizeOf(m_solvers); ++k) {
        const Mode& mode = modes()[k];
        std::ranges::transform(m_defects, m_side.begin(), [&](const ByStage& defects) {
            return std::inner_product(defects.begin(), defects.end(), mode.left.begin(), Complex());
        });
        m_side = m_solvers[k].solve(std::move(m_side));
        for (std::size_t i = 0; i < m_side.size(); ++i) {
            for (int stage = 0; stage < stages; ++stage) {
                m_changes[i][stage] += 2 * (mode.right[stage] * m_side[i]).real();
            }
        }
    }
}

/// Keeps absent variables at exactly zero if they have no defect and depend only on each other.
/// Pivoting would leave them a rounding error, from which an absent population could invade.
void Radau::keepAbsent(const Vector& start, const std::vector<SparseEntry>& jacobian)
{
    if (std::ranges::count(start, 0) == 0) {
        return;
    }
    std::vector<bool> isAbsent(start.size());
    for (std::size_t i = 0; i < start.size(); ++i) {
        isAbsent[i] = start[i] == 0 && m_defects[i] == ByStage();
    }
    for (bool hasGrown = true; std::exchange(hasGrown, false);) {
        for (const auto& [row, column, amount] : jacobian) {
            if (isAbsent[row] && !isAbsent[column] && amount != 0) {
                isAbsent[row] = false;
                hasGrown = true;
            }
        }
    }
    for (std::size_t i = 0; i < start.size(); ++i) {
        m_changes[i] = isAbsent[i] ? ByStage() : m_changes[i];
    }
}

/// The error estimate is our own. To first order the error e = y − u obeys e' = hJe + δ, e(0) = 0,
/// and one implicit Euler step of that to s = θ gives e(θ) ≈ (I/θ − hJ)⁻¹ δ(θ). The second mode has
/// γ near 1/θ, so its factors serve:
///   |e(θ)| ≈ θ|γ| |(γI − hJ)⁻¹ δ(θ)|.
/// So a slow variable adds the defect up, e ≈ θδ = O(h⁵), and a fast one forgets it, e ∝ δ/(hJ).
/// To leading order that is 2.2 times the greatest error in the step if slow, and 0.66 if fast.
bool Radau::step(const Vector& start, double h, const StageFunction& f,
                 const std::vector<SparseEntry>& jacobian, const Vector& allowed, Step& result)
{
    // The defect goes as Π (s − cᵢ), whose greatest extremum between nodes is near this.
    constexpr double theta = 0.23;
    // Newton's method stops at this share of the allowed error, leaving the rest to the method.
    constexpr double newtonTolerance = 0.02;
    // An iteration that needs more converges so slowly that a shorter step is cheaper.
    constexpr int mostIterations = 12;
    // From a poor guess the first changes may grow. After this iteration, growth is divergence.
    constexpr int lastToGrow = 2;
    // A change below this share of an increment counts as converged. It is below the usual
    // tolerances, and well above the rounding of the solve.
    constexpr double leastRelativeChange = 1e-11;
    // The first changes may shrink faster than the later ones would, so no better rate is believed.
    constexpr double fastestContraction = 0.01;
    const int n = sizeOf(start);
    if (!factorise(n, h, jacobian)) {
        return false;
    }
    m_side.resize(n);
    m_defects.resize(n);
    m_increments.resize(n);
    for (int i = 0; i < n; ++i) {
        const Quartic& guess = result.pieces[i];
        std::ranges::transform(nodes, m_increments[i].begin(),
                               [&](double node) { return guess(node) - guess.c[0]; });
    }
    interpolate(start, m_increments, result.pieces);
    double previous = 0;
    for (int iteration = 0;; ++iteration) {
        for (int stage = 0; stage < stages; ++stage) {
            defectsAt(nodes[stage], h, f, result,
                      [&](std::size_t i, double defect) { m_defects[i][stage] = defect; });
        }
        solveForChanges();
        keepAbsent(start, jacobian);
        double size = 0;
        double sum = 0;
        for (int i = 0; i < n; ++i) {
            for (int stage = 0; stage < stages; ++stage) {
                sum += m_increments[i][stage] += m_changes[i][stage];
            }
            // A variable that starts near zero is judged by where it gets to.
            size = std::max(
                size, maxNorm(m_changes[i]) /
                          std::max(allowed[i], leastRelativeChange * maxNorm(m_increments[i])));
        }
        interpolate(start, m_increments, result.pieces);
        if (!std::isfinite(sum) || (size > previous && iteration > lastToGrow) ||
            iteration == mostIterations) {
            return false;
        }
        // Changes that shrink by the factor q leave q/(1 − q) of the last.
        const double q = 2 * size < previous ? std::max(size / previous, fastestContraction) : 0.5;
        if (size * q / (1 - q) <= newtonTolerance) {
            break;
        }
        previous = size;
    }
    defectsAt(theta, h, f, result, [&](std::size_t i, double defect) { m_side[i] = defect; });
    m_side = m_solvers[1].solve(std::move(m_side));
    const double factor = theta * std::abs(modes()[1].value);
    std::ranges::transform(m_side, result.errors.begin(), [&](Complex error) {
        const double square = std::norm(error);
        return factor * (std::isnormal(square) ? std::sqrt(square) : std::abs(error));
    });
    defectsAt(1, h, f, result, [](std::size_t, double) {}); // for the end and its rates
    return allFinite(result.errors);
}

} // namespace lucilia
