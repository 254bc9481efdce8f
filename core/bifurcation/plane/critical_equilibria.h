#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/equilibria/equilibrium_curve.h"

namespace lucilia {

/// The equilibria over a plane that are at the same kind of switch as a given one. The unknowns
/// are those of EquilibriumCurve and, for a pair of imaginary roots, the logarithm of their
/// frequency ω. To the equations of the equilibrium it adds
///   (λ - iω) / ω = 0,   or for a real root   λ / m_rootSpeed = 0.
/// Here λ = z - m det Δ(z) / (det Δ)'(z) is the nearest root, of multiplicity m, after one Newton
/// step from the place z where it should be. The Jacobian holds that root's velocities.
class CriticalEquilibria : public JacobianCurve {
public:
    CriticalEquilibria(SteadyProblem& problem, const ParameterSlice& plane,
                       const Bifurcation& seed);

    EquilibriumCurve& states() { return m_states; }
    /// Returns nothing if the switch is of another kind, or on another face.
    std::optional<Vector> unknownsOf(const Bifurcation& point, const Vector& coordinates) const;
    double omegaOf(const Vector& y) const;
    /// Takes the roots that are on the axis out of their block.
    void deflate(const Vector& y, std::vector<Characteristic>& blocks) const;

    bool evaluate(const Vector& y, Vector& residual, SparseMatrix& jacobian) override;
    bool permitsStep(const Vector& from, const Vector& to) override;

private:
    /// An e-fold in the frequency counts as much as this share of a parameter's range.
    static constexpr double perEFold = 0.25;

    Complex criticalRoot(const Vector& y) const;

    EquilibriumCurve m_states;
    Bifurcation m_seed;
    double m_rootSpeed; ///< the speed at which a real root moves across the plane
};

} // namespace lucilia
