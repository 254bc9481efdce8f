#include "core/stability/roots.h"

#include "core/numerics/linear_algebra.h"
#include "core/stability/root_count.h"
#include "core/stability/scalar_equation.h"

namespace lucilia {
namespace {

void addWithConjugate(ComplexVector& roots, Complex root)
{
    roots.push_back(root);
    if (root.imag() != 0) {
        roots.push_back(std::conj(root));
    }
}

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

struct Line {
    double at = 0;
    RootCount roots;
};

/// A line with at least `wanted` roots to its right, and not many more.
std::optional<Line> lineWith(const Characteristic& equation, int wanted,
                             std::optional<double> lowest, const Progress& progress)
{
    // Each 1/τ to the left multiplies the delayed terms by e, until they drown the others.
    const double stride = 0.618 / equation.longestDelay();
    constexpr int mostStrides = 50;
    std::optional<Line> tooFew;
    double right = 2 * equation.scale();
    std::optional<double> left;
    double at = std::max(lowest.value_or(-stride), -0.1 * std::min(stride, equation.scale()));
    for (int attempt = 0; attempt < mostStrides; ++attempt) {
        const std::optional<RootCount> roots = countRoots(equation, at, progress);
        const bool isEnough = roots && (roots->count >= wanted || at == lowest);
        if (isEnough && roots->count <= (2 * wanted) + (2 * equation.size())) {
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

/// Collects roots by Newton's method, dividing each out so that it is not found again (Maehly).
class Collector {
public:
    Collector(const Characteristic& equation, double line)
        : m_equation(equation)
        , m_rest(equation)
        , m_line(line)
    {
    }

    const ComplexVector& found() const { return m_found; }

    void tryFrom(Complex guess)
    {
        const std::optional<Complex> rough = m_rest.rootNear(guess);
        if (!rough) {
            return;
        }
        const Complex root = m_equation.rootNear(*rough).value_or(*rough);
        for (int copies = m_rest.multiplicity(root); copies > 0; --copies) {
            m_rest.divideOut(root);
            if (root.real() > m_line) {
                addWithConjugate(m_found, root);
            }
        }
    }

private:
    const Characteristic& m_equation;
    Characteristic m_rest;
    double m_line;
    ComplexVector m_found;
};

Roots matrixRoots(const Characteristic& equation, int wanted, std::optional<double> rightOf,
                  const Progress& progress)
{
    if (equation.longestDelay() == 0) {
        ComplexVector values = eigenvalues(equation.coefficients(true));
        const bool isComplete = !values.empty();
        for (const Complex known : equation.knownRoots()) {
            if (!values.empty()) {
                values.erase(std::ranges::min_element(
                    values, {}, [&](Complex z) { return std::abs(z - known); }));
            }
        }
        return {.values = values, .isComplete = isComplete};
    }
    const std::optional<Line> line = lineWith(equation, wanted, rightOf, progress);
    if (!line) {
        return {.isComplete = false};
    }
    Collector collector(equation, line->at);
    const auto isDone = [&] { return sizeOf(collector.found()) >= line->roots.count; };
    const auto tryAll = [&](const ComplexVector& guesses) {
        // A guess that gave a root may have more near it.
        for (std::size_t i = 0; i < guesses.size() && !isDone();) {
            progress.throwIfStopped();
            const std::size_t before = collector.found().size();
            collector.tryFrom({guesses[i].real(), std::abs(guesses[i].imag())});
            i += collector.found().size() == before ? 1 : 0;
        }
    };
    tryAll(line->roots.guesses);
    tryAll(eigenvalues(equation.coefficients(true)));
    tryAll(eigenvalues(equation.coefficients(false)));
    // The rest lie deeper inside: halve the strips whose counts show that roots are missing.
    std::vector<std::pair<double, double>> strips = {{line->at, 2 * equation.scale()}};
    constexpr std::size_t mostStrips = 120;
    for (std::size_t i = 0; i < std::min(strips.size(), mostStrips) && !isDone(); ++i) {
        const auto [left, right] = strips[i];
        const double middle = left + (0.47 * (right - left));
        if (const std::optional<RootCount> roots = countRoots(equation, middle, progress)) {
            tryAll(roots->guesses);
            tryAll({Complex(middle, 0.3 * (right - left))});
            const auto foundOnRight = std::ranges::count_if(
                collector.found(), [&](Complex z) { return z.real() > middle; });
            const auto missingOnRight = roots->count - foundOnRight;
            if (missingOnRight > 0) {
                strips.emplace_back(middle, right);
            }
            if (line->roots.count - sizeOf(collector.found()) > missingOnRight) {
                strips.emplace_back(left, middle);
            }
        }
    }
    return {collector.found(), line->at, sizeOf(collector.found()) == line->roots.count};
}

} // namespace

Roots findRoots(const std::vector<Characteristic>& blocks, const RootOptions& options,
                const Progress& progress)
{
    Roots all;
    for (const Characteristic& block : blocks) {
        const std::optional<RootCount> unstable = countRoots(block, block.margin(), progress);
        const int wanted = options.rightOf || !unstable
                               ? options.most
                               : std::min(unstable->count + options.stableRoots, options.most);
        Roots roots;
        if (const auto scalar = ScalarEquation::of(block)) {
            roots = scalarRoots(*scalar, wanted, options.rightOf);
        } else {
            roots = matrixRoots(block, wanted, options.rightOf, progress);
            roots.values.insert(roots.values.end(), block.knownRoots().begin(),
                                block.knownRoots().end());
        }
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
