#pragma once

#include "core/orbits/collocation/collocation.h"

namespace lucilia {

struct Accuracy {
    /// Trades fewer intervals against denser blocks in the Jacobian.
    int degree = 7;
    /// The error of the profile, in e-folds for a population and otherwise as a share of the
    /// variable's size.
    double tolerance = 1e-7;
    /// The tolerance for an orbit that was asked for by its value, and for a bifurcation.
    double fineTolerance = 1e-10;
    /// A uniform mesh of this many intervals instead of one that adapts.
    std::optional<int> intervals = {};
    /// The least number of multipliers. An orbit that was asked for gets more.
    int multipliers = 2;

    bool operator==(const Accuracy&) const = default;
};

/// No plot shows more digits.
constexpr Accuracy plotAccuracy{.tolerance = 1e-5, .fineTolerance = 1e-5};

/// Finds single orbits on a curve of them. Each thread needs its own.
class OrbitSolver {
public:
    /// A solver for the orbits along a line of parameters.
    OrbitSolver(const OrbitProblem& problem, const Coordinates& coordinates,
                const Accuracy& accuracy, const Progress& progress);
    OrbitSolver(const OrbitProblem& problem, std::unique_ptr<Collocation> curve,
                const Accuracy& accuracy, const Progress& progress);

    const OrbitProblem& problem() const { return m_problem; }
    Collocation& collocation() { return *m_collocation; }
    const Accuracy& accuracy() const { return m_accuracy; }
    const Progress& progress() const { return m_progress; }

    /// The work so far, in the unit of the `Budget`.
    double work() const
    {
        return Collocation::secondsPerWork * (m_collocation->work() + m_floquetWork);
    }

    /// Gives the collocation the mesh and the phase that suit an orbit, and returns it there.
    CurvePoint startAt(const Orbit& orbit);
    /// How much further the curve goes before it reaches an origin. That is where the orbit's
    /// amplitude vanishes, or if it `isDoubled` the difference between its halves. The length is
    /// infinite if that grows.
    double lengthToOrigin(const CurvePoint& point, bool isDoubled) const;
    /// The next orbit, without its multipliers. The step stays well short of the `remaining`
    /// length, since a curve that passed an origin would retrace itself. Returns nothing where no
    /// step succeeds.
    std::optional<Orbit> next(Continuation& continuation, const Orbit& last, double remaining);
    /// The coordinate of the slice that is at an end of its range, if any is.
    std::optional<int> edgeOf(const Cycle& cycle) const;
    /// Moves an orbit to finer meshes until its error is about the tolerance. It slides across its
    /// branch, or keeps the coordinate of the slice that is `held`. Returns nothing if that fails.
    std::optional<Orbit> refined(Orbit orbit, double tolerance, std::optional<int> held,
                                 bool mustSolve);
    void addMultipliers(Orbit& orbit, int fewest, bool isConfirmed = false);
    /// The start of the branch of twice the period, at a period doubling: the orbit twice over,
    /// with the tangent (v, -v) for the eigenfunction v of the multiplier -1, and the multipliers
    /// squared.
    std::optional<Orbit> doubled(const Orbit& orbit);

    /// At a branch point, the first orbit on one `side` of the branch that crosses, 1 or −1. It is
    /// held in the coordinates that suit it.
    std::optional<Orbit> crossing(const Orbit& orbit, double side);

    /// The orbit at a share of the way between two neighbours, without its multipliers. Its tangent
    /// has some four digits, unless it is to be exact.
    std::optional<Orbit> across(const Orbit& a, const Orbit& b, double share, double tolerance,
                                bool withExactTangent = false);
    /// The distance between two orbits, in the unknowns.
    double distanceBetween(const Orbit& a, const Orbit& b);
    /// From one neighbour to the next, the change in the fraction of the range, and its derivatives
    /// at both by the share of the way.
    std::array<double, 3> valueCubic(const Orbit& a, const Orbit& b);
    /// The direction from `a` to `b`, as a tangent for an orbit between them.
    Cycle chordAt(const Orbit& orbit, const Orbit& a, const Orbit& b);
    /// The orbit with this value between two neighbours on a branch, in full accuracy.
    std::optional<Orbit> between(const Orbit& a, const Orbit& b, double value);
    /// The orbit near a rough cycle, at its value, in full accuracy.
    std::optional<Orbit> polished(const Cycle& guess);

private:
    /// Gives the collocation the mesh that suits an orbit at this tolerance, and its phase.
    void prepare(const Orbit& near, double tolerance);
    /// Two neighbours on the mesh of the one nearer to a share of the way.
    std::array<CurvePoint, 2> pairOf(const Orbit& a, const Orbit& b, double share,
                                     double tolerance);
    /// The orbit at a point of the collocation, without its multipliers.
    Orbit orbitAt(const CurvePoint& point) const;
    Profile::MeshEstimate meshEstimate(const Cycle& cycle, double tolerance) const;
    std::optional<Orbit> beyondMeetingDiscontinuities(const Orbit& last);

    const OrbitProblem& m_problem;
    std::unique_ptr<Collocation> m_collocation;
    Accuracy m_accuracy;
    Progress m_progress;
    double m_floquetWork = 0;
};

} // namespace lucilia
