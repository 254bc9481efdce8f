#pragma once

#include "core/base/progress.h"
#include "core/equilibria/steady_equations.h"
#include "core/integration/dynamics.h"

namespace lucilia {

/// The totals that a model conserves, such as S + I + R. Each makes the equilibria a family, and
/// the history decides which member is reached. A total includes what is on its way through a
/// delay. If w·f(x, …, x) = 0 for all x, it is
///   w·x(t) + Σ_k ∫ w·f_k(x(s)) ds   over t − τ_k ≤ s ≤ t,
/// where f_k(y) is f with y read through delay k, and a fixed reference state elsewhere. This needs
/// w·f to be a sum of terms that each read one time only. At rest it is w·(x + Σ τ_k f_k(x)).
class Conservation {
public:
    Conservation(const Model& model, const Parameters& generic, const Progress& progress);

    const Dynamics& dynamics() const { return m_dynamics; }
    /// The state at t = 0.
    Vector startAt(const Parameters& at) const;
    int count() const { return sizeOf(m_generic); }
    /// The weights w of a total, for the variables divided by their natural sizes. Those of
    /// different totals are orthonormal.
    const Vector& weights(int total) const { return m_generic[total]; }
    /// Whether w·f is a sum of terms that each read one time only. If not, the equilibria still
    /// form a family, but the history picks another member than the totals say.
    bool isSeparable() const { return m_isSeparable; }

    /// How far each total of a state at rest is from the history's, as a share of its size.
    Vector defects(const Vector& state, const Parameters& at);

private:
    struct Total {
        Vector weights;
        double value;
        double size;
    };

    /// An orthonormal basis of the w: the null space of the rates at many generic states.
    std::vector<Vector> weightsAt(const Parameters& at);
    bool testSeparability();
    /// The size of the terms of w·f in the last evaluation.
    double termSizeOf(const Vector& weights) const;
    void moveTo(const Parameters& at);
    /// The rates in natural sizes at the reference state, but with `delayed` read through one
    /// delay, or all.
    Vector ratesWith(const Vector& state, const Vector& delayed, std::optional<int> delay);

    Dynamics m_dynamics;
    Progress m_progress;
    Tape m_rates;
    Evaluator m_values;
    Vector m_sizes;
    Vector m_reference; ///< a state that has about the history's totals
    std::vector<Vector> m_generic;
    bool m_isSeparable = true;
    std::optional<Parameters> m_at;
    Vector m_delays;
    std::vector<Total> m_totals;
};

} // namespace lucilia
