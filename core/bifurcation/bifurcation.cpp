#include "core/bifurcation/bifurcation.h"

#include <numbers>

namespace lucilia {

std::optional<double> Bifurcation::cyclePeriod() const
{
    if (isPeriodic()) {
        return period;
    }
    return type == Type::Hopf ? std::optional(2 * std::numbers::pi / omega) : std::nullopt;
}

std::string nameOf(Bifurcation::Type type)
{
    constexpr std::array names = {"hopf",      "fold",       "branch",          "period-doubling",
                                  "torus",     "homoclinic", "other",           "double-hopf",
                                  "zero-hopf", "bautin",     "bogdanov-takens", "cusp"};
    return names.at(static_cast<std::size_t>(type));
}

std::string nameForOrbits(Bifurcation::Type type)
{
    return type == Bifurcation::Type::Fold ? "orbit-fold" : nameOf(type);
}

std::optional<HopfNumbers> hopfNumbersOf(const Bifurcation& point)
{
    if (!point.c1 || !std::isnormal(point.velocity.real())) {
        return std::nullopt;
    }
    const Complex c1 = *point.c1;
    const double mu2 = -c1.real() / point.velocity.real();
    return HopfNumbers{c1, mu2, 2 * c1.real(),
                       -(c1.imag() + (mu2 * point.velocity.imag())) / point.omega};
}

} // namespace lucilia
