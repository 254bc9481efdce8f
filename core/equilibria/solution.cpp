#include "core/equilibria/solution.h"

#include <algorithm>

namespace lucilia {

std::string nameOf(Stability stability)
{
    constexpr std::array names = {"stable",           "oscillatory", "saddle",        "marginal",
                                  "not linearisable", "unresolved",  "chain of roots"};
    return names.at(static_cast<std::size_t>(stability));
}

int Floquet::unstable() const
{
    return static_cast<int>(
        std::ranges::count_if(multipliers, [&](Complex mu) { return std::abs(mu) > 1 + error; }));
}

bool Floquet::hasMarginal() const
{
    return error >= 1 || std::ranges::any_of(multipliers, [&](Complex mu) {
               return std::abs(std::abs(mu) - 1) <= error;
           });
}

bool Floquet::isDecided() const
{
    // If the trivial multiplier is further from 1 than this, another may have been taken for it.
    constexpr double greatestError = 0.01;
    return error < greatestError && !hasMarginal();
}

Stability Floquet::stability() const
{
    if (unstable() == 0) {
        return hasMarginal() ? Stability::Marginal : Stability::Stable;
    }
    const auto above = std::ranges::count_if(
        multipliers, [&](Complex mu) { return mu.imag() == 0 && mu.real() > 1 + error; });
    return isInvaded || above % 2 == 1 ? Stability::Saddle : Stability::Oscillatory;
}

} // namespace lucilia
