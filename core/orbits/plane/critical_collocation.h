#pragma once

#include "core/orbits/line/orbit_branch.h"

namespace lucilia {

/// The multiplier that is on the unit circle at a bifurcation. The `angle` is that of a torus
/// point.
Complex criticalMultiplier(Bifurcation::Type type, double angle);

/// The orbits over a plane that are at one kind of bifurcation, as a curve.
///
/// Let L(μ) be the Jacobian of the collocation equations by the profile, in which a value read k
/// periods back counts μ⁻ᵏ times. It is singular where μ is a multiplier: −1 at a doubling, and
/// exp(iθ) at a torus point, with θ one more unknown. At a fold, L is the whole Jacobian by all but
/// the parameters. The added equation, or complex pair of them, is
///   g = wᵀ L v = 0,   ∂g/∂y = wᵀ (∂L/∂y) v,
/// where inverse iteration makes v and w the nearest to null vectors of L and Lᵀ. (∂L/∂y) v is the
/// change in the Jacobian when the orbit is disturbed by v, and is taken as a difference; that
/// slows Newton's method a little, and moves no point.
///
/// At a branch point, where a population that is absent can just invade, L(1) has only its rows.
/// For a homoclinic orbit, the added equation keeps the long period as it is.
class CriticalCollocation : public Collocation {
public:
    CriticalCollocation(const OrbitProblem& problem, Coordinates coordinates,
                        Bifurcation::Type type, const Progress& progress);

    void setMesh(const Vector& mesh, const Cycle& near, const Profile& reference) override;
    double work() const override { return Collocation::work() + m_critical.work(); }

    /// How a point of a homoclinic curve changes with an e-fold of the period.
    std::optional<Vector> changeWithPeriod(const CurvePoint& point);

private:
    bool assembleCurve(const Vector& y, Vector& residual, Jacobian* jacobian) override;
    bool isFold() const { return m_type == Bifurcation::Type::Fold; }
    /// Whether this row and column belong to the critical equations. In any other, L is the
    /// identity.
    bool isCritical(int row) const
    {
        return m_type != Bifurcation::Type::BranchPoint || isAbsent(row % m_shape.dimension);
    }
    /// L has so many rows and columns, the first of which is this unknown.
    int size() const { return isFold() ? rows() : nodeValues(); }
    int firstColumn() const { return firstNode() - (isFold() ? 1 : 0); }
    Complex multiplierAt(const Vector& y) const
    {
        return criticalMultiplier(m_type, y.back() / perRadian);
    }
    /// The entries of L, or with `byAngle` those of ∂L/∂θ.
    std::vector<BasicSparseEntry<Complex>>
    criticalEntries(const Jacobian& jacobian, const Vector& y, bool byAngle = false) const;
    bool findNullVectors(const std::vector<BasicSparseEntry<Complex>>& entries);
    std::optional<ComplexVector> gradientAt(const Vector& y, const Jacobian& jacobian);

    Bifurcation::Type m_type;
    BasicSparseSolver<Complex> m_critical;
    ComplexVector m_right; // v
    ComplexVector m_left;  // w
    ComplexVector m_image; // the direction of L v
    double m_rowWeight = 1;
    Profile m_shape;
    Jacobian m_scratch;
};

} // namespace lucilia
