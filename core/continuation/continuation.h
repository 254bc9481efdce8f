#pragma once

#include "core/continuation/tolerances.h"
#include "core/numerics/linear/sparse_solver.h"

#include <optional>

namespace lucilia {

struct CurvePoint {
    Vector at;
    Vector tangent; ///< of length one
};

/// Hermite's cubic between two points, in the plane that cuts their chord at this fraction s:
///   a + s (b - a) + |b - a| s (1 - s) P[(1 - s) a' - s b'],
/// where a' and b' are the tangents, and P removes the part along the chord.
Vector interpolate(const CurvePoint& a, const CurvePoint& b, double fraction);

/// The solutions of F(y) = 0, where y has one unknown more than F fixes.
class ImplicitCurve {
public:
    struct Linearised {
        Vector step;         ///< F' step = -F, and normal . step = 0
        Vector direction;    ///< F' direction = 0, and normal . direction = 1
        double residual = 0; ///< the norm of F, if its equations are of order one
    };

    virtual ~ImplicitCurve() = default;
    virtual std::optional<Linearised> solveAt(const Vector& y, const Vector& normal) = 0;

    /// Returns false for a step that may have strayed to another curve, although it converged.
    virtual bool permitsStep(const Vector& /*from*/, const Vector& /*to*/) { return true; }

    /// Where the curve meets the plane through `guess` with this normal, by Newton's method on
    ///   F(y) = 0,   normal·(y - guess) = 0.
    /// The tangent points to the normal's side.
    std::optional<CurvePoint> correct(const Vector& guess, const Vector& normal);
    /// The point of the curve a given fraction of the way between two that are near each other.
    std::optional<CurvePoint> between(const CurvePoint& a, const CurvePoint& b, double fraction);
};

/// A curve that gives its Jacobian. Its equations may be more than are needed, if they agree.
class JacobianCurve : public ImplicitCurve {
public:
    /// False where the equations are undefined. Each equation should be of order one, and the
    /// entries should always come in the same places.
    virtual bool evaluate(const Vector& y, Vector& residual, SparseMatrix& jacobian) = 0;
    std::optional<Linearised> solveAt(const Vector& y, const Vector& normal) override;

private:
    SparseMatrix m_bordered;
    SparseSolver m_solver;
};

struct ContinuationOptions {
    /// The parameters are this range of the unknowns. They stay in [0, 1].
    int firstParameter = 0;
    int parameterCount = 1;
    /// With this limit, even a straight curve is looked at in sixteen places.
    double longestParameterStep = 1. / 16;
    /// This limit is measured in all the unknowns, which are of order one.
    double longestStep = 0.5;
    /// How far the curve may lie from the chord of a step.
    double sag = pixelShare;
    /// No step is shorter, since Newton's method takes such a correction for converged.
    double shortestStep = convergedStep;
};

/// Pseudo-arclength continuation (Keller 1977). From y₀ with the tangent t₀, a step of length h
/// solves
///   F(y) = 0,   t₀·(y - y₀) = h,
/// starting at y₀ + h t₀. The length follows the curvature.
class Continuation {
public:
    Continuation(ImplicitCurve& curve, const ContinuationOptions& options);

    /// The next point. None at the edge of the parameters, or where no step converges.
    std::optional<CurvePoint> next(const CurvePoint& from, double longest = 1);
    /// Forgets the length of the last step, for a start from another point.
    void restart();
    /// Whether the point is on the edge of the parameters, and its tangent points outwards.
    bool leavesParameters(const CurvePoint& point) const;
    /// Whether a parameter is within `edgeZone` of an end of its range.
    bool isNearEdge(const CurvePoint& point) const;
    /// How fast the parameters change along the curve, from 0 to 1.
    double parameterSpeed(const CurvePoint& point) const;
    /// Whether the parameters' speed is below `share` of both `usualSpeed` and their own size. The
    /// size counts because, in a very wide range, all that matters may happen next to zero.
    bool stalls(const CurvePoint& point, double usualSpeed, double share) const;

private:
    /// The part of a point or a tangent that belongs to the parameters.
    std::span<const double> parametersOf(const Vector& y) const
    {
        return std::span(y).subspan(m_options.firstParameter, m_options.parameterCount);
    }
    std::optional<CurvePoint> tryStep(const CurvePoint& from, double length);

    ImplicitCurve& m_curve;
    ContinuationOptions m_options;
    double m_length = 0;
};

} // namespace lucilia
