#pragma once

#include "core/equilibria/solution.h"
#include "core/numerics/geometry/tiling.h"

// The bifurcations of equilibria, forced cycles and orbits. To add a kind, name it in
// `Bifurcation::Type` and `nameOf`, and detect it where its solutions are followed:
//
//                 along a line                        in a plane
//   equilibria    bifurcation/line/branch.cpp         bifurcation/plane/chart_curve.cpp
//   cycles        orbits/line/orbit_bifurcations.cpp  orbits/plane/orbit_curve.cpp

namespace lucilia {

/// A solution on a branch, with the value of the branch's parameter. Its stability holds from here
/// to the next vertex.
struct BranchVertex : Solution {
    double value = 0;
};

/// Solutions that are joined along a parameter, as a line fine enough to draw.
using Branch = std::vector<BranchVertex>;

/// A point of a branch at which characteristic roots cross the imaginary axis, or Floquet
/// multipliers cross the unit circle.
struct Bifurcation : BranchVertex {
    enum class Type : std::uint8_t {
        Hopf,
        Fold,
        /// A real root passes 0, or a multiplier passes 1, although the branch does not turn.
        BranchPoint,
        PeriodDoubling,
        Torus,
        /// The period grows without bound. Along a line this is an end of a branch, not a point.
        Homoclinic,
        /// This is no bifurcation, but the linear regime may change: a solution goes to infinity,
        /// turns negative or meets a jump, or roots cross whose cycles would be negative.
        Other,
        // These have codimension two, and are found only as a `ChartMark`.
        DoubleHopf,
        ZeroHopf,
        Bautin,
        BogdanovTakens,
        Cusp,
    };
    /// What a chart needs in order to follow a bifurcation of equilibria in a second parameter.
    struct Origin {
        int face = 0;
        int block = 0;
        Vector state = {};
        /// At the end of a branch, this is the variable that vanishes or diverges there.
        std::optional<int> limitingVariable = {};
        /// Whether a root was seen to cross the axis.
        bool isRoot = false;
        /// Whether the number of unstable roots changed, although none was seen to cross.
        bool isUnexplained = false;
    };

    Type type = Type::Other;
    /// The frequency that is born at a Hopf or torus point.
    double omega = 0;
    int multiplicity = 1;
    /// +1 where the roots become unstable as the parameter rises, and −1 where they become stable.
    /// It is 0 at a fold, and where there is no linearisation.
    int direction = 0;
    Complex velocity = 0; ///< dλ/dp, for the parameter p
    std::optional<double> firstLyapunov = {};
    /// The normal form's coefficient, for the eigenvector whose first nonzero component is 1.
    std::optional<Complex> c1 = {};
    /// The number of roots or multipliers that are unstable on both sides.
    int otherUnstable = 0;
    Origin origin = {};

    /// The period of the solution itself, or of the cycle that is born at a Hopf point.
    std::optional<double> cyclePeriod() const;
};

/// The word that files and JSON use.
std::string nameOf(Bifurcation::Type type);

/// The word for a bifurcation of orbits in a result that lists those of equilibria too.
std::string nameForOrbits(Bifurcation::Type type);

/// What papers print of a Hopf point (Hassard, Kazarinoff and Wan 1981), with time unscaled. The
/// cycle x* + 2ε Re(q exp(iωt)) + … exists at p₀ + μ₂ε², has the Floquet exponent β₂ε², and the
/// period (2π/ω)(1 + T₂ε²):
///   μ₂ = −Re c₁ / Re λ′,   β₂ = 2 Re c₁,   T₂ = −(Im c₁ + μ₂ Im λ′) / ω.
struct HopfNumbers {
    Complex c1;
    double mu2 = 0;
    double beta2 = 0;
    double t2 = 0;
};

/// Returns nothing where there is no normal form, or the roots only touch the axis.
std::optional<HopfNumbers> hopfNumbersOf(const Bifurcation& point);

/// A point of a `BifurcationCurve`.
struct ChartPoint {
    Point at; ///< in the chart's coordinates
    /// The frequency of the critical roots, or 2π over the period of an orbit.
    double omega = 0;
    std::optional<double> firstLyapunov = {};
    /// The number of unstable roots or multipliers apart from the critical ones, up to the next
    /// point. Where it is zero, the curve is a boundary of stability.
    int otherUnstable = 0;
    bool isCusp = false; ///< whether the curve turns straight back here
};

/// The bifurcations of one type in a plane of parameters.
struct BifurcationCurve {
    Bifurcation::Type type = Bifurcation::Type::Other;
    std::vector<ChartPoint> points = {};
    /// How many period doublings lie behind the orbits on it.
    int doublings = 0;
    /// On a curve of orbits, the last point of each end that stops for no known reason.
    std::vector<Point> lostAt = {};
};

/// A point of codimension two in a plane of parameters.
struct ChartMark {
    Bifurcation::Type type = Bifurcation::Type::DoubleHopf;
    Point at;
    Vector omegas;
    int otherUnstable = 0; ///< the number of unstable roots apart from the critical ones
};

} // namespace lucilia
