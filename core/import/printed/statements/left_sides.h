#pragma once

// Recognises the left sides of differential equations.

#include "core/import/printed/refusals.h"

namespace lucilia {

/// A differential equation of the form: factor x′ rest = right.
struct PrintedEquation {
    QString variable;
    Span whole;
    Span factor = {}; ///< includes any terms before the factor
    Span rest = {};
    Span right = {};
    /// Unread text after it on its row. Its number and a condition on the time do not count.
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

/// A doubtful left side, such as dx, Dx(t) or x\dash(t), which only its right side can confirm.
std::optional<PrintedEquation> possibleEquationBefore(const Glyphs& glyphs, Span window);

} // namespace lucilia
