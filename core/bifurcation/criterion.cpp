#include "core/bifurcation/criterion.h"

#include "core/base/effort.h"
#include "core/continuation/tolerances.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/quadrature/univariate.h"

#include <numbers>

namespace lucilia {
namespace {

using std::numbers::pi;

template <typename Number> Number valueAt(const Polynomial& polynomial, Number x)
{
    return std::accumulate(polynomial.rbegin(), polynomial.rend(), Number(),
                           [&](Number sum, double c) { return (sum * x) + c; });
}

/// det(λ I - undelayed - z delayed), as the product of λ less each eigenvalue.
Polynomial determinant(const Matrix& undelayed, const Matrix& delayed, double z)
{
    Matrix sum = undelayed;
    std::ranges::transform(undelayed.entries(), delayed.entries(), sum.entries().begin(),
                           [&](double a, double b) { return a + (z * b); });
    ComplexVector product = {1};
    for (const Complex root : eigenvalues(sum)) {
        product.insert(product.begin(), 0);
        for (std::size_t i = 0; i + 1 < product.size(); ++i) {
            product[i] -= root * product[i + 1];
        }
    }
    Polynomial result(undelayed.rows() + 1);
    std::ranges::transform(product, result.begin(), [](Complex c) { return c.real(); });
    return result;
}

/// |P(iω)|² = Σ (−1)^((j−k)/2) p_j p_k ω^(j+k) over even j + k, in powers of ω².
Polynomial squaredModulus(const Polynomial& p)
{
    Polynomial result(p.size());
    for (int i = 0; i < sizeOf(p); ++i) {
        for (int j = i % 2; j < sizeOf(p); j += 2) {
            result[(i + j) / 2] += p[i] * p[j] * ((i - j) % 4 == 0 ? 1 : -1);
        }
    }
    return result;
}

/// The positive zeros ω² of h: eigenvalues of its companion matrix, each given one Newton step.
std::vector<CriticalFrequency> frequenciesOf(const Criterion& criterion)
{
    const Polynomial& h = criterion.h;
    const int degree = sizeOf(h) - 1;
    Matrix companion(degree, degree);
    Polynomial hDerivative;
    for (int i = 0; i < degree; ++i) {
        companion(i, degree - 1) = -h[i];
        if (i > 0) {
            companion(i, i - 1) = 1;
        }
        hDerivative.push_back((i + 1) * h[i + 1]);
    }
    std::vector<CriticalFrequency> found;
    for (const Complex root : eigenvalues(companion)) {
        if (root.imag() == 0 && root.real() > 0) {
            const double polished =
                root.real() - (valueAt(h, root.real()) / valueAt(hDerivative, root.real()));
            // A longer step is no polish. It comes from a double zero, where h′ vanishes.
            const double x =
                std::abs(polished - root.real()) < samePoint * root.real() ? polished : root.real();
            const Complex lambda(0, std::sqrt(x));
            const double theta =
                std::arg(-valueAt(criterion.q, lambda) / valueAt(criterion.p, lambda));
            found.push_back(
                {lambda.imag(), theta < 0 ? theta + (2 * pi) : theta, valueAt(hDerivative, x)});
        }
    }
    std::ranges::sort(found, std::greater(), &CriticalFrequency::omega);
    return found;
}

/// Fills in P and Q, if the blocks that have a delay have only one, and their determinant d(z) is
/// P + Qz in z = exp(−λτ). Then P = d(0) and Q = d(1) − d(0). The test of that form is that it
/// holds at two further values of z, one of which is no root of unity.
bool findPAndQ(const Characteristic& whole, const Face& face, Criterion& criterion)
{
    std::vector<int> variables;
    for (const std::vector<int>& block : face.blocks) {
        if (const Characteristic part = whole.block(block);
            std::ranges::any_of(part.terms(), [&](const Characteristic::Term& term) {
                return !part.kernelOf(term).isPresent();
            })) {
            variables.insert(variables.end(), block.begin(), block.end());
        }
    }
    if (variables.empty()) {
        return false;
    }
    const Characteristic equation = whole.block(variables);
    const int n = equation.size();
    Matrix undelayed(n, n);
    Matrix delayed(n, n);
    criterion.tau = equation.longestDelay();
    for (const Characteristic::Term& term : equation.terms()) {
        // A term keeps its place in Q when its delay is set to zero.
        const Kernel& kernel = equation.kernelOf(term);
        const bool isDelayed = !kernel.isPresent() && kernel.pointDelay() == criterion.tau;
        if (!isDelayed && kernel.pointDelay() != 0.0) {
            return false;
        }
        (isDelayed ? delayed : undelayed)(term.row, term.column) += term.value;
    }
    criterion.p = determinant(undelayed, delayed, 0);
    criterion.q = plus(determinant(undelayed, delayed, 1), -1, criterion.p);
    // A coefficient of λ^i has the natural size scale^(n − i), which bounds its rounding.
    for (const double z : {-1.0, 0.618}) {
        const Polynomial miss =
            plus(plus(determinant(undelayed, delayed, z), -1, criterion.p), -z, criterion.q);
        for (int i = 0; i < n; ++i) {
            if (std::abs(miss[i]) >
                solutionError * (std::abs(criterion.p[i]) + std::abs(criterion.q[i])) +
                    (roundingError * std::pow(equation.scale(), n - i))) {
                return false;
            }
        }
    }
    if (n == 1) {
        criterion.scalar = {undelayed(0, 0), delayed(0, 0), criterion.tau};
    }
    return n > 0;
}

bool isContinuous(const std::optional<Criterion>& a, const std::optional<Criterion>& b)
{
    // This many radians are well below the 2π by which θ wraps around, where a curve must break.
    constexpr double largestPhaseChange = 1;
    const auto isNear = [](const CriticalFrequency& x, const CriticalFrequency& y) {
        return std::abs(x.theta - y.theta) < largestPhaseChange;
    };
    return a && b ? a->presence == b->presence &&
                        std::ranges::equal(a->frequencies, b->frequencies, isNear)
                  : !a && !b;
}

} // namespace

double Criterion::s(int frequency, int n) const
{
    return tau - ((frequencies[frequency].theta + (2 * pi * n)) / frequencies[frequency].omega);
}

double Criterion::phase(int n) const
{
    if (!scalar) {
        return NAN;
    }
    // With x = ωτ, in the half turn where sin x = −ω/b has the right sign.
    const auto f = [&](double x) {
        return std::cos(x) - (scalar->a * tau * (x == 0 ? 1 : std::sin(x) / x));
    };
    const double from = pi * ((2 * n) + (scalar->b > 0 ? 1 : 0));
    return f(from) * f(from + pi) < 0 ? bracketedRoot(f, from, from + pi, f(from), f(from + pi))
                                      : NAN;
}

std::optional<Criterion> criterionAt(SteadyProblem& problem, const Parameters& at,
                                     const Progress& progress)
{
    // The search is briefer than usual, since it is repeated for each sample of a curve.
    constexpr int starts = allowanceOf(Effort::Screen).starts;
    const Solutions found =
        analyseStability(problem, at, {std::nullopt, {starts}}, progress.silent());
    if (found.all.empty()) {
        return std::nullopt;
    }
    const Solution& chosen =
        *std::ranges::max_element(found.all, {}, [&](const Solution& equilibrium) {
            return std::pair(equilibrium.local.presence, &equilibrium == found.leading());
        });
    Criterion criterion{chosen.state, chosen.local.presence};
    if (!problem.equations.prepareLinearisation(chosen.state, at) ||
        !findPAndQ(problem.equations.characteristic(), problem.faces.of(chosen.state), criterion)) {
        return std::nullopt;
    }
    criterion.h = plus(squaredModulus(criterion.p), -1, squaredModulus(criterion.q));
    criterion.frequencies = frequenciesOf(criterion);
    return criterion;
}

std::vector<CriterionSample> criterionAlong(const Model& model, const Parameters& at, int parameter,
                                            const Range& range, const Progress& progress)
{
    // Each interval is a few pixels wide in a panel, and costs a search for equilibria.
    constexpr int intervals = 160;
    // These reach about 1e-6 of the range, since ω vanishes like a square root and S_n is steep
    // there.
    constexpr int halvings = 12;
    // This ends the halving where the samples disagree all along the range.
    constexpr int mostSamples = 20 * intervals;
    SteadyProblem problem(model, ParameterSlice::line(model, at, parameter, range), progress);
    const auto sampleAt = [&](double value) {
        Parameters moved = at;
        moved[parameter] = value;
        return CriterionSample{value, criterionAt(problem, moved, progress)};
    };
    std::vector<CriterionSample> samples = {sampleAt(range.min)};
    const std::function<void(CriterionSample, int)> bisectTo = [&](CriterionSample next,
                                                                   int depth) {
        next.continues = isContinuous(samples.back().criterion, next.criterion);
        if (next.continues || depth == halvings || sizeOf(samples) > mostSamples) {
            samples.push_back(std::move(next));
        } else {
            bisectTo(sampleAt((samples.back().value + next.value) / 2), depth + 1);
            bisectTo(std::move(next), depth + 1);
        }
    };
    for (int i = 1; i <= intervals; ++i) {
        progress.advance(1.0 * i / intervals);
        bisectTo(sampleAt(range.at(1.0 * i / intervals)), 0);
    }
    // Curves for an equilibrium that has lost a population would only confuse.
    const auto presenceOf = [](const CriterionSample& sample) {
        return sample.criterion ? sample.criterion->presence : Presence::None;
    };
    const Presence most = presenceOf(std::ranges::max(samples, {}, presenceOf));
    for (CriterionSample& sample : samples) {
        if (presenceOf(sample) != most) {
            sample.criterion.reset();
        }
    }
    return samples;
}

Vector hurwitzDeterminants(const Polynomial& polynomial)
{
    // Routh's scheme. Rows 0 and 1 are a₀, a₂, … and a₁, a₃, …. Each further row is the last but
    // one, with its head eliminated by the last and dropped. The head of row k is D_k / D_(k−1).
    std::array<Vector, 2> rows;
    for (int i = 0; i < sizeOf(polynomial); ++i) {
        rows[i % 2].push_back(polynomial[polynomial.size() - 1 - i]);
    }
    Vector determinants;
    while (determinants.size() + 1 < polynomial.size()) {
        rows[1].resize(rows[0].size());
        determinants.push_back(rows[1][0] * (determinants.empty() ? 1 : determinants.back()));
        Vector next = plus(rows[0], -rows[0][0] / rows[1][0], rows[1]);
        next.erase(next.begin());
        next.push_back(0);
        rows = {rows[1], next};
    }
    return determinants;
}

} // namespace lucilia
