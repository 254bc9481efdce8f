#pragma once

#include "core/equilibria/equilibrium_curve.h"

namespace lucilia {

/// The eigenvector q, of length one, with Δ(root) q = 0.
ComplexVector eigenvectorOf(const Characteristic& equation, Complex root);

/// The normal form z′ = iωz + c₁z|z|² at a Hopf point (Bosschaert, Janssens and Kuznetsov 2020):
///   c₁ = ½ p·[C(φ, φ, φ̄) + B(φ̄, h₂₀) + 2B(φ, h₁₁)] / p·Δ′(iω)q,
///   φ(θ) = exp(iωθ) q,   h₂₀(θ) = exp(2iωθ) Δ(2iω)⁻¹ B(φ, φ),   h₁₁ = Δ(0)⁻¹ B(φ, φ̄).
/// B and C are the exact second and third derivatives of the equations, Δ(iω)q = 0 with |q| = 1,
/// and pᵀΔ(iω) = 0. The dot conjugates nothing. The division normalises p to p·Δ′(iω)q = 1.
/// The solution is x* + zφ + z̄φ̄ + …, so the size of c₁ depends on the variables' units, and the
/// sign of its real part does not. With a conserved total Δ(0) is singular, and φ grows very
/// slowly. Where a delay depends on the state, B and C are those of `MovingDelays`, which read the
/// derivatives of φ too.
class NormalForm {
public:
    /// A real or imaginary part that is lost in rounding is zero.
    struct Coefficient {
        double firstLyapunov = 0; ///< Re c₁ / ω: negative where the bifurcation is supercritical
        Complex c1;               ///< for the q whose first nonzero component is 1
    };

    explicit NormalForm(SteadyProblem& problem);

    /// The coefficient at a Hopf point. It has poles where 0 or 2iω is a root too.
    std::optional<Coefficient> coefficientAt(const Vector& state, const Parameters& at,
                                             double omega);

private:
    /// The function θ → vector exp(λθ), in natural sizes.
    struct Mode {
        ComplexVector vector;
        Complex lambda;
    };
    /// The inputs that make an argument change like a mode's real part. Inside an integral that is
    ///   exp(−μs) (a cos ωs + b sin ωs)
    /// at the age s, and elsewhere a.
    struct Direction {
        std::vector<std::array<NodeId, 2>> amplitudes; ///< a and b, for each argument
        NodeId mu = 0;
        NodeId omega = 0;
    };

    Graph compile();
    void moveTo(const Vector& state, const Parameters& at);
    /// B for two modes, and C for three.
    ComplexVector multilinearForm(const std::vector<Mode>& modes);

    SteadyProblem& m_problem;
    std::vector<MovingDelays::Derivative> m_arguments;
    std::vector<std::array<NodeId, 2>> m_heldDelays;
    /// Element k of these arrays belongs to the derivative of order k + 1. `m_pointTape` moves them
    /// all to an equilibrium.
    std::array<Direction, 3> m_directions;
    std::array<std::vector<NodeId>, 3> m_derivatives;
    Tape m_pointTape;
    std::array<Tape, 3> m_tapes;
    Evaluator m_values;
    BasicSparseSolver<Complex> m_solver;
};

} // namespace lucilia
