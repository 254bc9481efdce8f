#pragma once

#include "core/numerics/linear/arnoldi.h"
#include "core/numerics/linear/sparse_solver.h"
#include "core/orbits/collocation/cycle_equations.h"

namespace lucilia {

/// The tolerance of Arnoldi's method. No multiplier is known better, even if the trivial one
/// happens to come out exact.
constexpr double leastMultiplierError = 1e-11;

/// This stands for any larger multiplier. Its square can still be formed.
constexpr double hugeMultiplier = 1e150;

/// The map that carries a small disturbance of a cycle, with its past, through one period. Its
/// eigenvalues are the Floquet multipliers (Hale and Verduyn Lunel 1993). With time in periods T,
///   v′(s) = T Σ A_k(s) v(s − τ_k/T),   M: v on [−τ_max/T, 0] ↦ v(1 + ·) on the same span.
/// The equation is collocated as in `Collocation`, but v is not periodic: a delayed time reads the
/// past. So at the points c of an interval of length h, with its nodal values v₀ … v_m,
///   Σ ℓ_j′(c) v_j − hT Σ A_k v(s − τ_k/T) = 0
/// gives v₁ … v_m from v₀ and earlier values, and M is applied one interval after another.
/// v is in the profile's coordinates, which changes no multiplier.
class Monodromy {
public:
    /// The map for the variables in `block`, as if the others stayed undisturbed. By default it is
    /// that of all the variables.
    Monodromy(CycleEquations& equations, const Cycle& cycle, const std::vector<bool>& block = {});

    /// `trivial` multipliers are 1 in exact arithmetic: one for the phase, and one for each
    /// conserved total. At least `fewest` others are given, unless they are lost in rounding.
    Floquet multipliers(int trivial, int fewest, const Progress& progress) const;
    /// Over one period, the disturbance whose multiplier is nearest -1, at the cycle's nodes.
    std::optional<Profile> periodDoublingEigenfunction(const Progress& progress) const;

    /// The work of all its applications so far, in the unit of `SparseSolver::work`.
    double work() const;

private:
    /// A term on the right side of a row: one variable at the nodes of an earlier interval, or v₀.
    struct Coupling {
        int row;
        int first; ///< the index of its first value, counted from t = 0
        int nodes;
        LagrangeBasis::Weights weights;
    };
    struct Interval {
        /// The matrix of v₁ … v_m: its inverse if it is small, and otherwise its factors.
        Matrix inverse;
        SparseSolver factors;
        std::vector<Coupling> couplings;
    };

    void addInterval(CycleEquations& equations, const Cycle& cycle, int interval);
    /// Appends so many periods to the values of the past.
    Vector extended(Vector past, int periods = 1) const;
    Dominant dominant(DominantOptions options, bool withVectors, const Progress& progress) const;
    /// The power of M that Arnoldi's method iterates with.
    int power() const;
    /// Whether a disturbance grows beyond what can be computed with.
    bool overflows() const;

    Profile m_shape;
    std::vector<bool> m_block;
    bool m_isSymmetric;
    std::vector<Interval> m_intervals;
    mutable double m_valuesCarried = 0;
    int m_earliestNode = 0;
    int m_pastSize = 0;           // the values from the earliest node that is read to s = 0
    double m_periodsPerDelay = 0; ///< roughly τ_max/T, counted in nodes
};

} // namespace lucilia
