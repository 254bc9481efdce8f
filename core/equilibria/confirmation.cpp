#include "core/equilibria/confirmation.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/spectrum/root_count.h"

#include <utility>

namespace lucilia {
namespace {

/// The relative tolerance of these checks. It is half the digits, which a steep function may leave,
/// and more than are shown.
constexpr double checkTolerance = 1e-7;

/// How many pivots of V − F/R are not positive. There are none above the threshold, where it is an
/// M-matrix, and changes as R passes it.
int negativePivots(const Matrix& f, Matrix v, double number)
{
    const int n = v.rows();
    std::ranges::transform(v.entries(), f.entries(), v.entries().begin(),
                           [&](double loss, double gain) { return loss - (gain / number); });
    int count = 0;
    for (int pivot = 0; pivot < n; ++pivot) {
        count += v(pivot, pivot) > 0 ? 0 : 1;
        for (int column = pivot + 1; column < n; ++column) {
            const double factor = v(pivot, column) / v(pivot, pivot);
            for (int row = pivot + 1; row < n && factor != 0; ++row) {
                v(row, column) -= factor * v(row, pivot);
            }
        }
    }
    return count;
}

} // namespace

bool isEquilibrium(SteadyProblem& problem, const Face& face, const Vector& state,
                   const Parameters& at, bool isIsolated)
{
    // Rounding leaves a triple root well within this share of a variable's size.
    constexpr double longestStep = 1e-3;

    SteadyEquations& equations = problem.equations;
    equations.evaluate(state, at);
    const int n = sizeOf(state);
    // Each variable is measured by itself, or by its natural size if it may pass zero, and each
    // rate by its terms. Those may vanish with the rate, but a rounding of the state still moves
    // it.
    Vector units(n);
    Vector terms(n);
    for (const int i : face.free) {
        units[i] = std::abs(state[i]) +
                   (face.roles[i] == Face::Role::Plain ? longestStep * equations.sizes()[i] : 0);
        terms[i] = equations.termSize(i);
    }
    SparseMatrix jacobian = equations.jacobian();
    for (SparseEntry& entry : jacobian.entries) {
        entry.amount = std::isfinite(entry.amount) ? entry.amount * units[entry.j] : 0;
        terms[entry.i] += checkTolerance * std::abs(entry.amount);
    }
    Matrix residuals(n, 1);
    for (int i = 0; i < n; ++i) {
        if (face.roles[i] == Face::Role::Zero
                ? equations.rate(i) != 0
                : !(std::abs(equations.rate(i)) <= checkTolerance * terms[i]) ||
                      std::isinf(equations.rate(i))) {
            return false;
        }
        residuals(i, 0) = terms[i] > 0 ? equations.rate(i) / terms[i] : 0;
    }
    // A step says nothing if the residual is rounding.
    if (maxNorm(residuals.entries()) < roundingNoise || !isIsolated ||
        problem.conservation.count() > 0) {
        return true;
    }
    for (SparseEntry& entry : jacobian.entries) {
        entry.amount = face.roles[entry.i] == Face::Role::Zero
                           ? static_cast<double>(entry.i == entry.j)
                       : terms[entry.i] > 0 ? entry.amount / terms[entry.i]
                                            : 0;
    }
    SparseSolver solver;
    return maxNorm(solve(jacobian, residuals, solver).entries()) < longestStep;
}

bool areRootsOf(const Characteristic& block, const Roots& roots, std::optional<int> unstable,
                const Progress& progress)
{
    // Rounding may leave a fourfold root with this relative error, or near zero with an error of so
    // many margins.
    constexpr double tolerance = 1e-4;
    constexpr double margins = 1e3;
    const double blur = margins * block.margin();
    const auto isRoot = [&](Complex root) {
        progress.spend(block.sampleWork());
        // Δ has no inverse on a root, and beside a known one there is only rounding.
        const Characteristic::Sample here = block.sample(root);
        return here.phase == 0.0 || !isFinite(here.logDerivative) ||
               std::abs(here.logDerivative) * ((tolerance * std::abs(root)) + blur) > 1;
    };
    const auto rightOf = [&](double line) {
        return std::ranges::count_if(roots.values, [&](Complex z) { return z.real() > line; });
    };
    const bool hasAllUnstable = roots.isComplete && roots.line < -blur;
    return std::ranges::all_of(roots.values,
                               [&](Complex root) { return root.imag() < 0 || isRoot(root); }) &&
           (!unstable ||
            (rightOf(blur) <= *unstable && (!hasAllUnstable || rightOf(-blur) >= *unstable)));
}

bool isSplitOf(const Characteristic& invaders, const Matrix& f, const Matrix& v)
{
    const Matrix sum = invaders.coefficients(true);
    Matrix sizes(sum.rows(), sum.columns());
    for (const Characteristic::Term& term : invaders.terms()) {
        sizes(term.row, term.column) += std::abs(term.value);
    }
    for (int k = 0; k < sizeOf(sum.entries()); ++k) {
        const double gain = f.entries()[k];
        const double loss = v.entries()[k];
        const double size = sizes.entries()[k] + std::abs(gain) + std::abs(loss);
        // A product of two invaders leaves a trace of their rarity.
        if (!(std::abs(sum.entries()[k] - gain + loss) <=
              checkTolerance * (size + (checkTolerance * invaders.scale())))) {
            return false;
        }
    }
    return true;
}

bool isReproductionNumber(double number, const Characteristic& invaders, const Matrix& f,
                          const Matrix& v, bool isCooperative, const Progress& progress)
{
    if (negativePivots(f, v, number * (1 + checkTolerance)) ==
        negativePivots(f, v, number * (1 - checkTolerance))) {
        return false;
    }
    // The growth is checked only as far as a count can tell, since a root on the axis decides
    // nothing.
    const std::optional<RootCount> growing =
        countRoots(invaders, (number > 1 ? -1 : 1) * invaders.margin(), progress, 0);
    return !growing || std::abs(number - 1) < checkTolerance ||
           (number > 1 ? growing->count > 0 : growing->count == 0 || !isCooperative);
}

} // namespace lucilia
