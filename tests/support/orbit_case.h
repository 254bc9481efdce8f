#pragma once

#include "core/orbits/line/orbits.h"
#include "tests/support/support.h"

namespace lucilia {

/// The branches along a model's first parameter.
struct OrbitCase {
    OrbitCase(Setup made, OrbitOptions chosen)
        : setup(std::move(made))
        , options(chosen)
        , found(findOrbits(*setup.model, setup.values, options))
    {
    }

    std::vector<Orbit> at(double value) const
    {
        return orbitsAt(*setup.model, setup.values, options, found, value);
    }

    Setup setup;
    OrbitOptions options;
    Orbits found;
};

/// In polar coordinates ρ' = ρ g(ρ²), θ' = 2, with R = ρ² and the first parameter r.
inline QString rotating(const QString& g, const QString& rest)
{
    return "r = 0\nlet R = x^2 + y^2\nx' = x*(" + g + ") - 2*y\ny' = y*(" + g + ") + 2*x\n" + rest;
}

} // namespace lucilia
