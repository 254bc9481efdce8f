#pragma once

// The ways in which a differential equation starts.

#include "core/import/printed/refusals.h"

namespace lucilia {

/// factor x′ rest = right
struct PrintedEquation {
    QString variable;
    Span whole;
    Span factor = {}; ///< with any terms before it
    Span rest = {};
    Span right = {};
    /// What follows on its row, and is neither a number nor a condition on the time.
    Span leftOut = {};
    int order = 1;
    bool isRestDerived = false;  ///< as in d/dt [x(t) − c x(t − τ)]
    bool isDifferential = false; ///< as in dx = … dt
    bool isOfLogarithm = false;  ///< as in d ln x/dt
    bool isPartial = false;      ///< written with ∂
    /// An author's own command whose definition is missing, and which may make the derivative.
    QString command = {};
    std::optional<OtherKind> otherKind = {};
    QString description = {};
};

/// The derivative with which `window` ends, just before an equals sign.
std::optional<PrintedEquation> equationBefore(const Glyphs& glyphs, Span window);

/// As in dx =, Dx(t) = or x\dash(t) =. Only its right side can show that it is a derivative.
std::optional<PrintedEquation> possibleEquationBefore(const Glyphs& glyphs, Span window);

} // namespace lucilia
