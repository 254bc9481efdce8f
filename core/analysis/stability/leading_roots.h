#pragma once

#include "core/analysis/context.h"
#include "core/equilibria/stability.h"

namespace lucilia {

struct RootsOptions {
    std::optional<int> equilibrium; ///< counted from 1; none: the one that the verdict names
    std::optional<double> rightOf;
};

/// All equilibria with their rightmost roots, and the place of the chosen one among them.
std::pair<std::vector<Solution>, int> chosenEquilibrium(const Context& context,
                                                        const RootsOptions& options);

/// The equilibrium that the verdict would name at one value of a parameter.
struct RootSample {
    static constexpr int mostRoots = 12;

    double value = 0;
    Presence presence = Presence::None;
    ComplexVector roots = {}; ///< rightmost first
};

/// Samples along a parameter, close enough to draw. At least one of them has roots.
std::vector<RootSample> leadingRootsAlong(const Context& context, const ParameterRange& along);

/// All the equilibria with their roots, or a periodic model's cycles with their multipliers.
struct StabilityList {
    Solutions found;
    bool areCycles = false;
    std::vector<Solution> withUnreachable =
        {};                   ///< the equilibria found, and those that no history can reach
    bool hasAllRoots = false; ///< all roots to the right of a given line were asked for
};

StabilityList stabilityOf(const Context& context, std::optional<double> rightOf);

} // namespace lucilia
