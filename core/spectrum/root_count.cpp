#include "core/spectrum/root_count.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/precision.h"
#include "core/spectrum/scalar_equation.h"

#include <numbers>
#include <utility>

namespace lucilia {
namespace {

using std::numbers::pi;

/// Above the frequency bound, the diagonal of Δ outweighs the rest by the inverse of this. The
/// room to spare keeps in view the roots that are about to reach the axis.
constexpr double usualDominance = 0.8;
/// The most samples of the determinant in one count. It trades the wait against the longest delay
/// that can be resolved.
constexpr int mostSamples = 1'000'000;
/// Roots with |λ| above this many times the scale are not about to reach the axis, since the scale
/// is about the largest |λ| of a root on it. A short delay brings in such roots from far away.
constexpr double farthestRoot = 3;

/// Δ(λ) = diag(λ − dᵢ) − E(λ), where d is the diagonal of the terms without delay. Where Re λ ≥ 0
/// and Im λ ≥ ω, entry by entry,
///   |E(λ)| ≤ R,   |λ − dᵢ| ≥ gᵢ = √(ω² + min(dᵢ, 0)²).
/// If `dominance` diag(g) − R is a nonsingular M-matrix, the eigenvalues μ of diag(λ − dᵢ)⁻¹E have
/// |μ| < `dominance`, and det Δ = Π(λ − dᵢ) Π(1 − μ) has no zero there.
/// Neutral terms add |λ| N to the bound of |E|, where |λ| ≤ |λ − dᵢ| (1 + max(dᵢ, 0)/ω), and the
/// `dominance` must then lie between their gain and 1.
class Splitting {
public:
    explicit Splitting(const Characteristic& equation)
        : m_size(equation.size())
        , m_diagonal(m_size)
        , m_restBound(equation.coefficients(false))
        , m_dominance(std::max(usualDominance, (1 + equation.neutralGain()) / 2))
    {
        for (int i = 0; i < m_size; ++i) {
            m_diagonal[i] = std::exchange(m_restBound(i, i), 0);
        }
        for (double& entry : m_restBound.entries()) {
            entry = std::abs(entry);
        }
        for (const Characteristic::Term& term : equation.terms()) {
            if (const Kernel& kernel = equation.kernelOf(term); kernel.isDistributed()) {
                m_distributed.emplace_back(term, &kernel);
            } else if (kernel.pointDelay() != 0.0) {
                m_restBound(term.row, term.column) += std::abs(term.value) * kernel.bound(0);
            }
            if (equation.kernelOf(term).isNeutral()) {
                m_neutral.push_back(term);
            }
        }
    }

    /// The cost of a sample of the determinant, relative to one with point delays only. A kernel
    /// without an end is the dearest, as it has tens of panels.
    double cost() const
    {
        constexpr double ofBounded = 50;
        constexpr double ofEndless = 400;
        double most = 1;
        for (const auto& [term, kernel] : m_distributed) {
            most = std::max(most, std::isfinite(kernel->leftmost()) ? ofEndless : ofBounded);
        }
        return most;
    }

    /// Whether the diagonal dominates wherever Re λ >= 0 and Im λ >= omega, so that no root is
    /// there. An M-matrix has positive pivots; `m` is its negative.
    bool dominatesAbove(double omega) const
    {
        Matrix m = m_restBound;
        const auto gap = [&](int i) { return std::hypot(omega, std::min(m_diagonal[i], 0.0)); };
        for (int i = 0; i < m_size; ++i) {
            m(i, i) -= m_dominance * gap(i);
        }
        for (const auto& [term, kernel] : m_distributed) {
            m(term.row, term.column) += std::abs(term.value) * kernel->bound(omega);
        }
        for (const Characteristic::Term& term : m_neutral) {
            m(term.row, term.column) +=
                std::abs(term.value) * (gap(term.row) + std::max(m_diagonal[term.row], 0.0));
        }
        for (int pivot = 0; pivot < m_size; ++pivot) {
            if (!(m(pivot, pivot) < 0)) {
                return false;
            }
            for (int column = pivot + 1; column < m_size; ++column) {
                const double factor = m(pivot, column) / m(pivot, pivot);
                for (int row = pivot + 1; row < m_size && factor != 0; ++row) {
                    m(row, column) -= factor * m(row, pivot);
                }
            }
        }
        return true;
    }

    /// The argument of the determinant at i omega, continued from λ = +∞ through the region
    /// where the diagonal dominates: that of the diagonal, with the rest turned on gradually.
    double argumentAt(const Characteristic& equation, double omega) const
    {
        const Complex lambda(0, omega);
        double argument = 0;
        for (const double entry : m_diagonal) {
            argument += std::arg(lambda - entry);
        }
        // Each stage must turn the determinant by less than π, and is given half of that. A factor
        // 1 − share μ turns by at most asin |μ| in all, and at the rate |μ|/(1 − |μ|²) by the
        // share.
        const int stages =
            m_size * std::asin(m_dominance) < pi
                ? 1
                : static_cast<int>(std::ceil(m_size * m_dominance /
                                             (1 - (m_dominance * m_dominance)) / (pi / 2)));
        if (stages == 1) {
            ComplexMatrix matrix = equation.matrix(lambda);
            return argument + std::arg(invert(matrix) * std::polar(1.0, -argument));
        }
        std::vector<BasicSparseEntry<Complex>> part;
        equation.entriesAt(lambda, part);
        const std::vector whole = part;
        BasicSparseSolver<Complex> solver;
        for (int stage = 1; stage <= stages; ++stage) {
            const double share = static_cast<double>(stage) / stages;
            for (int k = 0; k < sizeOf(whole); ++k) {
                part[k].amount = (share * whole[k].amount) +
                                 (k < m_size ? (1 - share) * (lambda - m_diagonal[k]) : 0);
            }
            argument += solver.factorise(m_size, part)
                            ? std::arg(solver.phase() * std::polar(1.0, -argument))
                            : NAN;
        }
        return argument;
    }

private:
    int m_size;
    Vector m_diagonal;
    Matrix m_restBound;                          ///< R
    std::vector<Characteristic::Term> m_neutral; ///< N
    /// The terms with distributed delays, whose share of R falls with the frequency.
    std::vector<std::pair<Characteristic::Term, const Kernel*>> m_distributed;
    double m_dominance;
};

/// Ω: a frequency above which the diagonal dominates, and no known root lies.
double frequencyBound(const Characteristic& equation, const Splitting& splitting)
{
    // Ω is at least this share of the typical rate, since a shorter axis would save no samples.
    constexpr double leastShare = 1e-2;
    // This trades tests of dominance against the samples that an overshoot costs.
    constexpr double growth = 1.4;
    // This factor keeps iΩ off a known root, where the deflated determinant is 0/0.
    constexpr double clearance = 1.1;
    const double least = leastShare * equation.typicalRate();
    double omega = equation.scale();
    while (omega > least && splitting.dominatesAbove(omega / 2)) {
        omega /= 2;
    }
    while (std::isfinite(omega) && !splitting.dominatesAbove(omega)) {
        omega *= growth;
    }
    for (const Complex root : equation.knownRoots()) {
        omega = std::max(omega, clearance * root.imag());
    }
    return omega;
}

/// The change of arg D along the way from `start` by `length` in the `direction` i or 1, as a sum
/// of principal values. Against a missed turn, each is compared with the trapezoidal rule for
/// d(arg D)/ds = Im(direction D′/D). Where |D| dips a root is near, and a Newton step from there
/// goes into `guesses`.
std::optional<double> argumentChange(const Characteristic& equation, Complex start,
                                     Complex direction, double length, ComplexVector& guesses,
                                     const Progress& progress)
{
    // In one step, neither an exponential nor the direction to a root may turn by more than this
    // many radians.
    constexpr double stride = 0.9;
    // D′/D at the end of a step is not known beforehand. It may show a turn of this many strides,
    // which is still below π.
    constexpr double mostStrides = 3;
    // The change may differ from the trapezoidal rule by this many radians, which is far below the
    // 2π of a missed turn.
    constexpr double turnTolerance = 0.3;
    // These factors differ, so that a step which failed is not tried again at the same length.
    constexpr double shrinkage = 2.5;
    constexpr double growth = 2;
    // Without a delay to limit the steps, a dip must still have samples on both sides.
    constexpr int fewestSteps = 4;
    const double longest =
        std::min(stride / (direction.imag() * equation.longestDelay()), length / fewestSteps);
    const auto placeAt = [&](double way) { return start + (way * direction); };
    double way = 0;
    double turn = 0;
    Characteristic::Sample here = equation.sample(start);
    if (start == 0.0) {
        guesses.push_back(-(1.0 / here.logDerivative).real());
    }
    bool wasRising = false;
    double step = longest;
    double steepness = std::abs(here.logDerivative);
    const double work = equation.sampleWork();
    for (int count = 1; way < length; ++count) {
        progress.spend(work);
        step = std::min({step, longest, stride / steepness});
        const double next = std::min(way + step, length);
        if (count > mostSamples || here.phase == 0.0 || !(next > way)) {
            return std::nullopt;
        }
        const Characteristic::Sample there = equation.sample(placeAt(next));
        const double change = std::arg(there.phase * std::conj(here.phase));
        const double expected =
            (next - way) * (direction * (here.logDerivative + there.logDerivative)).imag() / 2;
        const double nextSteepness = std::abs(there.logDerivative);
        if (!(std::abs(change - expected) < turnTolerance &&
              step * nextSteepness < mostStrides * stride)) {
            step /= shrinkage;
            continue;
        }
        // A nearby root shows as a peak of |D′/D| and as a dip of |D|. Both are tested, since other
        // roots can mask either.
        const bool isRising = nextSteepness > steepness;
        const bool dips = here.logDerivative.imag() > 0 && there.logDerivative.imag() <= 0;
        if ((wasRising && !isRising) || dips) {
            guesses.push_back(isRising ? placeAt(next) - (1.0 / there.logDerivative)
                                       : placeAt(way) - (1.0 / here.logDerivative));
        }
        wasRising = isRising;
        turn += change;
        way = next;
        here = there;
        steepness = nextSteepness;
        step *= growth;
    }
    return turn;
}

/// arg D(iω), continued from +∞ where the diagonal dominates.
double argumentAbove(const Characteristic& equation, const Splitting& splitting, double omega)
{
    double argument = splitting.argumentAt(equation, omega);
    for (const Complex root : equation.knownRoots()) {
        argument -= std::arg(Complex(0, omega) - root);
    }
    return argument;
}

/// arg D(iω), continued along Im λ = ω from so far right that the diagonal dominates. NaN if that
/// fails.
double argumentBeside(const Characteristic& equation, double omega, const Progress& progress)
{
    // This trades tests of dominance against the samples that an overshoot costs.
    constexpr double growth = 4;
    for (double far = 1 / equation.longestDelay(); std::isfinite(far); far *= growth) {
        const Characteristic moved = equation.shifted(far);
        if (const Splitting splitting(moved); splitting.dominatesAbove(omega)) {
            ComplexVector unused;
            return argumentAbove(moved, splitting, omega) -
                   argumentChange(equation, {0, omega}, 1, far, unused, progress).value_or(NAN);
        }
    }
    return NAN;
}

/// The number of roots, from the argument at the top of the contour and its change along the axis.
std::optional<int> countOf(double argument, double turn)
{
    // The count is whole but for rounding, so a larger fraction shows that the phases are noise.
    constexpr double wholeTolerance = 0.01;
    const double count = (argument - turn) / pi;
    return std::abs(count - std::round(count)) < wholeTolerance && count > -0.5
               ? std::optional(static_cast<int>(std::lround(count)))
               : std::nullopt;
}

/// Counts by the argument principle. Let the line be shifted to the imaginary
/// axis, let D be det Δ with the known roots divided out, and let no root have Re λ ≥ 0 and
/// Im λ ≥ Ω. The upper half of the contour runs from +∞ through that region to iΩ, and down to 0.
/// The lower half mirrors it, so the count is
///   N = [arg D(iΩ), continued from arg D(+∞) = 0, − the change of arg D(iω) from ω = 0 to Ω] / π.
/// At a lower Ω, with the contour coming in along Im λ = Ω, that counts the roots below it.
std::optional<RootCount> countByWinding(const Characteristic& equation, double line,
                                        const Progress& progress, std::optional<int> enough)
{
    // A count takes a little over one sample for each radian of Ωτ at best, and more beside roots.
    constexpr double samplesPerRadian = 4;
    // The axis is followed in strips. A chain has a pair of roots for every 2π/τ, so the first
    // strip has room for twice `enough` roots. Each further strip is `growth` times as high, and
    // only a few are tried if the whole count is out of reach.
    constexpr int spareRoots = 2;
    constexpr double growth = 3;
    constexpr int mostHopelessStrips = 4;
    const Characteristic moved = equation.shifted(line);
    if (!(moved.neutralGain() < Characteristic::greatestGain)) {
        return std::nullopt;
    }
    const Splitting splitting(moved);
    const double top = frequencyBound(moved, splitting);
    const double tau = moved.longestDelay();
    const auto isInReach = [&](double omega) {
        return omega * tau * samplesPerRadian * splitting.cost() < mostSamples;
    };
    ComplexVector guesses;
    std::optional<int> count;
    double reached = 0;
    double turn = 0;
    double height = enough ? 2 * pi * (*enough + spareRoots) / tau : INFINITY;
    for (int strip = 0; !count; ++strip, height *= growth) {
        const double end = 2 * height < top ? height : top;
        const std::optional<double> change =
            isInReach(end) && (strip < mostHopelessStrips || isInReach(top))
                ? argumentChange(moved, {0, reached}, {0, 1}, end - reached, guesses, progress)
                : std::nullopt;
        turn += change.value_or(NAN);
        reached = end;
        if (change && end == top) {
            count = countOf(argumentAbove(moved, splitting, top), turn);
        } else if (change && -turn / pi > *enough) {
            count = countOf(argumentBeside(moved, end, progress), turn);
            count = count > enough ? count : std::nullopt;
        }
        if (!change || (end == top && !count)) {
            return std::nullopt;
        }
    }
    std::erase_if(guesses, [](Complex guess) { return !isFinite(guess); });
    for (Complex& guess : guesses) {
        guess = {guess.real() + line, std::abs(guess.imag())};
    }
    return RootCount{*count, std::move(guesses)};
}

} // namespace

std::optional<RootCount> countRoots(const Characteristic& equation, double line,
                                    const Progress& progress, std::optional<int> enough)
{
    const std::optional<ScalarEquation> scalar = ScalarEquation::of(equation);
    if (!scalar) {
        return countByWinding(equation, line, progress, enough);
    }
    const double count = scalar->countRightOf(line);
    // A greater count might not fit an int.
    constexpr double mostCounted = 1e9;
    if (!(count < mostCounted)) {
        return std::nullopt;
    }
    RootCount result{static_cast<int>(count), {}};
    const int firstOnLeft = (result.count + 1) / 2;
    for (int k = std::max(0, firstOnLeft - 1); k <= firstOnLeft; ++k) {
        for (const Complex root : scalar->rootsOnBranch(k)) {
            if (std::abs(root - line) <= farthestRoot * equation.scale()) {
                result.guesses.push_back(root);
            }
        }
    }
    for (const Complex root : equation.knownRoots()) {
        result.count -= root.real() > line ? 1 : 0;
    }
    return result;
}

ComplexVector rootsNearAxis(const Characteristic& equation, ComplexVector guesses)
{
    // This trades the cost of following roots against the risk of missing the next one to cross.
    constexpr std::size_t mostRoots = 16;
    // Some guesses fail, or lead to the same root.
    constexpr std::size_t mostGuesses = 2 * mostRoots;

    std::ranges::sort(guesses, {}, [](Complex guess) { return std::abs(guess.real()); });
    guesses.resize(std::min(guesses.size(), mostGuesses));
    const bool areExact = ScalarEquation::of(equation).has_value();

    const double leftmost = equation.leftmost();
    ComplexVector roots;
    for (const Complex guess : guesses) {
        const std::optional<Complex> root = areExact ? guess : equation.rootNear(guess);
        const auto isSame = [&](Complex other) {
            return std::abs(other - *root) <
                   doubleRootAccuracy * (std::abs(other) + equation.typicalRate());
        };
        if (root && std::abs(*root) <= farthestRoot * equation.scale() && root->real() > leftmost &&
            std::ranges::none_of(roots, isSame) &&
            std::ranges::none_of(equation.knownRoots(), isSame) && roots.size() < mostRoots) {
            roots.push_back(*root);
        }
    }
    return roots;
}

} // namespace lucilia
