#pragma once

#include "core/expression/graph.h"
#include "core/numerics/quadrature/density.h"

#include <memory>

namespace lucilia {

/// An argument of the equations: a linear reading of one variable's past,
///   y(t) = ∫ x(t − s) dμ(s).
/// Each kind of measure μ answers three questions: `along`, `atRest` and `Kernel::transform`.
/// If its delay is distributed, it stands inside an integral, for what is read at each age.
struct PastTerm {
    enum class Kind : std::uint8_t {
        Present,           ///< x(t)
        Delayed,           ///< x(t − τ)
        DelayedDerivative, ///< x′(t − τ): a neutral term, or in a variational equation where τ
                           ///< moves
    };

    Kind kind = Kind::Present;
    int variable = 0;
    NodeId input = 0; ///< the node that stands for it in the graph
    int delay = 0;    ///< an index into the model's delays; unused for the present

    bool isPresent() const { return kind == Kind::Present; }

    /// The term's value along a solution with `value(s)` = x(t − s) and `derivative(s)` = x′(t −
    /// s).
    template <typename Value, typename Derivative>
    double along(double tau, const Value& value, const Derivative& derivative) const
    {
        switch (kind) {
        case Kind::Present:
            return value(0.0);
        case Kind::Delayed:
            return value(tau);
        case Kind::DelayedDerivative:
            return derivative(tau);
        }
        return 0;
    }

    /// The term's value if its variable is the constant `x`, which is a number or a node.
    template <typename Number> Number atRest(Number x) const
    {
        switch (kind) {
        case Kind::Present:
        case Kind::Delayed:
            return x;
        case Kind::DelayedDerivative:
            break;
        }
        static_assert(Graph::zero == NodeId());
        return Number();
    }
};

/// The measure of a term at given parameters, as the characteristic matrix needs it.
class Kernel {
public:
    /// The kernel of the present value.
    Kernel() = default;
    Kernel(PastTerm::Kind kind, double tau, double tauChange = 0)
        : m_kind(kind)
        , m_tau(tau)
        , m_tauChange(tauChange)
    {
    }

    /// A distributed kernel, whose weight is negligible beyond the age `reach`.
    Kernel(std::shared_ptr<const Density> density, double reach, bool isEndless)
        : m_kind(PastTerm::Kind::Delayed)
        , m_tau(reach)
        , m_density(std::move(density))
        , m_isEndless(isEndless)
    {
    }

    Transform transform(Complex lambda) const
    {
        if (m_density) {
            return m_density->transform(lambda + m_shift);
        }
        const Complex echo =
            m_tau == 0 ? 1 : std::polar(std::exp(-lambda.real() * m_tau), -lambda.imag() * m_tau);
        const Transform delayed{echo, -m_tau * echo, -m_tauChange * lambda * echo};
        switch (m_kind) {
        case PastTerm::Kind::Present:
        case PastTerm::Kind::Delayed:
            break;
        case PastTerm::Kind::DelayedDerivative:
            lambda += m_shift;
            return {lambda * echo, echo + (lambda * delayed.derivative), lambda * delayed.change};
        }
        return delayed;
    }

    bool isPresent() const { return m_kind == PastTerm::Kind::Present; }
    bool isNeutral() const { return m_kind == PastTerm::Kind::DelayedDerivative; }
    /// How far back it reads.
    double reach() const { return m_tau; }
    /// τ, if K(λ) = exp(−λτ). The closed forms and the papers' criteria take nothing else.
    std::optional<double> pointDelay() const;
    /// A bound on |K| where Re λ ≥ 0 and Im λ ≥ ω. For a neutral term it bounds |K| − |λ|.
    double bound(double omega) const;
    bool isDistributed() const { return m_density != nullptr; }
    /// The real part to the left of which the tail that was cut off would matter.
    double leftmost() const;
    /// Becomes K(λ + σ)/c, and returns c, which takes up the exponential growth.
    double shift(double sigma);

private:
    PastTerm::Kind m_kind = PastTerm::Kind::Present;
    double m_tau = 0;
    double m_tauChange = 0;
    std::shared_ptr<const Density> m_density;
    bool m_isEndless = false;
    double m_shift = 0; ///< the sum of the σ, which only a factor other than an exponential needs
};

} // namespace lucilia
