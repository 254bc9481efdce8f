#pragma once

#include "core/analysis/context.h"
#include "core/bifurcation/line/switches.h"
#include "core/numerics/statistics/rank_correlation.h"

namespace lucilia {

struct SensitivityOptions {
    /// `Automatic` takes the first of the other targets that exists.
    Target target = Target::Automatic;
    Measure measure = Measure::Elasticity;
    ParameterRange along;             ///< the parameter along which the switch is sought
    std::optional<int> variable = {}; ///< of the equilibrium; none: the first that is present
    std::optional<int> samples = {};  ///< none: as many as take a second or two
    unsigned seed = 1;
};

/// How the parameters affect one result: the nearest change of stability, R₀, or a variable at the
/// equilibrium that accounts for the linear regime.
struct Sensitivity {
    struct Effect {
        int parameter = 0;
        Correlation size; ///< an elasticity has no interval
    };

    Target target = Target::Switch;
    Measure measure = Measure::Elasticity;
    std::string name;                 ///< of the parameter that switches, of R₀, or of the variable
    double value = 0;                 ///< at the present parameters
    std::vector<Effect> effects = {}; ///< in the order of the parameters
    /// How many points were drawn from the ranges, and at how many of them the result exists.
    int drawn = 0;
    int kept = 0;
};

/// `switches` are those along the options' parameter, if they are known already.
Sensitivity sensitivityOf(const Context& context, const SensitivityOptions& options,
                          const Switches* switches = nullptr);

} // namespace lucilia
