#include "core/spectrum/characteristic.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/spectrum/complex_vector.h"

#include <map>

namespace lucilia {
namespace {

/// The spectral radius of Σ |A_k|, roughly, by the power method.
double absoluteRadius(int size, const std::vector<Characteristic::Term>& terms)
{
    // This many powers are discarded, and as many are then averaged. Only the order of magnitude
    // matters, and six powers even out the growth around a loop of two or three variables.
    constexpr int warmUp = 6;
    const int powers = size == 1 ? 1 : 2 * warmUp;
    Vector vector(size, 1.0);
    Vector image(size);
    double product = 1;
    for (int power = 0; power < powers; ++power) {
        std::ranges::fill(image, 0.0);
        for (const auto& term : terms) {
            image[term.row] += std::abs(term.value) * vector[term.column];
        }
        const double growth = maxNorm(image);
        if (size == 1 || growth == 0) {
            return growth;
        }
        product *= power >= warmUp ? growth : 1;
        std::ranges::transform(image, vector.begin(), [&](double x) { return x / growth; });
    }
    return std::pow(product, 1.0 / warmUp);
}

} // namespace

Characteristic::Characteristic(int size, std::vector<Term> terms, std::vector<Kernel> kernels)
    : m_size(size)
    , m_terms(std::move(terms))
    , m_kernels(std::move(kernels))
    , m_transforms(m_kernels.size())
{
    std::erase_if(m_terms, [](const Term& term) { return term.value == 0 && term.change == 0; });
    for (const Term& term : m_terms) {
        m_longestDelay = std::max(m_longestDelay, term.value != 0 ? kernelOf(term).reach() : 0);
        m_isNeutral = m_isNeutral || kernelOf(term).isNeutral();
    }
}

double Characteristic::scale() const
{
    if (m_scale != 0) {
        return m_scale;
    }
    if (m_isNeutral) {
        // The scale grows as 1/(1 − gain) when a chain nears the axis, and this limits that growth.
        constexpr double leastRest = 0.1;
        std::vector<Term> rates = m_terms;
        std::erase_if(rates, [&](const Term& term) { return kernelOf(term).isNeutral(); });
        m_scale = absoluteRadius(m_size, rates) / std::max(1 - neutralGain(), leastRest);
    } else {
        m_scale = absoluteRadius(m_size, m_terms);
    }
    return m_scale = std::isnormal(m_scale) ? m_scale : 1;
}

double Characteristic::neutralRadius(const std::function<double(const Term&)>& entryOf) const
{
    if (!m_isNeutral) {
        return 0;
    }
    Matrix sum(m_size, m_size);
    for (const Term& term : m_terms) {
        sum(term.row, term.column) += kernelOf(term).isNeutral() ? entryOf(term) : 0;
    }
    return largestModulus(m_size == 1 ? ComplexVector{sum(0, 0)} : eigenvalues(sum));
}

double Characteristic::neutralGain(double sigma) const
{
    return neutralRadius([&](const Term& term) {
        return std::abs(term.value) * std::exp(-sigma * kernelOf(term).reach());
    });
}

/// This tries all signs in ρ(Σ ±C_k). The greatest radius is the true gain for one variable or one
/// delay, and a lower bound otherwise.
bool Characteristic::hasChainAtAxis() const
{
    constexpr int mostSigns = 8;
    std::map<double, int> delays;
    for (const Term& term : m_terms) {
        if (kernelOf(term).isNeutral()) {
            delays.try_emplace(kernelOf(term).reach(), sizeOf(delays));
        }
    }
    for (int signs = 0; signs < 1 << std::min(sizeOf(delays), mostSigns); ++signs) {
        if (neutralRadius([&](const Term& term) {
                const int bit = delays.at(kernelOf(term).reach()) % mostSigns;
                return ((signs >> bit) & 1) == 0 ? term.value : -term.value;
            }) >= greatestGain) {
            return true;
        }
    }
    return false;
}

double Characteristic::leftmost() const
{
    // The line is put where the neutral gain has this value, since a count takes ever longer as the
    // gain nears 1.
    constexpr double usualGain = 0.95;
    double line = -INFINITY;
    for (const Term& term : m_terms) {
        line = std::max(line, kernelOf(term).leftmost());
    }
    if (const double gain = neutralGain(); gain > 0 && m_longestDelay > 0) {
        const double wanted =
            gain < greatestGain ? std::max(usualGain, (gain + greatestGain) / 2) : usualGain;
        const auto excess = [&](double sigma) { return std::log(neutralGain(sigma) / wanted); };
        double far = excess(0) / m_longestDelay;
        while (excess(far) * excess(0) > 0) {
            far *= 2;
        }
        const auto [low, high] = std::minmax({0.0, far});
        line = std::max(line, bracketedRoot(excess, low, high, excess(low), excess(high)));
    }
    return line;
}

Characteristic Characteristic::block(const std::vector<int>& variables) const
{
    std::vector<int> index(m_size, -1);
    for (int i = 0; i < sizeOf(variables); ++i) {
        index[variables[i]] = i;
    }
    std::vector<Term> inside;
    inside.reserve(sizeOf(variables) == m_size ? m_terms.size() : 0);
    for (const Term& term : m_terms) {
        if (index[term.row] >= 0 && index[term.column] >= 0) {
            inside.push_back(
                {index[term.row], index[term.column], term.kernel, term.value, term.change});
        }
    }
    return {sizeOf(variables), std::move(inside), m_kernels};
}

Characteristic Characteristic::shifted(double shift) const
{
    Characteristic result = *this;
    result.m_scale = scale();
    Vector growths;
    for (Kernel& kernel : result.m_kernels) {
        growths.push_back(kernel.shift(shift));
    }
    for (Term& term : result.m_terms) {
        term.value *= growths[term.kernel];
    }
    result.m_kernels.emplace_back();
    result.m_transforms.emplace_back();
    for (int i = 0; i < m_size; ++i) {
        result.m_terms.push_back({i, i, sizeOf(m_kernels), -shift});
    }
    for (Complex& root : result.m_knownRoots) {
        root -= shift;
    }
    return result;
}

Matrix Characteristic::coefficients(bool withDelayed) const
{
    Matrix sum(m_size, m_size);
    for (const Term& term : m_terms) {
        if (const Kernel& kernel = kernelOf(term); kernel.pointDelay() == 0.0) {
            sum(term.row, term.column) += term.value;
        } else if (withDelayed) {
            sum(term.row, term.column) += term.value * kernel.transform(0).value.real();
        }
    }
    return sum;
}

void Characteristic::transformKernels(Complex lambda) const
{
    // A kernel that reaches beyond the longest delay has only terms of value zero. It is skipped,
    // as it might overflow.
    for (std::size_t k = 0; k < m_kernels.size(); ++k) {
        m_transforms[k] =
            m_kernels[k].reach() > m_longestDelay ? Transform() : m_kernels[k].transform(lambda);
    }
}

void Characteristic::entriesAt(Complex lambda,
                               std::vector<BasicSparseEntry<Complex>>& entries) const
{
    transformKernels(lambda);
    entries.resize(m_size + m_terms.size());
    for (int i = 0; i < m_size; ++i) {
        entries[i] = {i, i, lambda};
    }
    for (int k = m_size; const Term& term : m_terms) {
        entries[k++] = {term.row, term.column, -term.value * m_transforms[term.kernel].value};
    }
}

void Characteristic::fill(ComplexMatrix& matrix, Complex lambda) const
{
    transformKernels(lambda);
    matrix.reset(m_size, m_size);
    for (int i = 0; i < m_size; ++i) {
        matrix(i, i) = lambda;
    }
    for (const Term& term : m_terms) {
        matrix(term.row, term.column) -= term.value * m_transforms[term.kernel].value;
    }
}

ComplexMatrix Characteristic::matrix(Complex lambda) const
{
    ComplexMatrix result;
    fill(result, lambda);
    return result;
}

ComplexMatrix Characteristic::derivative(Complex lambda) const
{
    ComplexMatrix result(m_size, m_size);
    for (int i = 0; i < m_size; ++i) {
        result(i, i) = 1;
    }
    for (const Term& term : m_terms) {
        result(term.row, term.column) -= term.value * kernelOf(term).transform(lambda).derivative;
    }
    return result;
}

void Characteristic::deflate(Complex root)
{
    addWithConjugate(m_knownRoots, root);
}

double Characteristic::margin() const
{
    // Dividing out a root on the axis costs half of the digits near it.
    const double share = m_knownRoots.empty() ? fullAccuracy : doubleRootAccuracy;
    // Roots crowd at distances of 1/τ, so a long delay leaves less room beside a known one.
    return share * scale() / std::max(1.0, m_knownRoots.empty() ? 1 : scale() * m_longestDelay);
}

Complex Characteristic::phaseAt(Complex lambda) const
{
    // Up to this size a dense inverse was measured to be quicker than sparse factors.
    constexpr int largestDense = 8;
    m_gradient.resize(m_size + m_terms.size());
    if (m_size > largestDense) {
        entriesAt(lambda, m_entries);
        if (!m_solver.factorise(m_size, m_entries)) {
            return 0;
        }
        m_gradient = m_solver.logDeterminantGradient();
        return m_solver.phase();
    }
    fill(m_inverse, lambda);
    const Complex phase = invert(m_inverse);
    for (int i = 0; i < m_size; ++i) {
        m_gradient[i] = m_inverse(i, i);
    }
    for (int k = m_size; const Term& term : m_terms) {
        m_gradient[k++] = m_inverse(term.column, term.row);
    }
    return phase;
}

Characteristic::Sample Characteristic::sample(Complex lambda) const
{
    Sample result{phaseAt(lambda), 0};
    // Jacobi's formula: det' / det is the trace of Δ⁻¹ Δ'.
    for (int i = 0; i < m_size; ++i) {
        result.logDerivative += m_gradient[i];
    }
    for (int k = m_size; const Term& term : m_terms) {
        result.logDerivative -=
            m_gradient[k++] * (term.value * m_transforms[term.kernel].derivative);
    }
    for (const Complex root : m_knownRoots) {
        result.phase *= std::conj(unit(lambda - root));
        result.logDerivative -= 1.0 / (lambda - root);
    }
    return result;
}

double Characteristic::sampleWork() const
{
    // These are measured times. Dense factors are used only for sizes at which the entries cost
    // more than the elimination.
    constexpr double overhead = 6e-8;
    constexpr double perEntry = 2e-8;
    constexpr double perOperation = 2e-9;
    constexpr double perSpread = 2e-6;
    return overhead + (perEntry * (m_size + sizeOf(m_terms) + sizeOf(m_knownRoots))) +
           (perOperation * m_solver.operations()) +
           (perSpread *
            static_cast<double>(std::ranges::count_if(m_kernels, &Kernel::isDistributed)));
}

Complex Characteristic::logDerivativeOffRoot(Complex lambda) const
{
    const Sample here = sample(lambda);
    return here.phase != 0.0 && isFinite(here.logDerivative)
               ? here.logDerivative
               : sample(lambda + (roundingNoise * (std::abs(lambda) + scale()))).logDerivative;
}

Complex Characteristic::changeOf(const Term& term, Complex lambda) const
{
    const Transform k = kernelOf(term).reach() > m_longestDelay ? kernelOf(term).transform(lambda)
                                                                : m_transforms[term.kernel];
    return (term.change * k.value) + (term.value * k.change);
}

/// det Δ stays zero along the path s, so dλ/ds = −tr(Δ⁻¹ ∂Δ/∂s) / tr(Δ⁻¹ Δ′).
Complex Characteristic::velocity(Complex lambda) const
{
    const Complex logDerivative = logDerivativeOffRoot(lambda);
    Complex sum = 0;
    for (int index = m_size; const Term& term : m_terms) {
        sum += m_gradient[index++] * changeOf(term, lambda);
    }
    return sum / logDerivative;
}

ComplexVector Characteristic::velocities(Complex lambda, int count,
                                         const std::function<Characteristic(int)>& along) const
{
    // The copy gets a term of value zero wherever a term changes, so that one sample gives all the
    // entries of Δ⁻¹ that are needed.
    Characteristic probed = *this;
    std::vector<std::pair<int, Complex>> changes;
    for (int path = 0; path < count; ++path) {
        const Characteristic moving = along(path);
        moving.transformKernels(lambda);
        for (const Term& term : moving.m_terms) {
            if (const Complex change = moving.changeOf(term, lambda); change != 0.0) {
                probed.m_terms.push_back({term.row, term.column, term.kernel});
                changes.emplace_back(path, change);
            }
        }
    }
    const Complex logDerivative = probed.logDerivativeOffRoot(lambda);
    ComplexVector sums(count);
    for (int index = m_size + sizeOf(m_terms); const auto& [path, change] : changes) {
        sums[path] += probed.m_gradient[index++] * change;
    }
    std::ranges::for_each(sums, [&](Complex& sum) { sum /= logDerivative; });
    return sums;
}

/// Newton's method on the deflated determinant: λ ← λ − m det/det′, for a root of multiplicity m.
std::optional<Complex> Characteristic::rootNear(Complex guess) const
{
    // Most of these steps are for a damped approach. The last digits take only a few.
    constexpr int mostSteps = 50;
    // A step is cut to this length times 1/τ, beyond which the exponentials make it meaningless.
    constexpr double longestExponent = 2;
    // This share of a typical rate is added to |λ|, so that a root at zero can converge too.
    constexpr double leastSize = 1e-3;

    // Steps that shrink less than this are noise: they would need a multiplicity above 20.
    constexpr double slowestContraction = 0.95;
    // An imaginary part is taken for an error if it is below this relative size or, where the steps
    // have stagnated, below so many of them.
    constexpr double realTolerance = 100 * fullAccuracy;
    constexpr double noisySteps = 10;
    // From afar a cluster looks like one multiple root. So an estimate of m is trusted only if it
    // is this near a whole number, and the relative step is this short.
    constexpr double orderTolerance = 0.02;
    constexpr double nearMultipleRoot = 0.01;

    const double longestStep = longestExponent / m_longestDelay;
    const double typical = typicalRate();
    Complex root = guess;
    Complex previous = 0;
    for (int count = 0; count < mostSteps; ++count) {
        const Sample here = sample(root);
        const Complex step = here.phase == 0.0 ? 0 : 1.0 / here.logDerivative;
        if (!isFinite(step)) {
            return std::nullopt;
        }
        const double size = std::abs(root) + (leastSize * typical);
        const double length = std::abs(step);
        const bool stagnates = length < doubleRootAccuracy * (size + (leastSize * scale())) &&
                               count > 0 && length > slowestContraction * std::abs(previous);
        if (length < fullAccuracy * size || stagnates) {
            root -= stagnates ? 0 : step;
            const bool isReal =
                std::abs(root.imag()) < (stagnates ? noisySteps * length : realTolerance * size);
            return Complex(root.real(), isReal ? 0 : std::copysign(root.imag(), guess.imag()));
        }
        // At a root of multiplicity m the steps shrink by 1 - 1/m, and m times the step is right.
        const Complex order = previous / (previous - step);
        const double whole = std::round(order.real());
        const bool isMultiple = whole >= 2 && whole <= 2 * m_size &&
                                std::abs(order - whole) < orderTolerance &&
                                length < nearMultipleRoot * size;
        root -= step * (isMultiple ? whole : std::min(1.0, longestStep / length));
        previous = step;
    }
    return std::nullopt;
}

int Characteristic::multiplicity(Complex root) const
{
    // Near a root of multiplicity m, L = det′/det is m/(λ − root) plus a smooth rest, so
    //   m ≈ ½ δ [L(root + δ) − L(root − δ)].
    // Roots closer than |δ| count as one. It is relative to |λ| plus `leastSize` times the scale,
    // for the sake of a root at zero, but to no more than `chainSpacing`/τ, since the roots of a
    // chain are about 2π/τ apart.
    constexpr double leastSize = 1e-2;
    constexpr double chainSpacing = 10;
    // The direction of δ is arbitrary, but avoids the axes, along which roots tend to split.
    constexpr double angle = 0.7;
    // This bound only keeps the conversion to int defined.
    constexpr double highestOrder = 1e3;
    const double offset =
        samePoint * std::min(std::abs(root) + (leastSize * scale()), chainSpacing / m_longestDelay);
    const Complex side = std::polar(offset, angle);
    const double order =
        (side * (sample(root + side).logDerivative - sample(root - side).logDerivative)).real() / 2;
    return std::isfinite(order)
               ? static_cast<int>(std::lround(std::clamp(order, 0.0, highestOrder)))
               : 0;
}

} // namespace lucilia
