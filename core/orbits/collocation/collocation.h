#pragma once

#include "core/base/progress.h"
#include "core/continuation/continuation.h"
#include "core/equilibria/conservation.h"
#include "core/numerics/linear/sparse_solver.h"
#include "core/orbits/collocation/cycle_equations.h"

namespace lucilia {

/// The periodic solutions on one mesh, as a curve (Engelborghs, Luzyanina, in 't Hout and Roose
/// 2001). With time in periods T, the profile u has period one and solves
///   u′(s) = T g(u(s), u(s − τ₁/T), …; p)
/// at the m Radau points of each interval, on which it is a polynomial of degree m.
///
/// The unknowns are the fractions of the slice, log T, the profile at its nodes, and for each
/// conserved total an unfolding parameter: a rate of leakage, which comes out as zero.
/// The rows are the collocation equations, the phase condition, the totals, and continuation's own.
/// For a periodic model, the phase condition gives way to T being a multiple of its period, and the
/// mesh moves with the anchors of its `Discontinuities`.
/// In a plane, `CriticalCollocation` adds the condition that makes this a curve.
class Collocation : public ImplicitCurve {
public:
    Collocation(const OrbitProblem& problem, Coordinates coordinates, const Progress& progress);

    CycleEquations& equations() { return m_equations; }
    const Conservation& conservation() const { return m_conservation; }

    /// From now on, cycles have this mesh, and keep in phase with `reference`. They are measured
    /// in units that suit `near`.
    virtual void setMesh(const Vector& mesh, const Cycle& near, const Profile& reference);
    /// What counts as a large change in each variable of the profile.
    Vector unitsOf(const Profile& profile) const;

    CurvePoint pointOf(const Cycle& cycle, const Cycle& tangent);
    Cycle cycleOf(const Vector& y);
    Cycle tangentOf(const CurvePoint& point);

    std::optional<Linearised> solveAt(const Vector& y, const Vector& normal) override;
    /// At a branch point, the direction across this branch in which the equations are singular.
    std::optional<Vector> crossingDirection(const CurvePoint& point);
    /// What one unit of `work` takes from a `Budget`.
    static constexpr double secondsPerWork = 3e-8;
    /// The work so far, in the unit of `SparseSolver::work`.
    virtual double work() const { return m_solver.work() + m_equations.work(); }

protected:
    struct Jacobian {
        std::vector<SparseEntry> entries;
        /// For each derivative of a collocation equation by the profile, the period in which the
        /// profile is read.
        std::vector<int> turns;
    };

    /// An e-fold in the period is as long as this share of the parameter's range. It trades detail
    /// where the period grows against the steps spent on a branch where it does so without bound.
    static constexpr double perEFoldOfPeriod = 0.3;
    /// The same for a radian in the angle of a multiplier, which may turn many times along a curve.
    static constexpr double perRadian = 0.1;
    /// The full rows have a small weight, so that the pivoting leaves the full rows for last, where
    /// they cause no fill.
    static constexpr double fullRowWeight = 1e-6;

    int firstNode() const { return m_axes + 1; }
    int nodeValues() const { return sizeOf(m_phaseRow); }
    /// The number of equations, without continuation's own.
    int rows() const { return nodeValues() + 1 + m_conservation.count(); }
    double weightOf(int value) const { return m_weights[value % m_weights.size()]; }
    /// The unknown that each of the first `size` rows determines, counted from `firstColumn`. The
    /// rows at an interval's points determine its nodes after the first.
    std::vector<int> pivotColumns(int size, int firstColumn) const;
    /// The factors of the Jacobian in the last solution.
    const SparseSolver& factors() const { return m_solver; }
    /// Makes the angle of a cycle's multiplier the last unknown.
    void addAngle() { m_hasAngle = true; }
    /// Whether a variable of a periodic model is zero all along the cycle that set the mesh.
    bool isAbsent(int variable) const { return m_isAbsent[variable]; }

    /// The residual, and the Jacobian too if one is given.
    bool assemble(const Vector& y, Vector& residual, Jacobian* jacobian,
                  const Disturbance* disturbance = nullptr);
    /// All the equations of the curve.
    virtual bool assembleCurve(const Vector& y, Vector& residual, Jacobian* jacobian)
    {
        return assemble(y, residual, jacobian);
    }

private:
    bool isForced() const { return m_equations.problem().forcing.has_value(); }
    /// The mesh at these fractions of the slice. For a periodic model this moves the equations
    /// there too, and returns nothing if the discontinuities have changed their order.
    std::optional<Vector> meshAt(std::span<const double> fractions);
    std::vector<Vector> meshSpeedsAt(const Vector& y);
    Cycle unpacked(const Vector& y, const Vector& mesh) const;
    Vector packed(const Cycle& cycle, double fraction, const Vector& mesh) const;
    void addPhaseCondition(const Vector& y, Vector& residual, Jacobian* jacobian);
    void addCollocationPoint(const Cycle& cycle, const Vector& y, int interval, int point,
                             Vector& residual, Jacobian* jacobian);
    void keepAbsent(const Vector& y, const Vector& residual, Linearised& solution) const;
    void addTotals(const Cycle& cycle, const Vector& y, Vector& residual, Jacobian* jacobian);

    CycleEquations m_equations;
    Conservation m_conservation;
    Range m_range;
    int m_axes;
    bool m_hasAngle = false;
    Progress m_progress;
    double m_workPaid = 0;
    Profile m_shape;
    int m_forcingPeriods = 1;
    Discontinuities m_discontinuities; // those of the shape
    Vector m_weights;                  ///< the weight of each variable in the unknowns
    std::vector<bool> m_isAbsent;
    Vector m_phaseRow;
    double m_phaseTarget = 0;
    SparseSolver m_solver;
    Jacobian m_jacobian; ///< kept to reuse its memory
    Vector m_factorisedAt;
    Vector m_factorisedNormal;
    Vector m_direction;
};

} // namespace lucilia
