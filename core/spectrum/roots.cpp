#include "core/spectrum/roots.h"

#include "core/continuation/tolerances.h"
#include "core/equilibria/confirmation.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/spectrum/complex_vector.h"
#include "core/spectrum/root_count.h"
#include "core/spectrum/scalar_equation.h"

namespace lucilia {
namespace {

Roots scalarRoots(const ScalarEquation& equation, int wanted, std::optional<double> rightOf)
{
    Roots roots;
    for (int k = 0; k == 0 || equation.hasDelay(); ++k) {
        for (const Complex root : equation.rootsOnBranch(k)) {
            if (sizeOf(roots.values) >= wanted || !isFinite(root) ||
                (rightOf && root.real() <= *rightOf)) {
                roots.line = std::fmax(root.real(), rightOf.value_or(roots.line));
                return roots;
            }
            addWithConjugate(roots.values, root);
        }
    }
    return roots;
}

/// No root has a real part above this many times the scale. A root with Re λ ≥ 0 has |λ| ≤ ρ(Σ
/// |A_k|), but the scale only estimates that radius.
constexpr double rightOfAllRoots = 2;

struct Line {
    double at = 0;
    RootCount roots;
};

/// A line with at least `wanted` roots to its right, and not many more.
std::optional<Line> lineWith(const Characteristic& equation, int wanted,
                             std::optional<double> lowest, const Progress& progress)
{
    // Moving the line to the left by 1/τ multiplies the delayed terms by e, until they drown the
    // others. A stride is shorter than that, and avoids round values, at which roots may lie.
    constexpr double strideInEFolds = 0.618;
    const double stride = strideInEFolds / equation.longestDelay();
    // After this many strides the delayed terms have grown by 1e13.
    constexpr int mostStrides = 50;
    // The first line lies left of the axis by this share of a stride or of the scale, so that it is
    // clear of roots on the axis.
    constexpr double firstOffset = 0.1;
    // A line is accepted with up to this many roots for each one wanted and for each variable.
    // Locating a surplus costs time, but so does another count.
    constexpr int mostRootsEach = 2;
    std::optional<Line> tooFew;
    double right = rightOfAllRoots * equation.scale();
    std::optional<double> left;
    double at =
        std::max(lowest.value_or(-stride), -firstOffset * std::min(stride, equation.scale()));
    for (int attempt = 0; attempt < mostStrides; ++attempt) {
        const std::optional<RootCount> roots = countRoots(equation, at, progress);
        const bool isEnough = roots && (roots->count >= wanted || at == lowest);
        if (isEnough &&
            roots->count <= (mostRootsEach * wanted) + (mostRootsEach * equation.size())) {
            return Line{at, *roots};
        }
        if (roots && !isEnough) {
            tooFew = Line{at, *roots};
            right = at;
        } else if (!roots && attempt > 0 && (left || !tooFew)) {
            break;
        } else {
            left = at;
        }
        at = left ? (*left + right) / 2 : std::max(at - stride, lowest.value_or(at - stride));
    }
    return tooFew;
}

/// Collects roots by Newton's method, dividing each out so that it is not found again (Maehly
/// 1954). With f = det Δ and the known roots λⱼ,
///   λ ← λ - 1 / (f'(λ)/f(λ) - Σ 1/(λ - λⱼ)).
/// Each is then polished on f itself.
class RootSearch {
public:
    RootSearch(const Characteristic& equation, double line)
        : m_equation(equation)
        , m_deflated(equation)
        , m_line(line)
    {
    }

    const ComplexVector& found() const { return m_found; }
    const Characteristic& deflated() const { return m_deflated; }

    /// Returns whether the guess led to a new root on the right of the line.
    bool tryFrom(Complex guess)
    {
        const std::optional<Complex> rough = m_deflated.rootNear(guess);
        if (!rough) {
            return false;
        }
        const std::size_t before = m_found.size();
        const Complex root = m_equation.rootNear(*rough).value_or(*rough);
        for (int copies = m_deflated.multiplicity(root); copies > 0; --copies) {
            m_deflated.deflate(root);
            if (root.real() > m_line) {
                addWithConjugate(m_found, root);
            }
        }
        return m_found.size() > before;
    }

    /// A model with many similar variables has clusters of roots. From afar Newton's method takes
    /// as many steps as a cluster has members, but it takes only a few from one member to the next.
    bool tryNextInCrowd()
    {
        constexpr int fewestVariables = 9;
        // This relative offset stays inside a cluster, but clear of the rounding around a root that
        // was divided out.
        constexpr Complex beside(1e-4, 1e-4);
        const Complex last(m_found.back().real(), std::abs(m_found.back().imag()));
        return m_equation.size() >= fewestVariables && tryFrom(last + (beside * std::abs(last)));
    }

private:
    const Characteristic& m_equation;
    Characteristic m_deflated;
    double m_line;
    ComplexVector m_found;
};

void eraseKnown(const Characteristic& equation, ComplexVector& roots)
{
    for (const Complex known : equation.knownRoots()) {
        if (!roots.empty()) {
            roots.erase(std::ranges::min_element(roots, {},
                                                 [&](Complex z) { return std::abs(z - known); }));
        }
    }
}

/// Without delays, Δ(λ) = λΔ′ − Σ A_k, where Δ′ is the identity unless there are neutral terms.
Roots rootsWithoutDelay(const Characteristic& equation)
{
    Matrix mass(equation.size(), equation.size());
    std::ranges::transform(equation.derivative(0).entries(), mass.entries().begin(),
                           [](Complex z) { return z.real(); });
    const Matrix sum = equation.coefficients(true);
    Roots roots{eigenvalues(equation.neutralGain() > 0 ? solve(mass, sum) : sum)};
    roots.isComplete = !roots.values.empty();
    eraseKnown(equation, roots.values);
    return roots;
}

Roots matrixRoots(const Characteristic& equation, int wanted, std::optional<double> rightOf,
                  const Progress& progress)
{
    if (equation.longestDelay() == 0) {
        return rootsWithoutDelay(equation);
    }
    if (const double leftmost = equation.leftmost(); leftmost > rightOf.value_or(-INFINITY)) {
        rightOf = leftmost;
    }
    const std::optional<Line> line = lineWith(equation, wanted, rightOf, progress);
    if (!line) {
        return {.isComplete = false};
    }
    RootSearch search(equation, line->at);
    const auto isDone = [&] {
        // Each try finds a root, polishes it, and tells its multiplicity.
        progress.spend(2 * search.deflated().rootWork());
        progress.advance(std::min(1.0, (sizeOf(search.found()) + 1.0) / (line->roots.count + 1)));
        return sizeOf(search.found()) >= line->roots.count;
    };
    const auto tryAll = [&](const ComplexVector& guesses) {
        for (const Complex guess : guesses) {
            // A guess that gave a root may have more near it.
            while (!isDone() && search.tryFrom({guess.real(), std::abs(guess.imag())})) {
                while (!isDone() && search.tryNextInCrowd()) {
                }
            }
        }
    };
    tryAll(line->roots.guesses);
    for (const bool withDelayed : {true, false}) {
        tryAll(isDone() ? ComplexVector() : eigenvalues(equation.coefficients(withDelayed)));
    }
    // The rest lie deeper inside: halve the strips whose counts show that roots are missing.
    std::vector<std::pair<double, double>> strips = {
        {line->at, rightOfAllRoots * equation.scale()}};
    // Each strip costs a count. Beyond this many, the list is returned as incomplete.
    constexpr std::size_t mostStrips = 120;
    // A guess lies at this arbitrary share of a strip's width above the real axis, which Newton's
    // method could not leave.
    constexpr double guessHeight = 0.3;
    for (std::size_t i = 0; i < std::min(strips.size(), mostStrips) && !isDone(); ++i) {
        const auto [left, right] = strips[i];
        const double middle = left + (nearMiddle * (right - left));
        if (const std::optional<RootCount> roots = countRoots(equation, middle, progress)) {
            tryAll(roots->guesses);
            tryAll({Complex(middle, guessHeight * (right - left))});
            const auto foundOnRight =
                std::ranges::count_if(search.found(), [&](Complex z) { return z.real() > middle; });
            const auto missingOnRight = roots->count - foundOnRight;
            if (missingOnRight == 0 && roots->count >= wanted && !isDone()) {
                return {search.found(), middle};
            }
            if (missingOnRight > 0) {
                strips.emplace_back(middle, right);
            }
            if (line->roots.count - sizeOf(search.found()) > missingOnRight) {
                strips.emplace_back(left, middle);
            }
        }
    }
    return {search.found(), line->at, sizeOf(search.found()) == line->roots.count};
}

} // namespace

Roots findRoots(const std::vector<Characteristic>& blocks, const RootOptions& options,
                const Progress& progress)
{
    Roots all;
    for (int index = 0; const Characteristic& block : blocks) {
        const Progress share = progress.step(index++, sizeOf(blocks));
        const std::optional<RootCount> unstable = countRoots(block, block.margin(), progress);
        const int wanted = options.rightOf || !unstable
                               ? options.most
                               : std::min(unstable->count + options.stableRoots, options.most);
        Roots roots;
        if (const auto scalar = ScalarEquation::of(block)) {
            roots = scalarRoots(*scalar, wanted, options.rightOf);
            eraseKnown(block, roots.values);
        } else {
            roots = matrixRoots(block, wanted, options.rightOf, share);
        }
        if (!areRootsOf(block, roots, unstable ? std::optional(unstable->count) : std::nullopt,
                        progress)) {
            return {.isComplete = false, .isRefuted = true};
        }
        roots.values.insert(roots.values.end(), block.knownRoots().begin(),
                            block.knownRoots().end());
        all.values.insert(all.values.end(), roots.values.begin(), roots.values.end());
        all.line = std::max(all.line, roots.line);
        all.isComplete = all.isComplete && roots.isComplete;
    }
    std::erase_if(all.values, [&](Complex root) { return root.real() < all.line; });
    std::ranges::sort(all.values, std::greater(), [](Complex z) {
        return std::tuple(z.real(), -std::abs(z.imag()), z.imag());
    });
    return all;
}

} // namespace lucilia
