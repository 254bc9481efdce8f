#pragma once

#include "core/model/terms/past_term.h"
#include "core/numerics/linear/sparse_solver.h"
#include "core/numerics/precision.h"

#include <functional>
#include <optional>

namespace lucilia {

/// The characteristic matrix of a linear delay equation, and how it changes along some path:
///   Δ(λ) = λI − Σ A_k K_k(λ),   with K_k(λ) = exp(−λτ_k) for a point delay.
/// The roots are the zeros of its determinant (Hale and Verduyn Lunel 1993).
class Characteristic {
public:
    /// An entry of one A_k.
    struct Term {
        int row = 0;
        int column = 0;
        int kernel = 0;
        double value = 0;
        double change = 0; ///< the derivative of the value along the path
    };

    /// The determinant at one λ, with the known roots divided out.
    struct Sample {
        Complex phase;         ///< det / |det|; zero on a root
        Complex logDerivative; ///< det' / det
    };

    Characteristic(int size, std::vector<Term> terms, std::vector<Kernel> kernels);

    int size() const { return m_size; }
    const std::vector<Term>& terms() const { return m_terms; }
    const Kernel& kernelOf(const Term& term) const { return m_kernels[term.kernel]; }
    double longestDelay() const { return m_longestDelay; }
    /// A typical rate of the equation. It estimates the spectral radius of Σ |A_k|, which bounds
    /// |λ| for the roots with Re λ ≥ 0. The units of the variables hardly change it, except in a
    /// loop of four or more variables, where units 1e12 apart can change it a hundredfold.
    double scale() const;
    /// The scale, or 1/τ if that is less, since the roots of a chain lie about 2π/τ apart.
    double typicalRate() const { return std::min(scale(), 1 / m_longestDelay); }

    /// The spectral radius ρ(Σ |C_k| exp(−στ_k)) of the neutral terms λ Σ C_k exp(−λτ_k). These
    /// give chains of roots, whose real parts tend to no more than the σ at which the radius is 1
    /// (Hale and Verduyn Lunel 1993).
    double neutralGain(double sigma = 0) const;
    /// Beyond this gain the roots beside the axis are too many to count.
    static constexpr double greatestGain = 0.999;
    /// Whether a chain of roots reaches that gain, at these delays or at delays arbitrarily close
    /// by.
    bool hasChainAtAxis() const;
    /// The least real part at which roots are sought. Further left lie the chains of neutral terms,
    /// or the transform of a kernel diverges.
    double leftmost() const;

    /// The diagonal block of these variables.
    Characteristic block(const std::vector<int>& variables) const;
    /// The equation whose roots are those of this one minus `shift`.
    Characteristic shifted(double shift) const;
    /// Σ A_k K_k(0): with `withDelayed`, over all terms; otherwise over those with no delay.
    Matrix coefficients(bool withDelayed) const;
    /// The entries of Δ(λ): λ on the diagonal, and then one for each term.
    void entriesAt(Complex lambda, std::vector<BasicSparseEntry<Complex>>& entries) const;
    /// Δ(λ) and Δ′(λ).
    ComplexMatrix matrix(Complex lambda) const;
    ComplexMatrix derivative(Complex lambda) const;

    /// Deflation: from now on det Δ is divided by λ − root, and likewise for its conjugate.
    void deflate(Complex root);
    const ComplexVector& knownRoots() const { return m_knownRoots; }
    /// A real part smaller than this cannot be told from zero.
    double margin() const;

    Sample sample(Complex lambda) const;
    /// The work that one sample takes from a `Budget`, and the work of one call of `rootNear`.
    double sampleWork() const;
    double rootWork() const { return 12 * sampleWork(); }
    /// How fast the root at `lambda` moves along the path.
    Complex velocity(Complex lambda) const;
    /// The velocities along `count` paths, for the cost of one sample. The function `along` returns
    /// this equation with the changes along each path.
    ComplexVector velocities(Complex lambda, int count,
                             const std::function<Characteristic(int)>& along) const;
    /// The root that Newton's method reaches from `guess`, in the upper half-plane if the guess is.
    std::optional<Complex> rootNear(Complex guess) const;
    int multiplicity(Complex root) const;

private:
    void transformKernels(Complex lambda) const;
    void fill(ComplexMatrix& matrix, Complex lambda) const;
    /// Returns the phase of det Δ(λ), and fills `m_gradient`.
    Complex phaseAt(Complex lambda) const;
    /// Δ has no inverse on a root, so there it is evaluated just beside it.
    Complex logDerivativeOffRoot(Complex lambda) const;
    /// The derivative of a term along the path. `transformKernels` must have been called.
    Complex changeOf(const Term& term, Complex lambda) const;
    /// ρ(Σ C_k w_k) for weights that may depend on a term's value and kernel.
    double neutralRadius(const std::function<double(const Term&)>& entryOf) const;

    int m_size;
    std::vector<Term> m_terms;
    std::vector<Kernel> m_kernels;
    ComplexVector m_knownRoots;
    double m_longestDelay = 0;
    bool m_isNeutral = false;
    mutable double m_scale = 0; ///< zero until it is first asked for
    // The remaining members belong to the last sample.
    mutable std::vector<Transform> m_transforms;
    /// The entries of Δ⁻¹ on the diagonal, and then those opposite each term.
    mutable ComplexVector m_gradient;
    mutable ComplexMatrix m_inverse;
    mutable std::vector<BasicSparseEntry<Complex>> m_entries;
    mutable BasicSparseSolver<Complex> m_solver;
};

} // namespace lucilia
