#pragma once

#include "core/analysis/context.h"
#include "core/numerics/geometry/contour.h"

namespace lucilia {

/// Curves that the user has typed, in two names of their own and the model's parameters.
struct FormulaOptions {
    std::vector<std::string> equations;
    std::vector<std::string> names;
    Range x;
    Range y;
};

struct TypedCurve {
    Formula equation;
    bool isGraph = false; ///< y = f(x), which the range of y does not limit
    std::vector<Polyline> lines = {};
};

std::vector<TypedCurve> curvesOf(const Context& context, const FormulaOptions& options);

} // namespace lucilia
